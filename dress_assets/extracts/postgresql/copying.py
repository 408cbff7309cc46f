"""Bringing the needed columns of a server's tables into a folder, whole or not at all."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from datetime import datetime
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from dress_assets.extracts.postgresql.asking import now_asked, request_of, wanted_layouts
from dress_assets.extracts.postgresql.choosing import Choice, choose_tables
from dress_assets.extracts.postgresql.connection import connect
from dress_assets.extracts.postgresql.copies import CopiedTable, Copy
from dress_assets.extracts.postgresql.snapshot import Snapshot
from dress_assets.extracts.sources.typed_columns import simplified
from dress_assets.extracts.text.interning import mix, words_of
from dress_assets.files import FileStamp, hash_value
from dress_assets.study.settings import Settings
from dress_assets.workers import Progress, no_progress

_ENDING = ".copied"


def copy_tables(
    address: str,
    settings: Settings,
    folder: Path,
    now: datetime,
    progress: Progress = no_progress,
    say: Callable[[str], None] = print,
) -> None:
    """Make the folder a delivery. A table whose rows are the same as before keeps its file, and so its identity."""
    folder.mkdir(parents=True, exist_ok=True)
    old = Copy.in_folder(folder)
    whole = {table.file: table.stamp for table in old.whole_tables(folder)} if old else {}
    try:
        with connect(address) as server:
            schemas = settings.cdm_schema, settings.vocabulary_schema
            choices, warnings = choose_tables(server, wanted_layouts(settings), *schemas)
            snapshot, copied = Snapshot(server, choices, say), []
            for choice in choices:
                with closing(snapshot.rows(choice)) as rows:
                    copied.append(_copy(choice, _watched(rows, choice, progress), folder, whole))
        request = request_of(server.name, settings, now_asked())
        Copy(request, now.isoformat(), copied, now_asked(), warnings + snapshot.warnings).save(folder)
    finally:
        _remove_unlisted(folder)


def _watched(batches: Iterator[pa.RecordBatch], choice: Choice, progress: Progress) -> Iterator[pa.RecordBatch]:
    work, done = f"Reading {choice.relation}", 0
    for rows in batches:
        progress(work, done, max(choice.relation.rows, done + len(rows)))
        done += len(rows)
        yield rows
    progress(work, done or 1, done or 1)


def _copy(choice: Choice, batches: Iterator[pa.RecordBatch], folder: Path, whole: dict[str, FileStamp]) -> CopiedTable:
    """One batch is written while the next arrives, so that the server need not wait."""
    scratch = folder / f"new{_ENDING}"
    with ExitStack() as files, ThreadPoolExecutor(1) as thread:
        writer = _Writer(scratch, str(choice.relation), files)
        writing = thread.submit(lambda: None)
        for rows in batches:
            writing.result()
            writing = thread.submit(writer.write, rows)
        writing.result()
        if not writer.rows:
            writer.write(pa.record_batch({name: pa.array([], pa.string()) for name in choice.columns}))
    file = hash_value([str(choice.relation), choice.columns, writer.rows, writer.sums.tolist()]) + _ENDING
    stamp = whole.get(file) or FileStamp.of(scratch.replace(folder / file))
    return CopiedTable(str(choice.relation), choice.known_as, choice.header, file, stamp)


class _Writer:
    """Writes Parquet, and sums a hash of each row: the sums do not depend on the order of the rows."""

    def __init__(self, path: Path, table: str, files: ExitStack) -> None:
        self.rows, self.sums = 0, np.zeros(2, np.uint64)
        self._path, self._table, self._files = path, table, files
        self._parquet: pq.ParquetWriter | None = None

    def write(self, rows: pa.RecordBatch) -> None:
        rows = pa.record_batch({name: simplified(rows[name], self._table, name) for name in rows.schema.names})
        if self._parquet is None:
            packed = {field.name: "DELTA_BINARY_PACKED" for field in rows.schema if field.type != pa.string()}
            options = {"use_dictionary": False, "write_statistics": False, "write_page_checksum": True}
            self._parquet = self._files.enter_context(
                pq.ParquetWriter(self._path, rows.schema, compression="lz4", column_encoding=packed, **options)
            )
        self._parquet.write_batch(rows)
        hashes = np.ones(len(rows), np.uint64)
        for column in rows.columns:
            hashes = mix(hashes + words_of(column))
        self.sums += np.array([hashes.sum(), (hashes * hashes).sum()])
        self.rows += len(rows)


def _remove_unlisted(folder: Path) -> None:
    """Tables that have been replaced, and those of a reading that failed."""
    copy = Copy.in_folder(folder)
    for path in set(folder.glob(f"*{_ENDING}")) - {folder / table.file for table in (copy.tables if copy else [])}:
        path.unlink()
