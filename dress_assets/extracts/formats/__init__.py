"""One module for each format, which owns all that sets it apart. No other code asks which format it is.

To add one, write a module here that holds a `base.Format`. It is found without being listed.
"""

import importlib
import pkgutil
from functools import cache

from dress_assets.extracts.formats.base import Format


@cache
def known_formats() -> dict[str, Format]:
    """By name."""
    modules = [importlib.import_module(f"{__name__}.{each.name}") for each in pkgutil.iter_modules(__path__)]
    return {each.name: each for module in modules for each in vars(module).values() if isinstance(each, Format)}
