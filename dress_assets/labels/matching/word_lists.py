"""Reads the word lists in `words/`.

A file is UTF-8 text. `[title]` begins a list, `#` begins a comment, and a line that ends in a comma or a colon goes on
in the next, if that is indented. It takes both, so that a stray comma or space cannot join two conditions.
"""

from pathlib import Path

from dress_assets.study.errors import DressError

FOLDER = Path(__file__).with_name("words")


class WordLists:
    """The lists of one file, by title, with the words as they are written."""

    def __init__(self, name: str, folder: Path = FOLDER) -> None:
        self._path = folder / f"{name}.txt"
        self._lists: dict[str, dict[int, str]] = {}
        lines, start = None, 0
        for number, written in enumerate(self._path.read_text("utf-8-sig", "replace").splitlines(), 1):
            if not (line := written.partition("#")[0].strip()):
                continue
            if "\ufffd" in line:
                raise self._fault(number, "Save the file as UTF-8.")
            if line.startswith("["):
                lines = self._lists.setdefault(line.strip("[]"), {})
            elif lines is None:
                raise self._fault(number, "Put the line under a list's [title], or begin it with #.")
            elif written[0].isspace() and lines.get(start, "").endswith((",", ":")):
                lines[start] += f" {line}"
            else:
                lines[start := number] = line

    def words(self, title: str) -> str:
        """A list of single words, with spaces between them."""
        return " ".join(self._list(title).values())

    def lines(self, title: str) -> list[list[str]]:
        """The names on each line."""
        return [names_of(line) for line in self._list(title).values()]

    def names(self, title: str) -> list[str]:
        return [name for names in self.lines(title) for name in names]

    def pairs(self, title: str) -> list[tuple[str, str]]:
        """What stands before each line's colon, and what after."""
        pairs = []
        for number, line in self._list(title).items():
            before, _, after = line.partition(":")
            if not before or not after or ":" in after:
                raise self._fault(
                    number, "Give the line one colon, with words on each side. To go on, indent the next."
                )
            pairs.append((before.strip(), after.strip()))
        return pairs

    def _list(self, title: str) -> dict[int, str]:
        if not self._lists.get(title):
            raise DressError(f"{self._path} has no lines under [{title}]. Put that list back.")
        return self._lists[title]

    def _fault(self, number: int, cure: str) -> DressError:
        return DressError(f"{self._path}, line {number}, cannot be read. {cure}")


def names_of(line: str) -> list[str]:
    """The names that commas divide."""
    return [name for written in line.split(",") if (name := written.strip())]
