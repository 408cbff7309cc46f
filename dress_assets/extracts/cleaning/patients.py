"""The clean patient table: when each patient's follow-up starts and ends."""

from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from dress_assets.extracts.cleaning.keys import KeyIndex
from dress_assets.extracts.cleaning.patient_rows import (
    DATES,
    Oddities,
    clear_placeholders,
    fill_details,
    joined_periods,
    rows_of,
)
from dress_assets.extracts.cleaning.placeholder_dates import FAR_FUTURE
from dress_assets.extracts.cleaning.practices import Practices, read_practices
from dress_assets.extracts.cleaning.tally import Outcome
from dress_assets.extracts.delivery import Delivery
from dress_assets.extracts.formats.layouts import PATIENT_TABLES
from dress_assets.extracts.parsing.index import ParsedExtract
from dress_assets.extracts.shards import shard_path, write_shard
from dress_assets.extracts.text.dates import LAST_DAY, NO_DATE, UNREADABLE, date_of, day_number
from dress_assets.extracts.text.identifiers import NO_PATIENT, keyed_alike, lacks_practice, patient_keys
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

    def rows(self, table: str, shard: int) -> np.ndarray:
        return rows_of(self.parsed, table, shard, self.shards, self.practices.numbers if table == "patients" else ())


def next_change(delivery: Delivery, parsed: ParsedExtract, date_order: str, today: date) -> date | None:
    """The first day on which `write_patients` could give another result, if there is one.

    Today matters only where follow-up ends at the latest record that is not in the future.
    """
    days = np.concatenate([parsed.days(entry) for entry in parsed.of("events", "prescriptions")])
    future = days[(days > day_number(today)) & (days < FAR_FUTURE)]
    if future.size and _ends_at_latest_record(delivery, parsed, read_practices(delivery, parsed, date_order)):
        return date_of(int(future.min()))
    return None


def write_patients(
    delivery: Delivery, parsed: ParsedExtract, settings: Settings, folder: Path, workers: Workers, today: date
) -> tuple[np.ndarray, list[str]]:
    """Write the shards. Return the tally of outcomes, and warnings."""
    shards = settings.shards or -(-parsed.rows("events", "prescriptions") // ROWS_PER_SHARD)
    shards = max(shards, -(-parsed.rows("patients") // _MOST_PATIENTS_PER_SHARD))
    practices = read_practices(delivery, parsed, settings.date_order)
    task = _Task(parsed, practices, shards, folder, settings.first_year_days, delivery.format.has_periods)
    if _ends_at_latest_record(delivery, parsed, practices):
        finder = partial(_latest_records, task, day_number(today))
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
    return np.sum(tallies, axis=0), practices.warnings + warnings


def _ends_at_latest_record(delivery: Delivery, parsed: ParsedExtract, practices: Practices) -> bool:
    """Whether any follow-up does: that of a period which is still open, or of a practice with no last collection."""
    if delivery.format.has_periods:
        return any((parsed.days(entry) >= FAR_FUTURE).any() for entry in parsed.of("patients"))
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
    clear_placeholders(rows, oddities, task.has_periods)
    outcome = _outcomes(task, rows, persons)
    if task.has_periods:
        oddities["patients", _ENDLESS] += ((outcome == Outcome.NO_DATE) & (rows["registered"] >= 0)).sum()
    fill_details(rows, persons, task.rows("deaths", shard), oddities)
    listed = ~np.isin(outcome, [Outcome.UNKNOWN_PATIENT, Outcome.REPEATED_ROW])
    rows, accepted = rows[listed], outcome[listed] == Outcome.KEPT
    if task.has_periods:
        rows, accepted = _periods(rows, accepted, oddities)
    elif (twice := np.flatnonzero(rows["key"][1:] == rows["key"][:-1])).size:
        one, other = rows[twice[0] : twice[0] + 2]
        raise _ListedTwice(int(one["key"]), one["practice"] != other["practice"])

    start = np.maximum(rows["registered"] + task.first_year, task.practices.quality[rows["practice"]])
    left = np.minimum(*(np.where(rows[role] >= 0, rows[role], LAST_DAY) for role in ("transferred", "died")))
    states_its_end = task.has_periods & (rows["transferred"] < LAST_DAY)
    end = np.where(states_its_end, left, np.minimum(left, task.practices.collected[rows["practice"]]))
    columns = {
        "key": rows["key"],
        "start": np.where(accepted, start, 0).astype(np.int32),
        "end": np.where(accepted, end, -1).astype(np.int32),
        "accepted": accepted,
        "birth_year": rows["born"].astype(np.int16),
        "sex": rows["sex"].astype(np.int8),
        "death": rows["died"].clip(min=NO_DATE).astype(np.int32),
    }
    write_shard(shard_path(task.folder, shard), columns)
    oddities["patients", _BACKWARDS] += (accepted & (left < rows["registered"])).sum()
    return np.bincount(outcome, minlength=len(Outcome)), oddities


def _periods(rows: np.ndarray, accepted: np.ndarray, oddities: Oddities) -> tuple[np.ndarray, np.ndarray]:
    """The valid periods, joined, and one row for each person who has none; and which is which."""
    joined = joined_periods(rows[accepted], oddities)
    others = rows[~np.isin(rows["key"], joined["key"])]
    rows = np.concatenate([joined, others[np.unique(others["key"], return_index=True)[1]]])
    order = np.argsort(rows["key"], kind="stable")
    return rows[order], order < len(joined)


def _outcomes(task: _Task, rows: np.ndarray, persons: np.ndarray) -> np.ndarray:
    """Later rules overrule earlier ones."""
    outcome = np.full(len(rows), Outcome.KEPT)
    outcome[(rows["transferred"] == UNREADABLE) | (rows["died"] == UNREADABLE)] = Outcome.UNREADABLE_DATE
    outcome[task.has_periods & (rows["transferred"] == NO_DATE)] = Outcome.NO_DATE
    outcome = np.where(rows["registered"] < 0, -rows["registered"], outcome)
    outcome[task.practices.is_merged[rows["practice"]]] = Outcome.MERGED_PRACTICE
    compared = rows[["key", "practice", *DATES]]
    outcome[1:][compared[1:] == compared[:-1]] = Outcome.REPEATED_ROW
    outcome[rows["key"] == NO_PATIENT] = Outcome.UNKNOWN_PATIENT
    if task.parsed.of("persons"):
        outcome[~np.isin(rows["key"], persons["key"])] = Outcome.UNKNOWN_PATIENT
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
