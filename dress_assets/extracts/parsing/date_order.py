"""Settling whether 01/02/2010 is in January or February, from whole columns and never row by row."""

from collections.abc import Mapping
from dataclasses import dataclass

from dress_assets.extracts.sources.table_files import TableFile
from dress_assets.study.errors import DressError

_CURE = 'Set date_order = "day_first" or "month_first" in dress.toml, or write the dates as YYYY-MM-DD.'


@dataclass(frozen=True)
class DateColumn:
    file: TableFile
    role: str
    evidence: Mapping[str, str]
    """What a `DateReader` saw in it."""

    def proven(self) -> set[str]:
        return self.evidence.keys() & {"day_first", "month_first"}


def is_month_first(column: DateColumn, table: list[DateColumn], setting: str) -> bool:
    """The column decides; else the other date columns and files of its table; else the format."""
    if not column.proven() and "either" not in column.evidence:
        return False
    if setting != "auto":
        return _as_told(column, setting)
    if len(column.proven()) > 1:
        raise DressError(
            f"{column.file.place_of(column.role, column.evidence['month_first'])}: this date has its month first, "
            f"but {column.file.place_of(column.role, column.evidence['day_first'])} has its day first. "
            f"A spreadsheet may have changed some dates: export the file again. If one is a slip: {_CURE}"
        )
    proven = column.proven() or {order for other in table for order in other.proven()}
    if len(proven) == 1:
        return proven == {"month_first"}
    if proven or not column.file.layout.day_first:
        raise DressError(
            f"{column.file.place(None, column.role)}: every date could have its day or its month first. {_CURE}"
        )
    return False


def _as_told(column: DateColumn, setting: str) -> bool:
    """A column that only makes sense the other way round is read so: the setting is for doubtful ones."""
    return column.proven() == {"month_first"} if len(column.proven()) == 1 else setting == "month_first"
