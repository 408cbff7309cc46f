"""The plan for one scan. Each distinct cohort is found once in a shard, and is let go after its last use."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, replace
from typing import Any, NamedTuple

import numpy as np

from dress_assets.counting.cohorts import Dated, Step
from dress_assets.counting.dates import Dates, split
from dress_assets.counting.events import Events, ShardEvents
from dress_assets.counting.requests import Listing, Request
from dress_assets.vocabulary.tree import Grouping

Asked = Request | Listing


class _Walk(NamedTuple):
    """The cohorts that date records of the same events. They are found together."""

    like: Dated
    sets: Grouping
    """From the records' codes, or from their conditions if there is a washout or a death, to the cohorts."""
    is_plain: bool
    places: list[int]

    @classmethod
    def of(cls, cohorts: Mapping[int, Dated]) -> "_Walk":
        like, sets = next(iter(cohorts.values())), [cohort.nodes for cohort in cohorts.values()]
        grouping = like.events.grouping
        is_plain = not (like.events.washout or like.weighted or any(grouping.death in each for each in sets))
        grouping = grouping if is_plain else Grouping.of_codes(grouping.nodes)
        return cls(like, grouping.unions(sets), is_plain, list(cohorts))

    def find(self, found: ShardEvents) -> Iterator[tuple[int, Dates]]:
        events, shard = self.like.events, found.shard
        records = getattr(shard, events.table) if self.is_plain else found.whole(events).as_records()
        supply = np.asarray(shard.days_supply if self.like.supplied else [], np.int32)
        dates, starts, stops = split(records, self.sets, self.like.weighted, supply)
        return zip(self.places, map(dates.__getitem__, map(slice, starts, stops)), strict=True)


class Plan:
    """The steps, each after those that it is made from. A step and what it finds are known by their place."""

    def __init__(self, requests: Iterable[Asked]) -> None:
        self.requests = list(dict.fromkeys(requests))
        self.steps: list[tuple[Step, list[int]]] = []
        self.served: dict[int, list[int]] = defaultdict(list)
        """By place: the numbers of the requests for its cohort."""
        places: dict[Step, int] = {}
        for number, request in enumerate(self.requests):
            self.served[self._place(request.cohort, places)].append(number)

        self.narrowed, self.places = _narrowed(self.requests)
        self.uses = Counter(request.events for request in self.narrowed)
        last_use = {each: place for place, (_, inputs) in enumerate(self.steps) for each in (place, *inputs)}
        self.done_with: dict[int, list[int]] = defaultdict(list)
        for each, place in last_use.items():
            self.done_with[place].append(each)
        alike: dict[Dated, dict[int, Dated]] = defaultdict(dict)
        for step, place in places.items():
            if isinstance(step, Dated):
                alike[replace(step, nodes=frozenset())][place] = step
        self.walks = [_Walk.of(cohorts) for cohorts in alike.values()]

        self.reads = {table for step in places for table in step.reads} | {each.events.table for each in alike}
        self.reads |= {"days_supply" for each in alike if each.supplied}
        for request in self.requests:
            self.reads |= {request.events.table} if request.events else set()
            self.reads |= {table for strata in getattr(request, "by", ()) for table in strata.reads}

    def _place(self, step: Step, places: dict[Step, int]) -> int:
        if (place := places.get(step)) is None:
            parts = (getattr(step, each.name) for each in fields(step))
            self.steps.append((step, [self._place(part, places) for part in parts if isinstance(part, Step)]))
            place = places[step] = len(self.steps) - 1
        return place

    def cohorts(self, events: ShardEvents) -> Iterator[tuple[int, Dates]]:
        """Each request's number, with its cohort's dates."""
        found: dict[int, Any] = dict(pair for walk in self.walks for pair in walk.find(events))
        for place, (step, inputs) in enumerate(self.steps):
            if place not in found:
                found[place] = step.find(events.shard, *map(found.__getitem__, inputs))
            for number in self.served.get(place, ()):
                yield number, found[place]
            for each in self.done_with.get(place, ()):
                del found[each]


def _narrowed(requests: list[Asked]) -> tuple[list[Asked], list[np.ndarray | None]]:
    """Where requests ask for only some conditions, their events are cut down to those that any of them asks for.

    Second come, for each request, the places of those conditions among its own.
    """
    subsets: dict[Events, set[frozenset[int]]] = defaultdict(set)
    for request in requests:
        if isinstance(request, Request) and request.events and request.among is not None:
            subsets[request.events].add(request.among)
    fewer: dict[tuple[Events | None, object], tuple[Events, np.ndarray]] = {}
    for events, sets in subsets.items():
        asked = np.array(sorted(frozenset().union(*sets)), np.int64)
        cut_down = replace(events, grouping=events.grouping.only(asked))
        for among in sets:
            places = np.full(len(asked), -1, np.int32)
            places[asked.searchsorted(sorted(among))] = np.arange(len(among))
            fewer[events, among] = cut_down, places
    found = [fewer.get((each.events, getattr(each, "among", None)), (each.events, None)) for each in requests]
    narrowed = [
        replace(each, events=events) if events else each for each, (events, _) in zip(requests, found, strict=True)
    ]
    return narrowed, [places for _, places in found]
