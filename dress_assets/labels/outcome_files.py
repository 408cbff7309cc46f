"""Reading `outcomes/<name>.csv`: a plain list of codes, or one from OpenCodelists, the HDR UK library, ATLAS or CPRD.

The layouts differ in the column that holds the code, and in how a row names its coding system and leaves codes out.
What the codes mean is settled in `vocabulary.outcomes`.
"""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import get_args

import pandas as pd

from dress_assets.extracts.text.delimited import read_small_table, sniff_dialect
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.outcomes import CodeList, Kind, ListedCode, Outcomes, outcomes_of

MOST_OUTCOMES = 1_000

_ENDINGS = (".csv", ".tsv", ".txt")
_CODE_COLUMNS: dict[str, Kind] = {  # of those that suit the extract, the first is read
    "code": "code",
    "medcodeid": "medcodeid",
    "readcode|cleansedreadcode|read2|readv2|read2code|readv2code|ctv3id|ctv3code": "readcode",
    "medcode": "medcode",
    "conceptid": "conceptid",
    "snomedctconceptid|snomedconceptid|snomedctcode|snomedcode|snomedid|snomed|sctid": "snomed",
    "conceptcode|codes|id": "code",
    "icd10code|icdcode|icd10": "icd",
}
_SYSTEM, _SET = "codingsystem|vocabulary|vocabularyid|terminology", "conceptsetid|codesetid"
_FLAGS = "exclude|excluded|isexcluded", "isincluded|include", "descendants|includedescendants"
_YES, _NO = ("true", "t", "yes", "y", "1", "1.0", "x", "+"), ("false", "f", "no", "n", "0", "0.0", "-")


def read_outcomes(files: Sequence[Path], vocabulary: Vocabulary) -> Outcomes:
    """`files` is all that the user has put in outcomes/."""
    lists, warnings = dict[str, CodeList](), []
    if len(files) > MOST_OUTCOMES:
        raise DressError(f"outcomes/ holds over {MOST_OUTCOMES:,} files, which is the limit. Move some away.")
    for path in files:
        if not (path.is_file() and path.suffix.lower() in _ENDINGS):
            warnings.append(f"outcomes/{path.name} was not read. Save each code list as outcomes/<name>.csv.")
            continue
        read = _CodeListFile(path, vocabulary)
        if (other := lists.setdefault(read.name.lower(), read.code_list())).file != read.file:
            raise DressError(f"{other.file} and {read.file} are both the outcome {read.name!r}. Rename one.")
        warnings += read.warnings
    outcomes = outcomes_of(list(lists.values()), vocabulary)
    return outcomes._replace(warnings=warnings + outcomes.warnings)


class _CodeListFile:
    def __init__(self, path: Path, vocabulary: Vocabulary) -> None:
        self._path, self._system = path, vocabulary.system
        self._aliases = set(vocabulary.aliases["kind"].unique())
        self.name, self.file = unicodedata.normalize("NFC", path.stem).strip(), f"outcomes/{path.name}"
        self.warnings: list[str] = []

    def code_list(self) -> CodeList:
        column, kind = self._code_column()
        table = read_small_table(self._path, [column], [_SYSTEM, _SET, *_FLAGS])
        for unread in sorted(set(sniff_dialect(self._path, [column]).header) - set(table.attrs["columns"].values())):
            if near := difflib.get_close_matches(unread[:40], ["exclude", "exclusion", "descendants"], 1, 0.8):
                meant = "descendants" if near == ["descendants"] else "exclude"
                self.warnings.append(f"{self.file}: the column {unread!r} was not read. Did you mean {meant!r}?")
        code, system, concept_set, exclude, include, descendants, line = (table.iloc[:, n] for n in range(7))
        if concept_set[(concept_set != "") & (code != "")].nunique() > 1:
            raise DressError(f"{self.file} holds several concept sets, but a file is one outcome. Split it.")
        # OpenCodelists' definition is a walk down the tree, in which + or - holds for all below that has no other.
        is_definition = len(table) > 0 and include.isin(["+", "-"]).all()
        excluded = self._flags(exclude, line) | ~self._flags(include, line, empty=True) | code.str.startswith("!")
        below = self._flags(descendants, line) | is_definition
        kinds = system.map({name: self._kind_in(name, kind) for name in system.unique()})
        usable = kinds.notna() & (code != "")
        self._tell_left_out(system[kinds.isna() & (code != "")], line[code == ""], usable.any())
        columns = (line, code.str.removeprefix("!"), kinds, excluded, below)
        rows = list(map(ListedCode, *(column[usable].tolist() for column in columns)))
        return CodeList(self.name, self.file, rows if is_definition else sorted(rows, key=lambda row: row.excluded))

    def _code_column(self) -> tuple[str, Kind]:
        """A list often gives each code in several ways. `code` goes first: the HDR UK's `concept_id` is no code."""
        table = read_small_table(self._path, ["|".join(_CODE_COLUMNS)], list(_CODE_COLUMNS)[1:])
        headers = table.attrs["columns"]
        for names, kind in _CODE_COLUMNS.items():
            first = names.partition("|")[0]
            is_there = headers.get(first) == "code" if first == "code" else first in headers
            if is_there and self._suits(kind, table[first]):
                return names, kind
        raise DressError(
            f"{self.file}: this extract has no codes of the kind in the column {headers['code']!r}. "
            "Use a list in the extract's own codes, under the header 'code'."
        )

    def _suits(self, kind: Kind, values: pd.Series | None = None) -> bool:
        if kind == "medcode" and values is not None and not values.str.fullmatch(r"\d{0,6}(\.0)?").all():
            return True  # THIN's name for a Read code
        own = {"read": ["readcode"], "omop": ["conceptid", "snomed"], "plain": list(get_args(Kind))}
        return kind in ("code", *own[self._system], *self._aliases)

    def _kind_in(self, system: str, kind: Kind) -> Kind | None:
        """What the codes of a named coding system are here. None matters most: ICD-10's K041 is not Read's K041."""
        if kind != "code" or not system or self._system == "plain":
            return kind
        patterns: dict[str, Kind] = {
            "snomed": "snomed",
            "read|ctv|oxmis": "readcode",
            "med ?code|emis": "medcodeid" if "medcodeid" in self._aliases else "medcode",
            "omop": "conceptid",
        }
        named = next((kind for pattern, kind in patterns.items() if re.search(pattern, system, re.IGNORECASE)), None)
        return named if named and self._suits(named) else None

    def _flags(self, column: pd.Series, lines: pd.Series, empty: bool = False) -> pd.Series:
        words = column.str.lower()
        for row in column.index[~words.isin([*_YES, *_NO, ""])][:1]:
            raise DressError(
                f"{self.file}, line {lines[row]}: {column[row][:40]!r} in the column {column.name} is neither yes "
                "nor no. Write TRUE or FALSE."
            )
        return words.isin([*_YES, *[""] * empty])

    def _tell_left_out(self, systems: pd.Series, lines_without_code: pd.Series, has_others: bool) -> None:
        named = ", ".join(f"{rows:,} in {name[:40]}" for name, rows in Counter(systems).most_common(10))
        if not has_others:
            fault = f"its codes are in no coding system of this extract ({named})" if named else "it lists no code"
            raise DressError(f"{self.file}: {fault}. List the extract's own codes in it, or move it away.")
        if named:
            self.warnings.append(f"{self.file}: codes of other coding systems were left out: {named}.")
        if len(lines := lines_without_code):
            self.warnings.append(f"{self.file}: {len(lines):,} row(s) have no code, the first on line {lines.iloc[0]}.")
