"""The clean patient table: when each patient's follow-up starts and ends."""

from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from dress_assets.extracts.cleaning.keys import KeyIndex
from dress_assets.extracts.cleaning.odd_dates import late_dates
from dress_assets.extracts.cleaning.patient_rows import (
    DATES,
    Oddities,
    clear_placeholders,
    fill_details,
    greatest,
    rows_of,
)
from dress_assets.extracts.cleaning.periods import SIGNS, gaps_before, joined, two_people, unbroken_since
from dress_assets.extracts.cleaning.practices import Practices, read_practices
from dress_assets.extracts.cleaning.tally import Outcome
from dress_assets.extracts.delivery import Delivery
from dress_assets.extracts.formats.base import Format
from dress_assets.extracts.layouts import PATIENT_TABLES
from dress_assets.extracts.parsing.index import ParsedExtract
from dress_assets.extracts.parsing.patient_keys import NO_PATIENT, keyed_alike, lacks_practice, patient_keys
from dress_assets.extracts.shards import shard_path, write_shard
from dress_assets.extracts.text.dates import LAST_DAY, NO_DATE, UNREADABLE, date_of, day_number
from dress_assets.extracts.text.placeholder_dates import FAR_FUTURE, is_never
from dress_assets.study.errors import DressError
from dress_assets.study.settings import Settings
from dress_assets.workers import Workers

ROWS_PER_SHARD = 4_000_000
_MOST_PATIENTS_PER_SHARD = 1 << 22
_BACKWARDS = (
    "patient(s) left or died before they registered, so they have no follow-up. If such a date stands for none, "
    "empty it."
)
_ENDLESS = "period(s) have no end date, and were dropped. If they are still open, end them on 2099-12-31."
_OVERLAPPING = (
    "period(s) overlap another of the same person, and were joined to it. "
    "If the folder or database holds two data sets, or identifiers have lost their case, people have been merged."
)


class _ListedTwice(Exception):
    """Holds the patient's key, from which the lines are found, and the role that shows two people."""


@dataclass(frozen=True)
class _Task:
    parsed: ParsedExtract
    practices: Practices
    shards: int
    folder: Path
    first_year: int
    format: Format

    def rows(self, table: str, shard: int) -> np.ndarray:
        practices = {"patients": self.practices.numbers, "persons": self.practices.sites}
        return rows_of(self.parsed, table, shard, self.shards, practices.get(table, ()))


def next_change(delivery: Delivery, parsed: ParsedExtract, date_order: str, today: date) -> date | None:
    """The first day on which `write_patients` could give another result, if there is one.

    Today matters only where follow-up ends at the latest record that is not in the future.
    """
    days, _ = parsed.days(parsed.of("events", "prescriptions"), "date")
    future = days[(days > _last_possible(parsed, today)) & (days < FAR_FUTURE)]
    if future.size and _ends_at_latest_record(delivery, parsed, read_practices(delivery, parsed, date_order)):
        return date_of(int(future.min()))
    return None


def _last_possible(parsed: ParsedExtract, today: date) -> int:
    return LAST_DAY - 1 if parsed.shifted else day_number(today)


