"""The clean patient table: when each patient's follow-up starts and ends."""

from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from dress_assets.extracts.cleaning.practices import Practices, read_practices
from dress_assets.extracts.cleaning.tally import Outcome
from dress_assets.extracts.delivery import Delivery
from dress_assets.extracts.parsing.index import IndexEntry, ParsedExtract
from dress_assets.extracts.parsing.pieces import Runs, find_keys
from dress_assets.extracts.shards import write_shard
from dress_assets.extracts.sources.table_files import PATIENT_TABLES
from dress_assets.extracts.text.dates import LAST_DAY, NO_DATE, UNREADABLE, day_number
from dress_assets.extracts.text.identifiers import NO_PATIENT, keyed_alike, lacks_practice, patient_keys
from dress_assets.study.errors import DressError
from dress_assets.study.settings import Settings
from dress_assets.workers import Workers

ROWS_PER_SHARD = 4_000_000
_MOST_PATIENTS_PER_SHARD = 1 << 22
_ROW = np.dtype([("key", "u8"), ("registered", "i4"), ("transferred", "i4"), ("died", "i4"), ("practice", "i4")])
_ODDITIES = (
    "patient(s) left or died before they registered, so they have no follow-up. "
    "If a date such as 1900-01-01 stands for none, empty it.",
    "period(s) overlap another of the same person, which OMOP forbids. "
    "If the folder or database holds two data sets, their people have been merged: keep one.",
)


class _ListedTwice(Exception):
    """Holds the patient's key, from which the lines are found, and whether the two rows' practices differ."""


@dataclass(frozen=True)
class _Task:
    parsed: ParsedExtract
    practices: Practices
    shards: int
    folder: Path
    first_year: int
    has_periods: bool


