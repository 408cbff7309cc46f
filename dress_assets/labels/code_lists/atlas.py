"""ATLAS's concept set expression, in JSON, as the table that ATLAS exports as CSV."""

import json
from pathlib import Path
from typing import Any

from dress_assets.labels.code_lists.tables import Table
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.code_kinds import key_of

_FIELDS = ("CONCEPT_ID", "CONCEPT_CODE", "VOCABULARY_ID", "isExcluded", "includeDescendants", "includeMapped")
_CURE = "Export the concept set's JSON from ATLAS again."


def is_json(path: Path) -> bool:
    """ATLAS shows the text to be copied, so it is saved under any ending."""
    with path.open("rb") as stream:
        start = stream.read(256).translate(None, b" \t\r\n\0\xef\xbb\xbf\xfe\xff")
    return path.suffix.lower() == ".json" or start.startswith((b'{"', b'[{"'))


def concept_set(path: Path, file: str) -> Table:
    content = path.read_bytes()
    try:
        try:
            items = _items(json.loads(content), file)
        except UnicodeDecodeError:
            items = _items(json.loads(content.decode("cp1252", "replace")), file)
    except json.JSONDecodeError as fault:
        raise DressError(f"{file}, line {fault.lineno}: the JSON is damaged or cut short. {_CURE}") from None
    except (RecursionError, ValueError):
        raise DressError(f"{file} is no concept set. {_CURE}") from None
    rows = [_fields(item) | _fields(_fields(item).get("concept")) for item in items]
    columns = [["" if (value := row.get(key_of(name))) is None else str(value) for row in rows] for name in _FIELDS]
    return Table(list(_FIELDS), list(range(1, len(rows) + 1)), [*columns], "item")


def _items(value: Any, file: str) -> list[Any]:
    """Of an expression, of a concept set that holds one, or of a cohort definition that holds one of those."""
    if isinstance(value, str):  # WebAPI nests JSON as text
        return _items(json.loads(value), file)
    if isinstance(value, list):
        if not any("expression" in _fields(each) for each in value):
            return value
        if len(value) > 1:
            raise DressError(f"{file} holds several concept sets, but a file is one outcome. Export each by itself.")
        return _items(value[0], file)
    for name in ("items", "expression", "conceptsets"):
        if name in _fields(value):
            return _items(_fields(value)[name], file)
    raise ValueError


def _fields(value: Any) -> dict[str, Any]:
    """By their names' keys, since tools write both `CONCEPT_ID` and `conceptId`."""
    return {key_of(name): each for name, each in value.items()} if isinstance(value, dict) else {}