def write_patients(
    delivery: Delivery, parsed: ParsedExtract, settings: Settings, folder: Path, workers: Workers, today: date
) -> tuple[np.ndarray, list[str]]:
    """Write the shards. Return the tally of outcomes, and warnings."""
    shards = settings.shards or -(-parsed.rows("events", "prescriptions") // ROWS_PER_SHARD)
    shards = max(shards, -(-parsed.rows("patients") // _MOST_PATIENTS_PER_SHARD))
    practices = read_practices(delivery, parsed, settings.date_order)
    task = _Task(parsed, practices, shards, folder, settings.first_year_days, delivery.format)
    is_open = _ends_at_latest_record(delivery, parsed, practices)
    late = [] if parsed.shifted else late_dates(parsed, day_number(today) + 1 if is_open else FAR_FUTURE)
    if is_open:
        finder = partial(_latest_records, task, _last_possible(parsed, today))
        found = workers.map("Finding each practice's last record", finder, workers.stretches(shards))
        collected = np.where(practices.collected == NO_DATE, np.max(list(found), axis=0), practices.collected)
        task = replace(task, practices=replace(practices, collected=collected))
    try:
        tallies, counts = zip(
            *workers.map("Cleaning patients", partial(_clean_shard, task), range(shards)), strict=True
        )
    except _ListedTwice as twice:
        raise _listed_twice(delivery, *twice.args) from None
    oddities = sorted(sum(counts, Oddities()).items())
    warnings = [f"{parsed.files_of(table)}: {count:,} {sentence}" for (table, sentence), count in oddities]
    return np.sum(tallies, axis=0), late + practices.warnings + warnings


def _ends_at_latest_record(delivery: Delivery, parsed: ParsedExtract, practices: Practices) -> bool:
    """Whether any follow-up does: that of a period which is still open, or of a practice with no last collection."""
    if delivery.format.has_periods:
        return bool(is_never(parsed.days(parsed.of("patients"), "transferred")[0], parsed.shifted).any())
    return bool(((practices.collected == NO_DATE) & ~practices.is_merged).any())


def _latest_records(task: _Task, today: int, shards: range) -> np.ndarray:
    """Each practice's latest plausible record: a valid one that is not dated in the future."""
    rows = np.concatenate([task.rows("patients", shard) for shard in shards])
    index, latest = KeyIndex(rows["key"]), np.full(len(task.practices.collected), NO_DATE, np.int32)
    for entry in task.parsed.of("events", "prescriptions"):
        for _, runs in task.parsed.runs(entry, shards, task.shards):
            days = np.where(runs.columns["date"] <= today, runs.columns["date"], NO_DATE)
            last_days = np.maximum.reduceat(days, np.cumsum(runs.lengths) - runs.lengths)
            places = index.find(runs.keys)
            np.maximum.at(latest, rows["practice"][places[places >= 0]], last_days[places >= 0])
    return latest


def _clean_shard(task: _Task, shard: int) -> tuple[np.ndarray, Oddities]:
    rows, persons, oddities = task.rows("patients", shard), task.rows("persons", shard), Oddities()
    clear_placeholders(rows, oddities, task.format.has_periods)
    outcome = _outcomes(task, rows, persons)
    listed = ~np.isin(outcome, [Outcome.UNKNOWN_PATIENT, Outcome.REPEATED_ROW])
    if task.format.has_periods:
        oddities["patients", _ENDLESS] += ((outcome == Outcome.NO_DATE) & (rows["registered"] >= 0)).sum()
    elif (np.diff(rows["key"]) == 0).any():
        known = outcome != Outcome.UNKNOWN_PATIENT
        if found := two_people(rows[known], outcome[known] == Outcome.KEPT, task.format.patients_move):
            raise _ListedTwice(*found)
    fill_details(rows, persons, task.rows("deaths", shard), oddities)
    rows, accepted = rows[listed], outcome[listed] == Outcome.KEPT

    start, end = np.zeros(len(rows), np.int32), np.full(len(rows), -1, np.int32)
    start[accepted], end[accepted] = _follow_up(task, rows[accepted], oddities)
    firsts, end = joined(rows["key"], start, end)
    columns = {
        "key": rows["key"][firsts],
        "start": start[firsts],
        "end": end,
        "accepted": greatest(rows["key"], accepted)[firsts],
        "birth_year": rows["born"][firsts].astype(np.int16),
        "sex": rows["sex"][firsts].astype(np.int8),
        "death": rows["died"][firsts],
        "practice": _practice(task, rows, accepted, persons)[firsts],
    }
    write_shard(shard_path(task.folder, shard), columns)
    return np.bincount(outcome, minlength=len(Outcome)), oddities


def _follow_up(task: _Task, rows: np.ndarray, oddities: Oddities) -> tuple[np.ndarray, np.ndarray]:
    """The first and last day that each valid registration gives. Those that touch or overlap share a first year."""
    left, died = (np.where(rows[role] >= 0, rows[role], LAST_DAY) for role in ("transferred", "died"))
    states_its_end = task.format.has_periods & (left < LAST_DAY)
    end = np.where(states_its_end, left, np.minimum(left, task.practices.collected[rows["practice"]]))
    gaps = gaps_before(rows["key"], rows["registered"], end)
    oddities["patients", _OVERLAPPING] += (gaps < 0).sum()
    oddities["patients", _BACKWARDS] += ((gaps > 1) & (np.minimum(left, died) < rows["registered"])).sum()
    earliest = np.maximum(unbroken_since(rows, gaps) + task.first_year, task.practices.quality[rows["practice"]])
    return np.maximum(earliest, rows["registered"]), np.minimum(end, died)


def _practice(task: _Task, rows: np.ndarray, accepted: np.ndarray, persons: np.ndarray) -> np.ndarray:
    """For each row, its patient's: the person's care site, or else the practice of the latest valid registration."""
    if len(persons):
        return greatest(persons["key"], persons["practice"])[persons["key"].searchsorted(rows["key"])]
    latest = greatest(rows["key"], np.arange(len(rows)) + len(rows) * accepted) % max(len(rows), 1)
    return task.practices.ranks[rows["practice"][latest]]


def _outcomes(task: _Task, rows: np.ndarray, persons: np.ndarray) -> np.ndarray:
    """Later rules overrule earlier ones."""
    outcome = np.full(len(rows), Outcome.KEPT)
    outcome[(rows["transferred"] == UNREADABLE) | (rows["died"] == UNREADABLE)] = Outcome.UNREADABLE_DATE
    outcome[task.format.has_periods & (rows["transferred"] == NO_DATE)] = Outcome.NO_DATE
    outcome = np.where(rows["registered"] < 0, -rows["registered"], outcome)
    outcome[task.practices.is_merged[rows["practice"]]] = Outcome.MERGED_PRACTICE
    compared = rows[["key", "practice", *DATES]]
    outcome[1:][compared[1:] == compared[:-1]] = Outcome.REPEATED_ROW
    outcome[rows["key"] == NO_PATIENT] = Outcome.UNKNOWN_PATIENT
    if task.parsed.of("persons"):
        outcome[~np.isin(rows["key"], persons["key"])] = Outcome.UNKNOWN_PATIENT
    return outcome


def _listed_twice(delivery: Delivery, key: int, sign: str) -> DressError:
    files = keyed_alike(delivery.files(*PATIENT_TABLES))
    listing = [file for file in files if file.layout.table == "patients"]
    if sign == "practice" and listing[0].names_practices and not delivery.format.patients_move:
        return lacks_practice(next(file for file in files if not file.names_practices), listing[0])
    places = (
        file.place(line, "patient")
        for file in listing
        for line in file.lines_where(lambda batch, file=file: patient_keys(file, batch) == key)  # type: ignore[misc]
    )
    return DressError(
        f"{' and '.join(islice(places, 3))}: one patient is listed twice, {SIGNS[sign]}. Keep the right row. "
        "If these are two people, their identifiers have lost their case, their zeros or their practice."
    )
