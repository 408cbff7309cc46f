"""The windows. Days count from the index date, which is day 0, and every range includes both ends."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

NEVER = 1 << 18
"""More days than any patient's records span."""
EPISODE_GAP = 385
"""An episode starts with a prescription that has no other of the same drug in this many days before it."""
YEAR, MONTH = 365, 30
MONTHS = np.arange(-12, 13)
"""The chronograph's periods: months of 30 days, with day 0 as a period of its own."""

BASELINE, BEFORE, DAY_OF, EARLY, LATE = range(5)
"""The places of `Design.windows`."""
AFTER = slice(EARLY, LATE + 1)


class Window(NamedTuple):
    """An index date counts once for each condition that it has in the window."""

    first: int
    last: int
    since: int | None = None
    """Count a condition only if it has no record from this earlier day up to the window."""
    every: bool = False
    """Count every record, and not each index date once."""

    @property
    def start(self) -> int:
        """The first day whose records matter."""
        return self.first if self.since is None else min(self.since, self.first)


def periods(first: int, last: int, days: int) -> list[Window]:
    """Adjoining windows of so many days, each counted on its own."""
    return [Window(start, min(start + days - 1, last)) for start in range(first, last + 1, days)]


def onset(first: int, last: int, days: int = 1) -> list[Window]:
    """The same, but only the period of a first record counts, so that they add up to `Window(first, last)`."""
    return [period._replace(since=first) for period in periods(first, last, days)]


def by_days(windows: Iterable[Window]) -> dict[str, Window]:
    """Each under a name such as "1..30"."""
    return {f"{window.first}..{window.last}": window for window in windows}


class Design(NamedTuple):
    """The settings that say who and what is counted."""

    risk_window: int = 30
    late_window: int = 180
    """The last day of the late window. There is none if the risk window reaches that day."""
    least_lookback: int = 0
    seed: int = 0

    @property
    def windows(self) -> list[Window]:
        """Those of the leads."""
        risk = self.risk_window
        baseline = Window(-risk - YEAR, -risk - 1, every=True)
        return [baseline, Window(-risk, -1), Window(0, 0), Window(1, risk), Window(risk + 1, self.late_window)]

    @property
    def periods(self) -> list[Window]:
        """The windows, with the early and the late one cut up by time to onset."""
        risk = self.risk_window
        return [*self.windows[:EARLY], *onset(1, risk, -(-risk // 3)), *onset(risk + 1, self.late_window, MONTH)]

    @property
    def window_of_period(self) -> np.ndarray:
        firsts = [window.first for window in self.windows]
        return np.searchsorted(firsts, [period.first for period in self.periods], side="right") - 1

    def by_window(self, by_period: np.ndarray) -> np.ndarray:
        """Add up the last axis."""
        return np.stack([by_period[..., self.window_of_period == each].sum(axis=-1) for each in range(LATE + 1)], -1)
