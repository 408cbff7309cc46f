"""A file of text, delimited or of fixed widths. Any file that no other kind of source takes is tried as one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from dress_assets.extracts.sources.source import Expected, FileSource, Source, Table
from dress_assets.extracts.text.batches import Batch, Span
from dress_assets.extracts.text.chunks import TextFile
from dress_assets.extracts.text.delimited import read_delimited
from dress_assets.extracts.text.dialects import sniff
from dress_assets.extracts.text.encodings import other_kind
from dress_assets.extracts.text.fixed_width import read_fixed_width
from dress_assets.extracts.unpacking import File


def take(files: list[File]) -> tuple[list[Source], list[File]]:
    return [TextSource(file.name, file.size, file) for file in files], []


@dataclass(frozen=True)
class TextSource(FileSource):
    @property
    def why_unread(self) -> str:
        return other_kind(self.file)

    def open(self, expected: Expected) -> Table:
        may_be_fixed = self.file.suffix not in (".csv", ".tsv")
        dialect = sniff(self.file, expected.columns, expected.widths if may_be_fixed else None)
        return _TextTable(dialect.header, TextFile(self.file, dialect), expected.is_about_patients)


@dataclass(frozen=True)
class _TextTable(Table):
    text: TextFile
    is_about_patients: bool

    row_word = "line"

    def spans(self, size: int) -> list[Span | None]:
        return self.text.spans(size)

    def batches(self, columns: Mapping[str, str], span: Span | None = None) -> Iterator[Batch]:
        if self.text.dialect.delimiter:
            return read_delimited(self.text, columns, span, uniform_ends=self.is_about_patients)
        return read_fixed_width(
            self.text, columns, span, ragged=self.text.dialect.is_ruled or not self.is_about_patients
        )
