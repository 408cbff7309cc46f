"""Each patient's practice, and the practice's dates."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from dress_assets.extracts.delivery import Delivery
from dress_assets.extracts.parsing.date_order import DateColumn
from dress_assets.extracts.parsing.date_styles import settle_styles
from dress_assets.extracts.parsing.index import ParsedExtract
from dress_assets.extracts.sources.table_files import read_lookup
from dress_assets.extracts.text.batches import EMPTY_WORDS
from dress_assets.extracts.text.date_columns import DateReader, DateStyle
from dress_assets.extracts.text.dates import NO_DATE, Rounding
from dress_assets.extracts.text.placeholder_dates import without_placeholders
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.numbers import whole_number

_ROLES: dict[str, Rounding] = {"quality": "latest", "collected": "earliest"}


@dataclass(frozen=True)
class Practices:
    numbers: list[np.ndarray]
    """For each part of the patient table, what turns its own numbers for practices into rows of these arrays."""
    quality: np.ndarray
    collected: np.ndarray
    """`NO_DATE` where the records must tell."""
    is_merged: np.ndarray
    ranks: np.ndarray
    """What the shards call each: its place among the names, from 1. It is 0 for the patients with no known practice."""
    sites: list[np.ndarray]
    """For each part of the table of persons, what turns its own numbers for care sites into such ranks."""
    warnings: list[str]


def read_practices(delivery: Delivery, parsed: ParsedExtract, date_order: str) -> Practices:
    listed, assumed = list_practices(delivery, date_order, parsed.time_zone)
    parts = [parsed.values(entry).to_pydict() for entry in parsed.of("patients")]
    patients: Counter[str] = Counter()
    for part in parts:
        for value, rows in zip(part["value"], part["rows"], strict=True):
            patients[value] += rows
    if any(entry.names_practices for entry in parsed.of("patients")):
        practice_of = {value: whole_number(value) for value in patients}
    else:
        practice_of = delivery.format.practices_of(patients, listed)
    rows = {name: row for row, name in enumerate(sorted(set(practice_of.values())))}
    dates = without_placeholders(
        np.array([listed.get(name, (NO_DATE, NO_DATE)) for name in rows], np.int32), parsed.shifted
    )
    merged = delivery.format.merged_practices
    known = listed.keys() | merged
    lacking = sum(count for value, count in patients.items() if practice_of[value] not in known)
    warnings = []
    if assumed and (others := [entry.file for entry in parsed.entries if entry.month_first]):
        warnings.append(
            f"{assumed[0]}: its dates were read with the day first, as the format has them, though {others[0]} has "
            'the month first. If they do too, set date_order = "month_first" in dress.toml.'
        )
    if lacking and delivery.has("practices"):
        warnings.append(
            f"The practice table lacks the practice of {lacking:,} patient(s). "
            "Their follow-up ends at its latest record, and has no quality date."
        )
    numbers = [np.array([rows[practice_of[value]] for value in part["value"]], np.int32) for part in parts]
    is_merged, persons = np.array([name in merged for name in rows]), map(parsed.values, parsed.of("persons"))
    sites = _ranks([[whole_number(site) for site in part["value"].to_pylist()] for part in persons], none="0")
    return Practices(numbers, dates[:, 0], dates[:, 1], is_merged, _ranks([list(rows)])[0], sites, warnings)


def _ranks(parts: list[list[str]], none: str = "") -> list[np.ndarray]:
    empty = {none.lower(), *map(str.lower, EMPTY_WORDS)}
    names = sorted({name for part in parts for name in part if name.lower() not in empty})
    rank_of = {name: rank for rank, name in enumerate(names, start=1)}
    return [np.array([rank_of.get(name, 0) for name in part], np.int32) for part in parts]


def list_practices(delivery: Delivery, date_order: str, time_zone: str) -> tuple[dict[str, tuple[int, ...]], list[str]]:
    """Each practice's quality date and last collection; and the files whose order of day and month is assumed."""
    listed: dict[str, tuple[int, ...]] = {}
    assumed = []
    for file in delivery.files("practices"):
        table = read_lookup([file], ["practice", *_ROLES])
        texts = {role: pa.array(table[role].tolist(), pa.string()) for role in _ROLES if role in file.columns}
        readers = {role: DateReader(DateStyle(zone=time_zone)) for role in texts}
        for role, reader in readers.items():
            reader.read(texts[role])
        columns = [DateColumn(file, role, reader.evidence) for role, reader in readers.items()]
        is_doubtful = any("either" in each.evidence for each in columns) and not any(each.proven() for each in columns)
        if date_order == "auto" and is_doubtful:
            assumed.append(file.source.name)
        days = dict.fromkeys(_ROLES, [NO_DATE] * len(table))
        for role, style in zip(texts, settle_styles(columns, date_order, time_zone)[0], strict=True):
            days[role] = DateReader(style, _ROLES[role]).read(texts[role]).tolist()
            if min(days[role], default=0) < NO_DATE:
                place = file.place_of(role, table[role][int(np.argmin(days[role]))])
                raise DressError(f"{place}: this is no date that we can read. Write it as dd/mm/yyyy.")
        for name, dates in zip(table["practice"], zip(*days.values(), strict=True), strict=True):
            if listed.setdefault(whole_number(name.lower()), dates) != dates:
                place = file.place_of("practice", name)
                raise DressError(f"{place}: this practice is listed twice, with different dates. Keep the right row.")
    return listed, assumed
