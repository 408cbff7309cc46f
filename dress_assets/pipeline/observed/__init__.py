"""The observed sources: what users deliver and edit. Looking at one is quick, and writes nothing."""

from importlib import import_module
from pkgutil import iter_modules

from dress_assets.pipeline.observed.source import ObservedSource

SOURCES = {
    source.key: source
    for module in iter_modules(__path__)
    for source in vars(import_module(f"{__name__}.{module.name}")).values()
    if isinstance(source, ObservedSource)
}
