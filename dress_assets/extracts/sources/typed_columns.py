"""What Parquet and databases share: columns' names, and their many types brought down to the few of a batch."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.layouts import NUMBER_ROLES
from dress_assets.extracts.text.batches import Batch, as_text
from dress_assets.study.errors import DressError

BATCH_ROWS = 1 << 17


def quoted(*names: str) -> str:
    """A name in SQL, such as a schema and its table, whatever characters it has."""
    return ".".join('"' + name.replace('"', '""') + '"' for name in names)


def header_of(names: Iterable[str]) -> list[str]:
    return [name.strip().lower() for name in names]


def spellings(source: str, names: Sequence[str], columns: Mapping[str, str]) -> dict[str, str]:
    """Turn `{our name: name in the header}` into `{our name: name as the source spells it}`."""
    header = header_of(names)
    for name in columns.values():
        if header.count(name) > 1:
            raise DressError(f"{source} has two columns named {name!r}. Remove or rename one.")
    return {ours: names[header.index(name)] for ours, name in columns.items()}


def typed_batches(
    source: str, rows: Iterable[pa.RecordBatch], columns: Mapping[str, str], first_row: int = 1
) -> Iterator[Batch]:
    for some in rows:
        if len(some):
            found = {ours: simplified(some[name], source, name, ours) for ours, name in columns.items()}
            yield Batch(found, partial(range, first_row, first_row + len(some)))
        first_row += len(some)


def simplified(column: pa.Array, source: str, name: str, role: str = "") -> pa.Array:
    """Only a column of one of the `NUMBER_ROLES` may hold fractions. It becomes float64, or else text."""
    try:
        return _simplified(column, role in NUMBER_ROLES)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        raise DressError(
            f"{source}, column {name.lower()}: its values are neither text, dates nor exact whole numbers. "
            "Export the column as text."
        ) from None


def _simplified(column: pa.Array, is_measured: bool) -> pa.Array:
    if isinstance(column, pa.ExtensionArray) and column.type != pa.uuid():
        column = column.storage
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    kind = column.type
    if is_measured:
        is_number = pa.types.is_floating(kind) or pa.types.is_decimal(kind) or pa.types.is_integer(kind)
        return column.cast(pa.float64(), safe=False) if is_number else _valid_text(column)
    if pa.types.is_timestamp(kind):
        return column
    if pa.types.is_date(kind):
        return column.cast(pa.date32(), safe=False)
    if pa.types.is_floating(kind):
        numbers = pc.if_else(pc.is_nan(column), None, column).cast(pa.int64())
        numbers.cast(kind)  # Arrow refuses this beyond the range in which floats are exact
        return numbers
    if pa.types.is_decimal(kind) or pa.types.is_integer(kind):
        try:
            return column.cast(pa.int64())
        except pa.ArrowInvalid:  # too long, which text can hold; or a fraction, which this refuses
            column = column.cast(pa.decimal256(76, 0))
    return _valid_text(column)


def _valid_text(column: pa.Array) -> pa.StringArray:
    text = as_text(column)
    text.validate(full=True)
    return text
