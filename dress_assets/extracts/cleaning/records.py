"""The clean tables of events and prescriptions: the rules for each row, then sorting, shard by shard."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from dress_assets.compiling import compiled
from dress_assets.extracts.cleaning.dictionaries import NO_CODE, further_numbers, numbers_of
from dress_assets.extracts.cleaning.keys import KeyIndex
from dress_assets.extracts.cleaning.supply import Repeats, own_days, usual_days
from dress_assets.extracts.cleaning.tally import Outcome
from dress_assets.extracts.parsing.index import ParsedExtract
from dress_assets.extracts.parsing.parser import FLAGGED
from dress_assets.extracts.parsing.pieces import Runs
from dress_assets.extracts.shards import (
    Patients,
    Records,
    history_path,
    read_patients,
    shard_count,
    shard_path,
    write_records,
    write_usual_days,
)
from dress_assets.extracts.text.dates import LAST_DAY
from dress_assets.extracts.text.placeholder_dates import LAST_PLACEHOLDER
from dress_assets.workers import Workers

# A kept row is one number, so that one sort orders the rows by patient, day and code.
_CODE_BITS, _DAY_BITS = 22, 18
_MOVES_PER_ROW = 16
_UNKNOWN, _NO_DATE, _NO_CODE = map(int, (Outcome.UNKNOWN_PATIENT, Outcome.NO_DATE, Outcome.NO_CODE))
_LEFT_OUT, _OUTSIDE = map(int, (Outcome.PATIENT_LEFT_OUT, Outcome.OUTSIDE_FOLLOW_UP))


@dataclass(frozen=True)
class _Task:
    parsed: ParsedExtract
    table: str
    numbers: list[np.ndarray]
    further_numbers: list[list[np.ndarray]]
    patients: Path
    shards: int
    folder: Path


@dataclass
class Cleaned:
    """What some shards came to."""

    tally: np.ndarray = field(default_factory=lambda: np.zeros(len(Outcome), np.int64))
    repeats: Repeats = field(default_factory=Repeats)

    def __add__(self, other: "Cleaned") -> "Cleaned":
        return Cleaned(self.tally + other.tally, self.repeats + other.repeats)


def clean_records(
    parsed: ParsedExtract, table: str, spellings: pd.DataFrame, patients: Path, folder: Path, workers: Workers
) -> Cleaned:
    """Write the shards of `events` or `prescriptions`."""
    numbers = numbers_of(spellings, parsed, table), further_numbers(spellings, parsed, table)
    task = _Task(parsed, table, *numbers, patients, shard_count(patients), folder)
    stretches = workers.stretches(task.shards)
    cleaned = sum(workers.map(f"Cleaning {table}", partial(_clean_shards, task), stretches), Cleaned())
    if table == "prescriptions":
        write_usual_days(folder, usual_days(cleaned.repeats))
    return cleaned


def _clean_shards(task: _Task, shards: range) -> Cleaned:
    pieces = defaultdict(list)
    for entry, numbers, further in zip(task.parsed.of(task.table), task.numbers, task.further_numbers, strict=True):
        for shard, runs in task.parsed.runs(entry, shards, task.shards):
            pieces[shard].append((runs, numbers))
            pieces[shard] += [(runs.where(each[runs.columns["value"]] != NO_CODE), each) for each in further]
    return sum((_clean_shard(task, shard, pieces.pop(shard, [])) for shard in shards), Cleaned())


def _clean_shard(task: _Task, shard: int, pieces: list[tuple[Runs, np.ndarray]]) -> Cleaned:
    patients = read_patients(task.patients, shard)
    index = KeyIndex(patients.keys)
    owners = [index.find(runs.keys) for runs, _ in pieces]
    first_row = np.zeros(len(patients.keys) + 1, np.int64)  # each patient gets room for all their rows
    for (runs, _), found in zip(pieces, owners, strict=True):
        _count_rows(found, runs.lengths, first_row[1:])
    first_row = first_row.cumsum()
    # Kept rows fill that room from its start, and history fills it from its end.
    rows, tally = np.empty(first_row[-1], np.int64), Cleaned().tally
    kept_to, history_from = first_row[:-1].copy(), first_row[1:].copy()
    any_day = task.table == "prescriptions"  # those outside follow-up stay in the table itself
    for (runs, numbers), found in zip(pieces, owners, strict=True):
        days, values = runs.columns["date"], runs.columns["value"]
        _apply_rules(patients, found, runs.lengths, days, values, numbers, any_day, rows, kept_to, history_from, tally)
    if not any_day:
        room = np.empty((first_row[1:] - history_from).sum(), np.int64)
        write_records(history_path(task.folder, shard), *_sorted(rows, first_row[1:] - 1, history_from - 1, -1, room))
    kept = (kept_to - first_row[:-1]).sum()
    patient, records = _sorted(rows, first_row[:-1], kept_to, 1, rows[:kept])
    tally[Outcome.KEPT], tally[Outcome.REPEATED_ROW] = len(patient), kept - len(patient)
    if task.table == "events":
        write_records(shard_path(task.folder, shard), patient, records)
        return Cleaned(tally)
    days_supply, repeats = own_days(records, pieces, owners)
    write_records(shard_path(task.folder, shard), patient, records, days_supply=days_supply)
    return Cleaned(tally, repeats)


def _sorted(
    rows: np.ndarray, starts: np.ndarray, stops: np.ndarray, step: int, room: np.ndarray
) -> tuple[np.ndarray, Records]:
    """The distinct rows of each patient's stretch, sorted in `room`; and first, the patient of each."""
    if not _close_up(rows, starts, stops, step, room):
        room.sort()
    columns = np.empty((3, len(room)), np.int32)
    patient, day, code = columns[:, : _unpack_distinct(room, *columns)]
    return patient, Records(patient.searchsorted(np.arange(len(stops) + 1, dtype=np.int32)), day, code)


