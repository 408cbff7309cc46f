"""What a session has done, and what went wrong. "" stands for the extract among the drugs."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from dress_assets.study.errors import DressError, os_errors_explained


@dataclass
class Account:
    computed: dict[tuple[str, str], list[str]] = field(default_factory=dict)
    """By asset and drug, why it was computed."""
    faults: dict[tuple[str, str], str] = field(default_factory=dict)
    """By asset and drug, why it could not be."""
    failures: dict[str, str] = field(default_factory=dict)
    """By drug, the first thing that went wrong."""
    warnings: set[str] = field(default_factory=set)
    notices: set[str] = field(default_factory=set)

    def add(self, later: "Account") -> None:
        first = dict(self.failures)
        for name, part in vars(self).items():
            part |= getattr(later, name)
        self.failures |= first

    @contextmanager
    def noting_faults(self, key: str, slug: str) -> Iterator[None]:
        """What has failed in this session fails again at once, since it may have taken minutes."""
        if (key, slug) in self.faults:
            raise DressError(self.faults[key, slug])
        try:
            with os_errors_explained():
                yield
        except Exception as fault:
            self.faults[key, slug] = _in_words(fault)
            self.failures.setdefault(slug, self.faults[key, slug])
            raise


def _in_words(fault: Exception) -> str:
    if isinstance(fault, DressError):
        return str(fault)
    place = traceback.extract_tb(fault.__traceback__)[-1]
    return f"DRESS failed in {Path(place.filename).name}, line {place.lineno}: {fault!r}. Please report this."
