"""A Parquet file."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise

import pyarrow as pa
import pyarrow.parquet as pq

from dress_assets.extracts.sources.source import Expected, FileSource, Source, Table
from dress_assets.extracts.sources.typed_columns import BATCH_ROWS, header_of, spellings, typed_batches
from dress_assets.extracts.text.batches import Batch, Span
from dress_assets.extracts.unpacking import File
from dress_assets.study.errors import DressError

_TEXT_BYTES_PER_ROW = 32


def take(files: list[File]) -> tuple[list[Source], list[File]]:
    found: list[Source] = [ParquetSource(file.name, file.size, file) for file in files if file.suffix == ".parquet"]
    return found, [file for file in files if file.suffix != ".parquet"]


@dataclass(frozen=True)
class ParquetSource(FileSource):
    def open(self, expected: Expected) -> Table:
        with _opened(self.file) as parquet:
            rows = [parquet.metadata.row_group(group).num_rows for group in range(parquet.num_row_groups)]
            return _ParquetTable(header_of(parquet.schema_arrow.names), self.file, rows)


@dataclass(frozen=True)
class _ParquetTable(Table):
    file: File
    group_rows: Sequence[int]

    def spans(self, size: int) -> list[Span | None]:
        """Stretches of row groups."""
        cuts, rows = [0], 0
        for group, count in enumerate(self.group_rows):
            if rows * _TEXT_BYTES_PER_ROW >= size:
                cuts.append(group)
                rows = 0
            rows += count
        return list(pairwise([*cuts, len(self.group_rows)])) if len(cuts) > 1 and self.file.is_plain else [None]

    def batches(self, columns: Mapping[str, str], span: Span | None = None) -> Iterator[Batch]:
        groups = range(*span or (0, len(self.group_rows)))
        with _opened(self.file) as parquet:
            spelt = spellings(self.file.name, parquet.schema_arrow.names, columns)
            rows = parquet.iter_batches(BATCH_ROWS, list(groups), sorted(set(spelt.values())), use_threads=False)
            yield from typed_batches(self.file.name, rows, spelt, 1 + sum(self.group_rows[: groups.start]))


@contextmanager
def _opened(file: File) -> Iterator[pq.ParquetFile]:
    with file.open() as stream:
        try:
            yield pq.ParquetFile(
                stream,
                pre_buffer=False,
                buffer_size=1 << 20,
                page_checksum_verification=True,
                coerce_int96_timestamp_unit="us",  # Spark's times; as nanoseconds, the year 9999 would wrap round
            )
        except (pa.ArrowException, OSError, UnicodeError):
            raise DressError(f"{file.name} is cut short, damaged or not Parquet. Copy it again.") from None
