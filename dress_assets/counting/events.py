"""Records as they are counted: one row per patient, day and condition, with washouts and history settled."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
import xxhash
from numpy import uint32, uint64

from dress_assets.compiling import compiled, inlined
from dress_assets.counting.dates import Dates
from dress_assets.counting.windows import NEVER
from dress_assets.extracts.shards import Patients, Records, Shard
from dress_assets.vocabulary.tree import NO_NODE, Grouping

FIRST_EVER = NEVER
"""The washout that keeps only a patient's very first record of each condition."""
_USUAL_HISTORY = 2500
"""In days. It only decides which way is the quicker."""
_NO_HISTORY = Records(np.zeros(0, np.int64), np.frombuffer(b"", np.int32), np.frombuffer(b"", np.int32))


@dataclass(frozen=True)
class Events:
    """What is counted: the records of a table, as conditions. Those can be nodes of the code tree, or drugs."""

    grouping: Grouping = field(compare=False, repr=False)
    washout: int = 0
    """A record is new if the patient has none of its condition in so many days before, history included."""
    table: Literal["events", "prescriptions", "starts"] = "events"
    content: int = field(init=False)
    """Stands for the grouping when two are compared."""

    def __post_init__(self) -> None:
        first, node, *numbers = self.grouping
        content = xxhash.xxh3_128_intdigest(b"".join([first.tobytes(), node.tobytes(), repr(numbers).encode()]))
        object.__setattr__(self, "content", content)


class Rows(NamedTuple):
    """The new records of some stretches of time, each of one patient, in the order of their days."""

    first_row: np.ndarray
    """Stretch i's rows are those from `first_row[i]` up to `first_row[i + 1]`."""
    day: np.ndarray
    node: np.ndarray
    gap: np.ndarray
    """Days since the stretch's previous row of this condition, or more than any."""

    def as_records(self) -> Records:
        """Read-only, as a shard's are, so that one compiled version of each loop serves."""
        day, node = self.day.view(), self.node.view()
        day.flags.writeable = node.flags.writeable = False
        return Records(self.first_row, day, node)


class ShardEvents:
    """One shard's rows. A few index dates get just their own; once many ask, all patients' rows are found and kept."""

    def __init__(self, shard: Shard) -> None:
        self.shard = shard
        self._whole: dict[Events, Rows] = {}
        self._read: dict[Events, float] = {}
        """Roughly, the share of the shard that index dates have asked for."""
        self._by_code: dict[str, np.ndarray] = {}

    def round(self, events: Events, dates: Dates, first: int, last: int, uses: int = 1) -> tuple[Rows, np.ndarray]:
        """Rows that include those of days `first` to `last` of each date, and each date's stretch among them.

        `uses` is the number of requests for these events that are still to be served, this one included.
        """
        share = (
            len(dates)
            * min((last - first + events.washout) / _USUAL_HISTORY, 1)
            / max(len(self.shard.patients.keys), 1)
        )
        self._read[events] = read = self._read.get(events, 0) + share
        if events not in self._whole and read + share * (uses - 1) < 0.6:
            records = getattr(self.shard, events.table)
            stretches = _stretches(records.first_row, records.day, dates, first, last, events.washout)
            return self._rows(events, stretches), np.arange(len(dates), dtype=np.int32)
        return self.whole(events), np.ascontiguousarray(dates["patient"])

    def whole(self, events: Events) -> Rows:
        """With a stretch for each patient."""
        if events not in self._whole:
            first_row = getattr(self.shard, events.table).first_row
            patient = np.arange(len(first_row) - 1)
            stretches = _Stretches(patient, 0 * patient, 0 * patient + NEVER, first_row[:-1], first_row[1:])
            self._whole[events] = self._rows(events, stretches, self.size(events))
        return self._whole[events]

    def size(self, events: Events) -> int:
        """The most rows that the whole shard can give."""
        by_code = self._codes(events.table, events)
        return int(np.diff(events.grouping.first)[: len(by_code)] @ by_code)

    def _codes(self, table: str, events: Events) -> np.ndarray:
        """Its records by code. The loops check no index, so a code that the grouping lacks is refused here."""
        if table not in self._by_code:
            self._by_code[table] = _count_codes(getattr(self.shard, table).code)
        if len(self._by_code[table]) > events.grouping.codes:
            raise IndexError("A record's code is not in the grouping.")
        return self._by_code[table]

    def _rows(self, events: Events, stretches: "_Stretches", most: int | None = None) -> Rows:
        records, history, grouping = getattr(self.shard, events.table), _NO_HISTORY, events.grouping
        self._codes(events.table, events)
        if events.table == "events" and events.washout:
            history = self.shard.history
            self._codes("history", events)
        room = len(stretches.start) + (_rows_needed(records.code, grouping.first, stretches) if most is None else most)
        rows = Rows(np.zeros(len(stretches.start) + 1, np.int64), *np.empty((3, room), np.int32))
        _expand(records, history, self.shard.patients, grouping, events.washout, stretches, rows)
        return Rows(rows.first_row, *(column[: rows.first_row[-1]] for column in rows[1:]))


