"""Which files in pages/ are a drug's, and which others look meant for it. Every command imports this: keep it light."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from dress_assets.labels.finding import letters, looks_meant_for, users_files

_ENDINGS = (".html", ".htm", ".xhtml", ".xml", ".json", ".txt")


class SavedPages(NamedTuple):
    paths: list[Path]
    passed_over: list[str]
    """A warning for each file that looks meant for the drug, and is neither read nor another drug's."""


def find_pages(folder: Path, slug: str, drugs: Callable[[], Iterable[str]] = list) -> SavedPages:
    """`<slug>` and `<slug>-*`, in any letter case. `drugs` gives the study's slugs, and is called only if need be.

    A file goes to the longest name that it starts with: `insulin-glargine.html` is not insulin's if the study has both.
    """
    files = users_files(sorted(path for path in folder.glob("*") if path.is_file()))
    paths = [path for path in files if path.suffix.lower() in _ENDINGS and _is_named_for(path, slug)]
    near = [path for path in files if path not in paths and looks_meant_for(Path(path.stem), letters(slug), not paths)]
    others = set(drugs()) - {slug} if near or any(path.stem.lower() != slug for path in paths) else set()
    longer = [other for other in others if len(other) > len(slug)]
    cure = f"Save it as HTML only, XML, JSON or plain text, and name it such as {slug}.html or {slug}-2.txt."
    return SavedPages(
        [path for path in paths if not any(_is_named_for(path, other) for other in longer)],
        [
            f"{folder.name}/{path.name} is not read. {cure}"
            for path in near
            if not any(_is_named_for(path, other) for other in (longer if _is_named_for(path, slug) else others))
        ],
    )


def _is_named_for(path: Path, slug: str) -> bool:
    """Where the slug has `_`, the file may have the hyphen or space of the drug's own name."""
    name = re.escape(slug).replace("_", "[^a-z0-9]")
    return re.fullmatch(rf"{name}(?:-.*|\.html?|\.xml|\.json|\.txt)?", path.stem.lower()) is not None
