"""What can be asked for: counts, or the list of records behind them. Equal requests are served once."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import prod

from dress_assets.counting.cohorts import Cohort
from dress_assets.counting.events import Events
from dress_assets.counting.strata import Strata
from dress_assets.counting.windows import Window

_MOST_CELLS = 1 << 29


@dataclass(frozen=True)
class Request:
    """The cohort's cases of each condition in each window, and its time at risk. With no events, only the latter."""

    cohort: Cohort
    events: Events | None = None
    windows: Mapping[str, Window] = field(default_factory=dict, compare=False)
    by: tuple[Strata, ...] = ()
    pooled: bool = False
    """Whether only the time at risk is split by stratum, which is all that expected counts need."""
    but_day_0: bool = False
    """Whether to count as if nothing were recorded on day 0."""
    with_any: bool = False
    """Whether to count the index dates that have any condition at all, too."""
    among: frozenset[int] | None = None
    """Only these conditions, which are then numbered afresh, in their order."""
    in_order: tuple[tuple[str, Window], ...] = field(init=False, repr=False)
    """The windows, as they are compared."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "in_order", tuple(self.windows.items()))
        if prod(self.shape) > _MOST_CELLS:
            raise ValueError("This request has too many cells. Ask for fewer conditions, windows or strata.")

    @cached_property
    def strata(self) -> int:
        return prod(each.size for each in self.by)

    @cached_property
    def shape(self) -> tuple[int, int, int]:
        """Of its cases: strata, conditions and windows."""
        conditions = len(self.among) if self.among is not None else self.events.grouping.nodes if self.events else 0
        return 1 if self.pooled else self.strata, conditions, len(self.windows)


@dataclass(frozen=True)
class Listing:
    """The cohort's index dates one by one, each with the records that would count in the window.

    It is about single patients, so it stays in memory.
    """

    cohort: Cohort
    events: Events
    window: Window
    most: int | None = None
    """Only a sample of so many dates, which is the same however the patients are sharded."""
