"""DRESS finds rare side effects of prescription drugs in general-practice records.

The names in `__all__`, and `dress_assets.definitions.defs`, are the Python interface. All else is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from dress_assets.study.errors import DressError

if TYPE_CHECKING:
    from dress_assets.api import Result, run

__version__ = "0.3.0"
__all__ = ["DressError", "Result", "run"]


def __getattr__(name: str) -> object:
    """Loaded on first use, so that `dress --help` does not wait for pandas."""
    if name in __all__:
        return getattr(import_module("dress_assets.api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
