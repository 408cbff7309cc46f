"""Whether a stored asset is out of date, and why, in the user's words. Nothing here computes or writes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from graphlib import TopologicalSorter
from typing import NamedTuple

from dress_assets.cache.store import Store, Stored
from dress_assets.study.errors import DressError, os_errors_explained
from dress_assets.study.messages import Message

_MOST_REASONS = 6


@dataclass(frozen=True)
class Recipe:
    """All that an asset may read."""

    key: str
    partitioned: bool
    code: str
    """The hash of the source that it runs."""
    inputs: list[str]
    noted_inputs: list[str]
    """The inputs whose notes and warnings it reads too."""
    sources: list[str]
    settings: list[str]
    partition_settings: list[str]
    shares_a_scan: bool
    """Whether its function gets many partitions at once, in lists, and yields a value for each."""
    after: list[str]
    """Assets that it does not read, but that a run makes first."""

    @property
    def parents(self) -> list[str]:
        return [*self.sources, *self.inputs, *self.after]


def in_order(recipes: Mapping[str, Recipe]) -> list[str]:
    """Each after all that it is made from."""
    return list(TopologicalSorter({key: [*each.inputs, *each.after] for key, each in recipes.items()}).static_order())


def upstream(recipes: Mapping[str, Recipe], keys: Iterable[str]) -> set[str]:
    """The assets, and all that they are made from."""
    found, waiting = set(), set(keys)
    while waiting:
        found |= waiting
        waiting = {each for key in waiting for each in recipes[key].inputs} - found
    return found


def up_to_the_scans(recipes: Mapping[str, Recipe]) -> set[str]:
    return upstream(recipes, (key for key, recipe in recipes.items() if recipe.shares_a_scan))


class Verdict(NamedTuple):
    stored: Stored | None
    """None if it is out of date."""
    reasons: list[str]


class Freshness:
    """`outside` gives the hashes of a recipe's settings and sources, by names that the user would know."""

    def __init__(
        self, store: Store, recipes: Mapping[str, Recipe], outside: Callable[[Recipe, str], dict[str, str]], today: date
    ) -> None:
        self.store, self.recipes, self.outside, self.today = store, recipes, outside, today
        self.verdicts: dict[tuple[str, str], Verdict] = {}

    def of(self, key: str, partition: str = "") -> Verdict:
        place = (key, partition if self.recipes[key].partitioned else "")
        if place not in self.verdicts:
            try:
                with os_errors_explained():
                    self.verdicts[place] = self._examine(self.recipes[key], place[1])
            except DressError as fault:
                self.verdicts[place] = Verdict(None, [str(fault)])
        return self.verdicts[place]

    def stale(self, partition: str = "") -> dict[str, list[str]]:
        """The assets of one partition, or the shared ones, that are out of date, each with its reasons."""
        keys = [key for key, recipe in self.recipes.items() if recipe.partitioned == bool(partition)]
        return {key: reasons for key in keys if (reasons := self.of(key, partition).reasons)}

    def inputs(self, recipe: Recipe, partition: str) -> dict[str, Stored] | None:
        """None if one of them is out of date."""
        found = {key: stored for key in recipe.inputs if (stored := self.of(key, partition).stored)}
        return found if len(found) == len(recipe.inputs) else None

    def causes(self, recipe: Recipe, partition: str, inputs: Mapping[str, Stored]) -> dict[str, str]:
        versions = {
            key: stored.record.noted_version if key in recipe.noted_inputs else stored.record.version
            for key, stored in inputs.items()
        }
        return {"DRESS's code": recipe.code, **self.outside(recipe, partition), **versions}

    def look_again(self, partition: str = "") -> None:
        """Call this when assets have been stored. What was up to date still is."""
        for place, verdict in list(self.verdicts.items()):
            if verdict.reasons and partition in ("", place[1]):
                del self.verdicts[place]

    def _examine(self, recipe: Recipe, partition: str) -> Verdict:
        stored, inputs = self.store.read(recipe.key, partition), self.inputs(recipe, partition)
        if stored is None:
            was_stored = self.store.has_record(recipe.key, partition)
            return Verdict(None, ["stored by another DRESS, or damaged" if was_stored else "not computed before"])
        if inputs is None:
            return Verdict(None, ["may change with what it is made from"])
        reasons = _changes(stored.record.causes, self.causes(recipe, partition, inputs), inputs)
        if "" < stored.record.expires <= self.today.isoformat():
            reasons.append("today's date changed")
        if not reasons and not stored.is_whole():
            reasons.append("its stored files were damaged or deleted")
        return Verdict(None if reasons else stored, reasons)


def _changes(then: Mapping[str, str], now: Mapping[str, str], inputs: Mapping[str, Stored]) -> list[str]:
    """A changed input is traced back to what changed it. A reason's kind is the name of what changed."""
    reasons: list[str] = []
    for name in {**now, **then}:
        if then.get(name) == now.get(name):
            continue
        change = "was added" if name not in then else "changed" if name in now else "was removed"
        reasons += inputs[name].record.because if name in inputs else [Message(f"{name} {change}", kind=name)]
    reasons = list(dict.fromkeys(reasons))
    return reasons if len(reasons) <= _MOST_REASONS else [*reasons[: _MOST_REASONS - 1], "other things changed"]