@compiled
def _count_rows(owners: np.ndarray, lengths: np.ndarray, rows: np.ndarray) -> None:
    for run, patient in enumerate(owners):
        if patient >= 0:
            rows[patient] += lengths[run]


@compiled
def _apply_rules(
    patients: Patients,
    owners: np.ndarray,
    lengths: np.ndarray,
    days: np.ndarray,
    values: np.ndarray,
    numbers: np.ndarray,
    any_day: bool,
    rows: np.ndarray,
    kept_to: np.ndarray,
    history_from: np.ndarray,
    tally: np.ndarray,
) -> None:
    stop = 0
    for run in range(len(owners)):
        patient, start, stop = np.int64(owners[run]), stop, stop + lengths[run]
        for row in range(start, stop):
            day, code = days[row], numbers[values[row]]
            if patient < 0 and day != FLAGGED:
                tally[_UNKNOWN] += 1
            elif day < 0:
                tally[-day] += 1
            elif day <= LAST_PLACEHOLDER or day >= LAST_DAY:
                tally[_NO_DATE] += 1
            elif code < 0:
                tally[_NO_CODE] += 1
            elif not patients.accepted[patient]:
                tally[_LEFT_OUT] += 1
            else:
                is_inside, is_earlier = any_day, False
                for period in range(patients.first_period[patient], patients.first_period[patient + 1]):
                    first, last = patients.start[period], patients.end[period]
                    is_inside |= (first <= day) & (day <= last)
                    is_earlier |= (first <= last) & (day < first)
                packed = (((patient << _DAY_BITS) | day) << _CODE_BITS) | code
                rows[kept_to[patient]] = rows[history_from[patient] - 1] = packed  # no branch to mispredict
                kept_to[patient] += is_inside
                history_from[patient] -= is_earlier and not is_inside
                tally[_OUTSIDE] += not is_inside


@compiled
def _close_up(rows: np.ndarray, starts: np.ndarray, stops: np.ndarray, step: int, room: np.ndarray) -> bool:
    """Move the patients' rows together into `room`, which may be the start of `rows`. Return whether they are sorted.

    Most deliveries give a patient's rows by date, and then insertion is faster than numpy's sort.
    It is given up once it has taken too many moves.
    """
    count = moves = 0
    is_sorted = True
    for patient in range(len(stops)):
        for source in range(starts[patient], stops[patient], step):
            row, place = rows[np.uint64(source)], count
            while is_sorted and place and room[np.uint64(place - 1)] > row:
                room[np.uint64(place)] = room[np.uint64(place - 1)]
                place -= 1
            room[np.uint64(place)] = row
            moves += count - place
            count += 1
            is_sorted &= moves <= _MOVES_PER_ROW * count + 1000
    return is_sorted


@compiled
def _unpack_distinct(rows: np.ndarray, patient: np.ndarray, day: np.ndarray, code: np.ndarray) -> int:
    count, previous = np.uint64(0), -1
    for row in rows:
        patient[count] = row >> (_DAY_BITS + _CODE_BITS)
        day[count] = (row >> _CODE_BITS) & ((1 << _DAY_BITS) - 1)
        code[count] = row & ((1 << _CODE_BITS) - 1)
        count += np.uint64(row != previous)
        previous = row
    return int(count)