def write_patients(
    delivery: Delivery, parsed: ParsedExtract, settings: Settings, folder: Path, workers: Workers
) -> tuple[np.ndarray, list[str]]:
    """Write the shards. Return the tally of outcomes, and warnings."""
    shards = settings.shards or -(-parsed.rows("events", "prescriptions") // ROWS_PER_SHARD)
    shards = max(shards, -(-parsed.rows("patients") // _MOST_PATIENTS_PER_SHARD))
    practices = read_practices(delivery, parsed, settings.date_order)
    task = _Task(parsed, practices, shards, folder, settings.first_year_days, delivery.format.name == "omop")
    if (practices.collected == NO_DATE).any():
        finder = partial(_latest_records, task, day_number(date.today()))
        latest = np.max(
            list(workers.map("Finding each practice's last record", finder, workers.stretches(shards))), axis=0
        )
        collected = np.where(practices.collected == NO_DATE, latest, practices.collected)
        task = replace(task, practices=replace(practices, collected=collected))
    try:
        results = list(workers.map("Cleaning patients", partial(_clean_shard, task), range(shards)))
    except _ListedTwice as twice:
        raise _listed_twice(delivery, *twice.args) from None
    tally, oddities = (np.sum(counts, axis=0) for counts in zip(*results, strict=True))
    files = parsed.files_of("patients")
    warnings = [f"{files}: {count:,} {odd}" for odd, count in zip(_ODDITIES, oddities, strict=True) if count]
    return tally, practices.warnings + warnings


def _runs(task: _Task, entry: IndexEntry, shard: int) -> list[Runs]:
    return [runs for _, runs in task.parsed.runs(entry, range(shard, shard + 1), task.shards)]


def _rows(task: _Task, shard: int) -> np.ndarray:
    """The shard's rows of the patient table, sorted."""
    found = [np.empty(0, _ROW)]
    for entry, numbers in zip(task.parsed.of("patients"), task.practices.numbers, strict=True):
        for runs in _runs(task, entry, shard):
            rows = np.empty(runs.lengths.sum(), _ROW)
            rows["key"], rows["practice"] = runs.row_keys(), numbers[runs.columns["value"]]
            for role in ("registered", "transferred", "died"):
                rows[role] = runs.columns.get(role, NO_DATE)
            found.append(rows)
    rows = np.concatenate(found)
    return rows[np.lexsort([rows[name] for name in ("died", "transferred", "registered", "key")])]


def _latest_records(task: _Task, today: int, shards: range) -> np.ndarray:
    """Each practice's latest plausible record: a valid one that is not dated in the future."""
    rows = np.concatenate([_rows(task, shard) for shard in shards])
    keys, latest = (np.ascontiguousarray(rows["key"]), np.full(len(task.practices.collected), NO_DATE, np.int32))
    for entry in task.parsed.of("events", "prescriptions"):
        for _, runs in task.parsed.runs(entry, shards, task.shards):
            days = np.where(runs.columns["date"] <= today, runs.columns["date"], NO_DATE)
            last_days = np.maximum.reduceat(days, np.cumsum(runs.lengths) - runs.lengths)
            places = find_keys(keys, runs.keys)
            np.maximum.at(latest, rows["practice"][places[places >= 0]], last_days[places >= 0])
    return latest


def _clean_shard(task: _Task, shard: int) -> tuple[np.ndarray, list[int]]:
    """Return the tally of outcomes, and how many rows show each of the `_ODDITIES`."""
    rows = _rows(task, shard)
    outcome = _outcomes(task, shard, rows)
    listed = ~np.isin(outcome, [Outcome.UNKNOWN_PATIENT, Outcome.REPEATED_ROW])
    rows, accepted = rows[listed], outcome[listed] == Outcome.KEPT
    twice = np.flatnonzero(rows["key"][1:] == rows["key"][:-1])
    if twice.size and not task.has_periods:
        one, other = rows[twice[0] : twice[0] + 2]
        raise _ListedTwice(int(one["key"]), one["practice"] != other["practice"])

    start = np.maximum(rows["registered"] + task.first_year, task.practices.quality[rows["practice"]])
    left = np.minimum(*(np.where(rows[role] >= 0, rows[role], LAST_DAY) for role in ("transferred", "died")))
    end = np.minimum(left, task.practices.collected[rows["practice"]])
    columns = {
        "key": rows["key"],
        "start": np.where(accepted, start, 0).astype(np.int32),
        "end": np.where(accepted, end, -1).astype(np.int32),
        "accepted": np.isin(rows["key"], rows["key"][accepted]) if task.has_periods else accepted,
    }
    write_shard(task.folder, shard, columns)
    backwards = accepted & (left < rows["registered"])
    overlapping = accepted[twice] & accepted[twice + 1] & (rows["registered"][twice + 1] <= left[twice])
    return np.bincount(outcome, minlength=len(Outcome)), [backwards.sum(), overlapping.sum()]


def _outcomes(task: _Task, shard: int, rows: np.ndarray) -> np.ndarray:
    """Later rules overrule earlier ones."""
    outcome = np.full(len(rows), Outcome.KEPT)
    outcome[(rows["transferred"] == UNREADABLE) | (rows["died"] == UNREADABLE)] = Outcome.UNREADABLE_DATE
    outcome[task.has_periods & (rows["transferred"] == NO_DATE)] = Outcome.NO_DATE
    outcome = np.where(rows["registered"] < 0, -rows["registered"], outcome)
    outcome[1:][rows[1:] == rows[:-1]] = Outcome.REPEATED_ROW
    outcome[rows["key"] == NO_PATIENT] = Outcome.UNKNOWN_PATIENT
    persons = [runs.keys for entry in task.parsed.of("persons") for runs in _runs(task, entry, shard)]
    if persons:
        outcome[~np.isin(rows["key"], np.concatenate(persons))] = Outcome.UNKNOWN_PATIENT
    return outcome


def _listed_twice(delivery: Delivery, key: int, in_two_practices: bool) -> DressError:
    files = keyed_alike(delivery.files(*PATIENT_TABLES))
    listing = [file for file in files if file.layout.table == "patients"]
    if in_two_practices and listing[0].names_practices:
        return lacks_practice(next(file for file in files if not file.names_practices), listing[0])
    places = (
        file.place(line, "patient")
        for file in listing
        for line in file.lines_where(lambda batch, file=file: patient_keys(file, batch) == key)  # type: ignore[misc]
    )
    return DressError(
        f"{' and '.join(islice(places, 3))}: one patient is listed twice, with different dates or flags. Keep the "
        "right row. If these are two people, their identifiers have lost their case, their zeros or their practice."
    )
