"""What every place that holds a table must do: say its name and identity, and yield the table as batches."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from dress_assets.extracts.text.batches import Batch, Span
from dress_assets.extracts.unpacking import File, plain_name


@dataclass(frozen=True)
class Expected:
    """What the format says of a table. Text needs it to find its header and its fields."""

    columns: Sequence[Sequence[str]]
    """For each column that must be there, the names that it may have."""
    widths: Mapping[str, int] = field(default_factory=dict)
    is_about_patients: bool = False


@dataclass(frozen=True)
class Table(ABC):
    """An opened source. It holds no handle, so it can be sent to a worker."""

    header: Sequence[str]
    """The columns' names, trimmed and in lower case."""

    row_word = "row"
    """What a message calls the place of a row."""

    def spans(self, size: int) -> list[Span | None]:
        """Stretches, each about as much work as `size` bytes of text, that can be read apart. None is the whole."""
        return [None]

    @abstractmethod
    def batches(self, columns: Mapping[str, str], span: Span | None = None) -> Iterator[Batch]:
        """Stream the columns, given as `{our name: name in the header}`. No batch is empty."""


@dataclass(frozen=True)
class Source(ABC):
    name: str
    """What the user would call it: its place inside the delivery."""
    size: int
    """In bytes, as it is stored."""

    @property
    def plain_name(self) -> PurePosixPath:
        """What formats match their patterns against."""
        return plain_name(self.name)

    @property
    def why_unread(self) -> str:
        """For a kind of table that we know but cannot read, a sentence that says so and gives the cure."""
        return ""

    @property
    def warnings(self) -> Sequence[str]:
        """What may be missing from it, for reasons that its rows do not show."""
        return ()

    @property
    def known_by(self) -> list[Path]:
        """The files on disk whose hashes `identity` asks for."""
        return []

    @abstractmethod
    def identity(self, of_file: Callable[[Path], str]) -> str:
        """A text that changes whenever the content does. `of_file` gives such a text for a file on disk."""

    @abstractmethod
    def open(self, expected: Expected) -> Table: ...


@dataclass(frozen=True)
class FileSource(Source):
    """A source that lies in a file, and changes when that does."""

    file: File

    @property
    def known_by(self) -> list[Path]:
        return [self.file.path]

    def identity(self, of_file: Callable[[Path], str]) -> str:
        try:
            return " ".join(map(of_file, self.known_by))
        except OSError as fault:
            raise self.file.unreadable(fault) from None
