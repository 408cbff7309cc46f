"""The clean tables on disk: Parquet shards of whole patients, with the same patients in each table's shard.

    patients            key, start, end, accepted, birth_year, sex, death, practice     one row per period, in order
    medical             patient, day, code      events in follow-up, sorted by all three; no row is repeated
    medical/history     patient, day, code      the same, for events before a patient's follow-up or in its gaps
    therapy             patient, day, code      the same, with a product as the code, on any day; and `days_supply`

`patient` is the rank of the patient's key within the shard, and `day` counts from 1800-01-01. An event's `code` is a
row of the vocabulary's `recorded`, so it tells the term and the result too. Beside a shard of
records lies an index of each patient's first row, which spares the passes reading that column.
`days_supply` is 0 where the record does not tell. The product's usual days, which take all shards to find, lie in a
file of their own, and `CleanTables.read` fills them in.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from dress_assets.extracts.text.dates import date_of
from dress_assets.files import replacing

_INDEX = "<i8"  # bare numbers: `np.load` parses its header with `ast`, which can crash in threads on Python 3.11
_USUAL_DAYS = "usual_days.int16"


class Patients(NamedTuple):
    keys: np.ndarray
    accepted: np.ndarray
    first_period: np.ndarray
    """Patient i's periods are those from `first_period[i]` up to `first_period[i + 1]`."""
    start: np.ndarray
    end: np.ndarray
    """A period that ends before it starts is empty. A patient's other periods never touch."""
    birth_year: np.ndarray
    """One per patient, like the next two. 0 if it is not known."""
    sex: np.ndarray
    """0 if it is not known, 1 for male and 2 for female."""
    death: np.ndarray
    """Its day, or -1. Follow-up may have ended before it."""


class Records(NamedTuple):
    first_row: np.ndarray
    """Patient i's rows are those from `first_row[i]` up to `first_row[i + 1]`."""
    day: np.ndarray
    code: np.ndarray

    def of(self, first: int, stop: int) -> "Records":
        """Those of some patients who stand together."""
        rows = self.first_row[first : stop + 1]
        return Records(rows - rows[0], self.day[rows[0] : rows[-1]], self.code[rows[0] : rows[-1]])


def shard_path(folder: Path, shard: int) -> Path:
    return folder / f"{shard:04}.parquet"


def history_path(medical: Path, shard: int) -> Path:
    return medical / "history" / f"history-{shard:04}.parquet"


def shard_count(folder: Path) -> int:
    return len(list(folder.glob("[0-9]*.parquet")))


def write_shard(path: Path, columns: Mapping[str, np.ndarray]) -> None:
    fields = [pa.field(name, pa.from_numpy_dtype(column.dtype), nullable=False) for name, column in columns.items()]
    table = pa.table(dict(columns), pa.schema(fields))
    # Small numbers pack well once their high bytes stand together, and this is the quickest packing to read back.
    packed = {name: "BYTE_STREAM_SPLIT" for name in ("patient", "day", "code") if name in columns}
    with replacing(path) as scratch:
        pq.write_table(
            table,
            scratch,
            row_group_size=max(len(table), 1),
            use_dictionary=False,
            column_encoding=packed or None,
            compression="lz4",
            write_statistics=["day"] if "day" in columns else False,
            write_batch_size=1 << 14,
        )


def write_records(path: Path, patient: np.ndarray, records: Records, **more: np.ndarray) -> None:
    write_shard(path, {"patient": patient, "day": records.day, "code": records.code, **more})
    with replacing(path.with_suffix(".index")) as scratch:
        scratch.write_bytes(records.first_row.astype(_INDEX).tobytes())


def write_usual_days(therapy: Path, by_product: np.ndarray) -> None:
    with replacing(therapy / _USUAL_DAYS) as scratch:
        scratch.write_bytes(by_product.astype("<i2").tobytes())


def _read(path: Path, wanted: list[str] | None = None) -> dict[str, np.ndarray]:
    with pq.ParquetFile(path, pre_buffer=False, memory_map=True) as file:
        table = file.read(wanted, use_threads=False)
    columns = {name: table[name].to_numpy() for name in table.column_names}
    for column in columns.values():
        column.flags.writeable = False  # always, so that one compiled version of each loop serves
    return columns


def read_patients(folder: Path, shard: int) -> Patients:
    columns = _read(shard_path(folder, shard), ["key", "start", "end", "accepted", "birth_year", "sex", "death"])
    keys, firsts = np.unique(columns["key"], return_index=True)
    first_period = np.append(firsts, len(columns["key"]))
    details = (columns[name][firsts] for name in ("birth_year", "sex", "death"))
    return Patients(keys, columns["accepted"][firsts], first_period, columns["start"], columns["end"], *details)


