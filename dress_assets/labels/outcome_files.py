"""Reading the files in `outcomes/`, each a code list. What the codes mean is settled in `vocabulary.outcomes`."""

import unicodedata
from collections.abc import Sequence
from pathlib import Path

from dress_assets.extracts.text.delimited import LARGEST_SMALL_TABLE
from dress_assets.labels.code_lists.atlas import concept_set, is_json
from dress_assets.labels.code_lists.code_columns import CodeColumns
from dress_assets.labels.code_lists.marks import Marks
from dress_assets.labels.code_lists.tables import Table, table_in, text_rows
from dress_assets.labels.label_file import is_blank
from dress_assets.labels.workbooks import is_workbook, read_sheets
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.code_index import CodeIndex
from dress_assets.vocabulary.code_kinds import key_of
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.outcomes import CodeList, ListedCode, Outcomes, outcomes_of

MOST_OUTCOMES = 1_000

_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".json")


def read_outcomes(files: Sequence[Path], vocabulary: Vocabulary) -> Outcomes:
    """`files` is all that the user has put in outcomes/."""
    lists, warnings, index = dict[str, CodeList](), [], CodeIndex(vocabulary)
    if len(files) > MOST_OUTCOMES:
        raise DressError(f"outcomes/ holds over {MOST_OUTCOMES:,} files, which is the limit. Move some away.")
    for path in files:
        file = f"outcomes/{path.name}"
        if not (path.is_file() and path.suffix.lower() in _ENDINGS):
            warnings.append(f"{file} was not read. Save each code list as outcomes/<name>.csv.")
            continue
        read, told = _read(path, file, index)
        if (other := lists.setdefault(read.name.lower(), read)).file != file:
            raise DressError(f"{other.file} and {file} are both the outcome {read.name!r}. Rename one.")
        warnings += [f"{file}: {warning}" for warning in told]
    outcomes = outcomes_of(list(lists.values()), index)
    return outcomes._replace(warnings=warnings + outcomes.warnings)


def _read(path: Path, file: str, index: CodeIndex) -> tuple[CodeList, list[str]]:
    name = unicodedata.normalize("NFC", path.stem).strip()
    if path.stat().st_size > LARGEST_SMALL_TABLE:
        raise DressError(f"{file} is over {LARGEST_SMALL_TABLE >> 20} MiB. Is it the right file?")
    if is_blank(path.read_bytes()):
        raise DressError(f"{file} is empty. List the outcome's codes in it, or move it away.")
    if is_workbook(path):
        return _first_sheet_with_codes(path, name, file, index)
    return _code_list(concept_set(path, file) if is_json(path) else table_in(text_rows(path), file), name, file, index)


def _first_sheet_with_codes(path: Path, name: str, file: str, index: CodeIndex) -> tuple[CodeList, list[str]]:
    sheets, faults = read_sheets(path), []
    for title, rows in sheets.items():
        table = table_in(rows, file)
        try:
            CodeColumns(table, index, file).cells()
        except DressError as fault:
            faults.append(fault)
            continue
        read, told = _code_list(table, name, file, index)
        others = ", ".join(repr(other) for other in sheets if other != title)
        return read, told + [f"only the sheet {title!r} was read, and not {others}."] * bool(others)
    raise faults[0] if faults else DressError(f"{file} is empty. List the outcome's codes in it, or move it away.")


def _code_list(table: Table, name: str, file: str, index: CodeIndex) -> tuple[CodeList, list[str]]:
    codes = CodeColumns(table, index, file)
    found = codes.cells()
    for header, column in zip(table.header, table.columns, strict=True):
        if key_of(header) in ("conceptsetid", "codesetid") and len(set(filter(None, column))) > 1:
            raise DressError(f"{file} holds several concept sets, but a file is one outcome. Split it.")
    marks = Marks(table, codes.places, file)
    rows = [
        ListedCode(
            table.lines[row],
            [cell._replace(written=cell.written.removeprefix("!")) for cell in cells],
            marks.excluded[row] or any(cell.written.startswith("!") for cell in cells),
            marks.descendants[row] or marks.is_definition,
        )
        for row, cells in enumerate(found)
        if cells and not marks.unticked[row]
    ]
    if not marks.is_definition:
        rows.sort(key=lambda row: row.excluded)
    return CodeList(name, file, rows, table.unit), codes.warnings + marks.warnings