class _Stretches(NamedTuple):
    patient: np.ndarray
    first_day: np.ndarray
    last_day: np.ndarray
    start: np.ndarray
    stop: np.ndarray
    """The records from `start` up to here are those of its days, and of the washout before them."""


# In the loops, tuples are taken apart first and indices are unsigned. That spares numba's own checks.


@inlined
def first_from(days: np.ndarray, row: np.uint64, stop: np.uint64, day: int) -> np.uint64:
    """The first of these rows that is on or after the day. By bisection, with no branch to mispredict."""
    size = stop - row
    while size > uint64(1):
        half = size >> uint64(1)
        row, size = row + half * uint64(days[row + half] < day), size - half
    return row + uint64(row < stop and days[row] < day)


@compiled
def _count_codes(codes: np.ndarray) -> np.ndarray:
    if len(codes) and codes.min() < 0:
        raise IndexError("A record's code is negative.")
    counts = np.zeros(codes.max() + 1 if len(codes) else 0, np.int64)
    for code in codes:
        counts[uint32(code)] += 1
    return counts


@compiled
def _stretches(
    first_row: np.ndarray, days: np.ndarray, dates: Dates, first: int, last: int, washout: int
) -> _Stretches:
    patient, first_day, last_day, start, stop = np.empty((5, len(dates)), np.int64)
    for i, date in enumerate(dates):
        earliest, latest = max(date.day + first, date.first_day), min(date.day + last, date.last_day)
        end = uint64(first_row[date.patient + 1])
        row = first_from(days, uint64(first_row[date.patient]), end, earliest - washout)
        patient[i], first_day[i], last_day[i] = date.patient, earliest, latest
        start[i], stop[i] = row, first_from(days, row, end, latest + 1)
    return _Stretches(patient, first_day, last_day, start, stop)


@compiled
def _rows_needed(codes: np.ndarray, places: np.ndarray, stretches: _Stretches) -> int:
    rows = 0
    for start, stop in zip(stretches.start, stretches.stop):  # noqa: B905
        for row in range(uint64(start), uint64(stop)):
            rows += places[uint32(codes[row]) + uint32(1)] - places[uint32(codes[row])]
    return rows


@compiled
def _expand(
    records: Records,
    history: Records,
    patients: Patients,
    grouping: Grouping,
    washout: int,
    stretches: _Stretches,
    out: Rows,
) -> None:
    """Time runs on through all stretches, with a long pause between two, so `latest` never needs clearing."""
    (_, days, codes), (first_past, past_days, past_codes), (places, nodes, conditions, death) = (
        records,
        history,
        grouping,
    )
    (owners, first_days, last_days, first_rows, stops), (out_first, out_day, out_node, out_gap) = stretches, out
    deaths, first_period, starts, ends = patients.death, patients.first_period, patients.start, patients.end
    latest = np.zeros((conditions, 2), np.int64)  # of each condition: its latest record, and its latest row
    count, one = uint64(0), uint64(1)
    for i in range(len(owners)):
        patient, zero, first_day = owners[i], (i + 1) * 4 * NEVER, first_days[i]
        row, stop, past, past_stop = uint64(first_rows[i]), uint64(stops[i]), uint64(0), uint64(0)
        if len(first_past):
            past_stop = uint64(first_past[patient + 1])
            past = first_from(past_days, uint64(first_past[patient]), past_stop, first_day - washout)
        while row < stop:
            until = past_days[past] if past < past_stop else 2 * NEVER
            while row < stop and days[row] < until:
                day, code = days[row], uint64(uint32(codes[row]))
                now, place, last_place = zero + day, uint32(places[code]), uint32(places[code + one])
                while place < last_place:
                    node = uint32(nodes[place])
                    if now - latest[node, 0] > washout and day >= first_day:
                        out_day[count], out_node[count] = day, node
                        out_gap[count], latest[node, 1] = min(now - latest[node, 1], 4 * NEVER), now
                        count += one
                    latest[node, 0], place = now, uint32(place + one)
                row += one
            if past < past_stop:
                for each in range(places[past_codes[past]], places[past_codes[past] + 1]):
                    latest[nodes[each], 0] = zero + until
                past += one
        if death != NO_NODE and max(first_day, 0) <= deaths[patient] <= last_days[i]:
            for period in range(first_period[patient], first_period[patient + 1]):
                if starts[period] <= deaths[patient] <= ends[period]:
                    out_day[count], out_node[count], out_gap[count] = deaths[patient], death, 4 * NEVER
                    count += one
                    break
        out_first[i + 1] = count
