"""Records as the counter reads them: one row per patient, day and node of the code tree.

Washouts and history are settled here, once for a shard. The result serves any number of index dates and windows.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64

from dress_assets.compiling import compiled
from dress_assets.extracts.shards import Patients, Records, Shard
from dress_assets.vocabulary.tree import NO_NODE, Grouping

NEVER = 1 << 19
"""More days than any patient's records span."""
FIRST_EVER = NEVER - 1
"""The washout that keeps only a patient's very first record of each node."""


class Events(NamedTuple):
    """Sorted by patient and day."""

    first_row: np.ndarray
    """Patient i's rows are those from `first_row[i]` up to `first_row[i + 1]`."""
    day: np.ndarray
    node: np.ndarray
    gap: np.ndarray
    """Days since the patient's previous row of this node, or `NEVER`."""
    nodes: int

    def patient(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.first_row) - 1, dtype=np.int32), np.diff(self.first_row))


def node_events(shard: Shard, grouping: Grouping, washout: int = 0) -> Events:
    """The events in follow-up that have no record of the same node in the `washout` days before, history included."""
    deaths = _deaths(shard.patients) if grouping.death != NO_NODE else None
    return group_records(shard.events, grouping, washout, shard.history if washout else None, deaths)


def by_code(records: Records, code_of: np.ndarray) -> Records:
    """With each term's code in its place, and no row repeated. The codes must be in the order of the terms."""
    if np.array_equal(code_of, np.arange(len(code_of))):
        return records
    found = Records(np.zeros_like(records.first_row), *np.empty((2, len(records.day)), np.int32))
    _merge_terms(_read_only(records), code_of, found)
    return Records(found.first_row, found.day[: found.first_row[-1]], found.code[: found.first_row[-1]])


def code_events(records: Records, codes: int) -> Events:
    """What `group_records` gives when every code is its own node, five times sooner. No row may be repeated."""
    gap = np.empty(len(records.day), np.int32)
    _find_gaps(records := _read_only(records), codes, gap)
    return Events(*records, gap, codes)


def group_records(
    records: Records,
    grouping: Grouping,
    washout: int = 0,
    history: Records | None = None,
    deaths: np.ndarray | None = None,
) -> Events:
    """Each record once for each of its code's nodes. `history` only counts against the washout.

    `deaths` is each patient's day of death, or a negative number.
    """
    patients = len(records.first_row) - 1
    if history is None:
        history = Records(np.zeros(patients + 1, np.int64), records.day[:0], records.code[:0])
    if deaths is None:
        deaths = np.full(patients, -1, np.int32)
    records, history = _read_only(records), _read_only(history)
    room = _rows_needed(records, grouping) + patients
    first_row, (day, node, gap) = np.zeros(patients + 1, np.int64), np.empty((3, room), np.int32)
    _expand(records, history, deaths, grouping, min(washout, FIRST_EVER), Events(first_row, day, node, gap, 0))
    return Events(first_row, day[: first_row[-1]], node[: first_row[-1]], gap[: first_row[-1]], grouping.nodes)


def _deaths(patients: Patients) -> np.ndarray:
    """The day of each death that happened in follow-up, and -1 for everyone else."""
    by_period = np.repeat(patients.death, np.diff(patients.first_period))
    followed = (patients.start <= by_period) & (by_period <= patients.end)
    return np.where(np.logical_or.reduceat(followed, patients.first_period[:-1]), patients.death, -1).astype(np.int32)


def _read_only(records: Records) -> Records:
    """Shards are read-only, and numba would compile a loop again for arrays that are not."""
    views = [column.view() for column in records]
    for view in views:
        view.flags.writeable = False
    return Records(*views)


@compiled
def _rows_needed(records: Records, grouping: Grouping) -> int:
    """Counting them is also the one check that the loops, which check no index, stay inside the grouping."""
    rows, codes = 0, uint32(len(grouping.first) - 1)
    for row in range(uint64(records.first_row[0]), uint64(records.first_row[-1])):
        code = uint32(records.code[row])
        if code >= codes:
            raise IndexError("a record's code is not in the grouping")
        rows += grouping.first[code + uint32(1)] - grouping.first[code]
    return rows


@compiled
def _expand(
    records: Records, history: Records, deaths: np.ndarray, grouping: Grouping, washout: int, out: Events
) -> None:
    """Time runs on through all patients, with a long pause between them, so `latest` never needs clearing.

    Indices are unsigned because that spares numba's check for negative ones.
    """
    latest = np.full((grouping.nodes, 2), -2 * NEVER, np.int64)  # of each node: its latest record, and its latest row
    (_, days, codes), (first, nodes, _, _), (_, out_day, out_node, out_gap, _) = records, grouping, out
    count, one = uint64(0), uint64(1)
    for patient in range(len(deaths)):
        zero = patient * 4 * NEVER
        row, stop = uint64(records.first_row[patient]), uint64(records.first_row[patient + 1])
        past, past_stop = history.first_row[patient], history.first_row[patient + 1]
        while row < stop:
            until = history.day[past] if past < past_stop else NEVER
            while row < stop and days[row] < until:
                day, code = days[row], uint64(uint32(codes[row]))
                now, place, last_place = zero + day, uint32(first[code]), uint32(first[code + one])
                while place < last_place:
                    node = uint32(nodes[place])
                    if now - latest[node, 0] > washout:
                        out_day[count], out_node[count], out_gap[count] = day, node, min(now - latest[node, 1], NEVER)
                        latest[node, 1], count = now, count + one
                    latest[node, 0], place = now, uint32(place + one)
                row += one
            if past < past_stop:
                for each in range(first[history.code[past]], first[history.code[past] + 1]):
                    latest[nodes[each], 0] = zero + until
                past += 1
        if deaths[patient] >= 0:
            out_day[count], out_node[count], out_gap[count] = deaths[patient], grouping.death, NEVER
            count += one
        out.first_row[patient + 1] = count


@compiled
def _merge_terms(records: Records, code_of: np.ndarray, out: Records) -> None:
    count = 0
    for patient in range(len(records.first_row) - 1):
        last_day, last_code = -1, -1
        for row in range(uint64(records.first_row[patient]), uint64(records.first_row[patient + 1])):
            term = uint32(records.code[row])
            if term >= len(code_of):
                raise IndexError("a record's term is not in the vocabulary")
            day, code = records.day[row], code_of[term]
            out.day[count], out.code[count] = day, code
            count += (day != last_day) | (code != last_code)
            last_day, last_code = day, code
        out.first_row[patient + 1] = count


@compiled
def _find_gaps(records: Records, codes: int, gap: np.ndarray) -> None:
    latest = np.full(codes, -2 * NEVER, np.int64)
    for patient in range(len(records.first_row) - 1):
        for row in range(uint64(records.first_row[patient]), uint64(records.first_row[patient + 1])):
            now, code = patient * 4 * NEVER + records.day[row], uint32(records.code[row])
            if code >= codes:
                raise IndexError("a record's code is not in the vocabulary")
            gap[row], latest[code] = min(now - latest[code], NEVER), now