def read_records(path: Path) -> Records:
    return Records(np.fromfile(path.with_suffix(".index"), _INDEX), **_read(path, ["day", "code"]))


def period_of(folder: Path) -> tuple[date, date]:
    """The first and the last day of a table of records, from its shards' footers."""
    groups = (pq.read_metadata(shard_path(folder, shard)) for shard in range(shard_count(folder)))
    days = [each.row_group(0).column(1).statistics for each in groups if each.num_rows]
    return date_of(min(each.min for each in days)), date_of(max(each.max for each in days))


def patients_in(folder: Path) -> int:
    """How many patients have any follow-up."""
    shards = (_read(shard_path(folder, shard), ["key", "start", "end"]) for shard in range(shard_count(folder)))
    return sum(len(np.unique(each["key"][each["start"] <= each["end"]])) for each in shards)


class Shard(NamedTuple):
    patients: Patients
    events: Records
    prescriptions: Records
    history: Records
    """Events outside follow-up and before its last day. They only make a later record not the first."""
    starts: Records
    """The first days of episodes, with the ingredient as the code."""
    days_supply: np.ndarray | None = None
    """One per prescription, and at least 1. Like the next, it is read only if it is asked for."""
    practice: np.ndarray | None = None
    """One per patient: a number that is the same in every shard. 0 if it is not known."""

    def parts(self, parts: int) -> Iterator["Shard"]:
        """Its patients as smaller shards, each with about as many events."""
        patients, events = len(self.patients.keys), self.events.first_row
        cuts = events.searchsorted(np.arange(1, parts) * events[-1] // parts)
        for first, stop in pairwise([0, *np.setdiff1d(cuts, [0, patients]).tolist(), patients]):
            periods, prescribed = self.patients.first_period[first : stop + 1], self.prescriptions.first_row
            start, end = (each[periods[0] : periods[-1]] for each in (self.patients.start, self.patients.end))
            some = Patients(*(column[first:stop] for column in self.patients))
            yield Shard(
                some._replace(first_period=periods - periods[0], start=start, end=end),
                self.events.of(first, stop),
                self.prescriptions.of(first, stop),
                self.history.of(first, stop),
                self.starts.of(first, stop),
                None if self.days_supply is None else self.days_supply[prescribed[first] : prescribed[stop]],
                None if self.practice is None else self.practice[first:stop],
            )

    def up_to(self, last_day: int) -> "Shard":
        """As it was on that day."""

        def cut(records: Records) -> Records:
            seen = records.day <= last_day
            day, code = records.day[seen], records.code[seen]
            day.flags.writeable = code.flags.writeable = False
            return Records(np.append(0, seen.cumsum())[records.first_row], day, code)

        end, death = np.minimum(self.patients.end, last_day), self.patients.death
        end.flags.writeable = False
        patients = self.patients._replace(end=end, death=np.where(death <= last_day, death, -1))
        supply = None if self.days_supply is None else self.days_supply[self.prescriptions.day <= last_day]
        return Shard(
            patients,
            cut(self.events),
            cut(self.prescriptions),
            cut(self.history),
            cut(self.starts),
            supply,
            self.practice,
        )


@dataclass(frozen=True)
class CleanTables:
    """The folders of the three tables, and of the starts that are found from them."""

    patients: Path
    medical: Path
    therapy: Path
    starts: Path | None = None

    def __len__(self) -> int:
        return shard_count(self.patients)

    def read(self, shard: int, wanted: Collection[str] = ("events", "prescriptions")) -> Shard:
        """`wanted` are fields of `Shard`. History comes with the events, and a table that is not wanted is empty."""
        patients, therapy = read_patients(self.patients, shard), shard_path(self.therapy, shard)
        nothing = np.frombuffer(b"", np.int32)
        events = history = prescriptions = starts = Records(
            np.zeros(len(patients.keys) + 1, np.int64), nothing, nothing
        )
        days_supply = practice = None
        if "events" in wanted:
            events, history = map(read_records, (shard_path(self.medical, shard), history_path(self.medical, shard)))
        if "prescriptions" in wanted:
            prescriptions = read_records(therapy)
        if "starts" in wanted:
            assert self.starts, "these tables have no starts"
            starts = read_records(shard_path(self.starts, shard))
        if "days_supply" in wanted:
            own = _read(therapy, ["days_supply"])["days_supply"]
            days_supply = np.where(own, own, np.fromfile(self.therapy / _USUAL_DAYS, "<i2").take(prescriptions.code))
        if "practice" in wanted:
            practice = _read(shard_path(self.patients, shard), ["practice"])["practice"][patients.first_period[:-1]]
        return Shard(patients, events, prescriptions, history, starts, days_supply, practice)
