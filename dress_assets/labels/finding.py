"""Which file in labels/ is a drug's, and which others look meant for it. Every command imports this: keep it light."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

from dress_assets.study.errors import DressError

_ENDINGS = re.compile(r"(\.csv|\.xlsx|\.tsv)(\.csv|\.xlsx|\.txt)?$")
"""Windows hides endings, so Notepad's `naproxen.csv` is often `naproxen.csv.txt`."""
_LEFT_BY_AN_EDITOR = re.compile(r"^[.~#]|(~|\.bak|\.tmp|\.swp|\.orig)$")


def find_label_file(folder: Path, slug: str) -> Path | None:
    """`<slug>.csv` or `<slug>.xlsx` in any letter case; failing those, a name that can only mean the same."""
    files = sorted(folder.glob("*"))
    found = [path for path in files if path.name.lower() in (f"{slug}.csv", f"{slug}.xlsx")] or [
        path for path in users_files(files) if _ENDINGS.search(path.name.lower()) and _drug_of(path) == letters(slug)
    ]
    if len(found) > 1:
        raise DressError(
            f"{folder} has more than one label file for {slug}: {' and '.join(path.name for path in found)}. "
            "Keep one, and move the other away."
        )
    return found[0] if found else None


def unread_files(folder: Path, slug: str, other_drugs: Iterable[str] = ()) -> list[str]:
    """A warning for each file that looks meant for this drug, and is neither read nor another drug's."""
    path, name = find_label_file(folder, slug), letters(slug)
    others = {letters(other) for other in other_drugs} - {name}
    cure = f"Move its rows into {path.name}, or move it away." if path else f"Save it as CSV, named {slug}.csv."
    return [
        f"{folder.name}/{file.name} is not read. {cure}"
        for file in users_files(sorted(folder.glob("*")))
        if file != path and _drug_of(file) not in others and looks_meant_for(file, name, may_be_misspelt=not path)
    ]


def users_files(paths: Iterable[Path]) -> list[Path]:
    """Without hidden files, and the locks and backups that editors leave."""
    return [path for path in paths if not _LEFT_BY_AN_EDITOR.search(path.name.lower())]


def looks_meant_for(file: Path, name: str, may_be_misspelt: bool) -> bool:
    """`naproxen.xls`, `naproxen (1).csv` and `labels naproxen.csv` do; so may `naproxin.csv`."""
    words = re.findall(r"[a-z]+|\d+", file.name.lower())
    runs = {"".join(words[start:end]) for start in range(len(words)) for end in range(start + 1, len(words) + 1)}
    return name in runs or (may_be_misspelt and bool(get_close_matches(name, [_drug_of(file)], cutoff=0.86)))


def _drug_of(path: Path) -> str:
    return letters(_ENDINGS.sub("", path.name.lower()))


def letters(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", text.lower())
