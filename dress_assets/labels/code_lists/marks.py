"""The columns of a code list that say whether a row counts, and those that may. The words are model-labelled."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import Literal

from dress_assets.labels.code_lists.tables import Table
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.code_kinds import key_of
from dress_assets.vocabulary.numbers import whole_number

Role = Literal["descendants", "mapped", "include", "exclude"]

_IN = r"(?:in(?:cl|clud(?:e|ed|ing)|clusion|c)?|keep|kept|use|used|select(?:ed)?|retain(?:ed)?|accept(?:ed)?|approved?)"
_OUT = (
    r"(?:ex(?:cl|clud(?:e|ed|ing)|clusion|c)|drop(?:ped)?|removed?|omit(?:ted)?|deleted?|reject(?:ed)?|ignored?|"
    r"discard(?:ed)?|skip(?:ped)?|leave ?out|left ?out|out|(?:do ?not|don ?t|not) ?(?:included?|used?|keep|relevant))"
)
_MARK = re.compile(
    rf"(?:is|to|final)?(?:(?P<exclude>{_OUT})|{_IN}|relevant|wanted)(?:s|codes?|flag|out|yn|yesno|10|01)?"
)
_HOLDS_A_MARK = re.compile(
    rf"(?P<exclude>exclu[ds]|\b(?!out\b){_OUT}\b)|inclu[ds]|\b(?!inc?\b|(?<=.)use){_IN}\b|relevant|"
    r"\bin ?(the )?(final|(code ?)?list)"
)
_VERDICT = re.compile(rf"(?P<exclude>{_OUT}|e)|{_IN}|i")
_YES = ("true", "t", "yes", "y", "1", "x", "+", "✓", "✔", "☑", "wahr", "vrai")
_NO = ("false", "f", "no", "n", "0", "-", "✗", "✘", "☐", "falsch", "faux")
_LEAVES_OUT = re.compile(r"excl(uded?|usion)?|drop|remove|omit|do not (use|include)")
_FINAL = re.compile(r"final|consensus|agreed")

_DESCRIBES = re.compile(r"desc|term|rubric|^(concept|code)?name$|label|text|title|display|meaning")
_SAYS_NOTHING_OF_THE_CASE = re.compile(r"emiscodecat.*|active|(concept)?class(id)?|standardconcept.*|observations|d?rc")
_SORTS_ROWS = re.compile(
    r"categ|cat$|type$|group|class|status|decision|certain|confidence|severity|disease|^condition|phenotype(name)?$|"
    r"listname|cluster|^outcome"
)
_DOUBTFUL = re.compile(
    r"histor|\bh/o\b|\bhx\b|\bfh\b|family|exclu|resolved|remission|possible|probable|suspect|\bmaybe\b|unsure|"
    r"uncertain|ruled? out|screening|prevalent|\bnegat|\bremove|\bdrop\b|\bomit|do not (use|include)"
)


class Marks:
    """What the columns say of each row."""

    def __init__(self, table: Table, about_codes: Collection[int], file: str) -> None:
        self._table, self._file, rows = table, file, len(table.lines)
        self.excluded, self.descendants, self.unticked = [False] * rows, [False] * rows, [False] * rows
        self.is_definition = False
        """OpenCodelists' definition is a walk down the tree, in which + or - holds for all below that has no other."""
        self.warnings: list[str] = []
        others = {
            place: list(map(_word, column)) for place, column in enumerate(table.columns) if place not in about_codes
        }
        roles = {place: role for place, words in others.items() if (role := self._role(place, words))}
        deciding = [place for place, role in roles.items() if role in ("include", "exclude")]
        deciding = [place for place in deciding if _FINAL.search(table.header[place].lower())] or deciding
        for place, words in others.items():
            if place in deciding:
                self._follow(place, roles[place] == "include", words)
            elif roles.get(place) == "descendants":
                self.descendants = [bool(answer) for answer in self._answers(place, words)]
            elif roles.get(place) == "mapped":
                self._tell_mapped(place, words)
            elif place not in roles:
                self._look_over(place, words)
        self._refuse_disagreement({place: others[place] for place in deciding if roles[place] == "include"})

    def _role(self, place: int, words: list[str]) -> Role | None:
        role, is_sure = _role_by_name(self._table.header[place])
        filled = set(filter(None, words))
        if role and (is_sure or any(word in _YES or word in _NO or _VERDICT.fullmatch(word) for word in filled)):
            return role
        are_verdicts = all(map(_VERDICT.fullmatch, filled)) and any(word[:4] in ("incl", "keep") for word in filled)
        return "include" if are_verdicts else None

    def _follow(self, place: int, includes: bool, words: list[str]) -> None:
        answers = self._answers(place, words, includes)
        self.is_definition |= key_of(name := self._table.header[place]) == "isincluded" and set(words) <= {"+", "-"}
        self._leave_out(place, [answer is (not includes) for answer in answers], tell=not _role_by_name(name)[1])
        blank = [row for row, answer in enumerate(answers) if answer is None]
        if includes and blank and True in answers:
            are_ticks = False not in answers
            for row in blank if are_ticks else ():
                self.unticked[row] = True
            self.warnings.append(
                f"{len(blank):,} row(s) have nothing in the column {self._table.name(place)}, and were "
                f"{'left out' if are_ticks else 'counted'}: {self._table.places(blank)}."
            )

    def _leave_out(self, place: int, is_out: list[bool], tell: bool) -> None:
        self.excluded = [was or now for was, now in zip(self.excluded, is_out, strict=True)]
        if tell and (rows := [row for row, now in enumerate(is_out) if now]):
            name = self._table.name(place)
            self.warnings.append(f"the column {name} leaves out {len(rows):,} row(s): {self._table.places(rows)}.")

    def _answers(self, place: int, words: list[str], includes: bool = True) -> list[bool | None]:
        """Yes or no to the question of the column's header."""
        filled = set(filter(None, words))
        known: dict[str, bool | None] = {"": None} | dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
        if includes and len(filled.intersection(_YES)) > 1 and filled.isdisjoint(_NO):
            known["x"] = False  # a cross beside ticks
        known |= {
            word: (found["exclude"] is None) == includes for word in filled if (found := _VERDICT.fullmatch(word))
        }
        for row, word in enumerate(words):
            if word not in known:
                raise DressError(
                    f"{self._file}, {self._table.places([row])}: {self._table.columns[place][row][:40]!r} in the "
                    f"column {self._table.name(place)} is neither yes nor no. Write TRUE or FALSE."
                )
        return [known[word] for word in words]

    def _refuse_disagreement(self, columns: dict[int, list[str]]) -> None:
        for row, answers in enumerate(zip(*map(self._answers, columns, columns.values()), strict=True)):
            if True in answers and False in answers:
                raise DressError(
                    f"{self._file}, {self._table.places([row])}: the columns "
                    f"{' and '.join(map(self._table.name, columns))} disagree. Keep the one that should decide."
                )

    def _tell_mapped(self, place: int, words: list[str]) -> None:
        if rows := [row for row, word in enumerate(words) if word in _YES]:
            self.warnings.append(
                f"{self._table.name(place)} adds nothing ({self._table.places(rows)}): records are counted by their "
                "own code, which in OMOP is the standard concept, and not by a source code that maps to it."
            )

    def _look_over(self, place: int, words: list[str]) -> None:
        """A row that any column marks "exclude" is left out. Of other marks the user is told."""
        name, key, kinds = self._table.name(place), key_of(self._table.header[place]), set(words)
        is_sorting = _SORTS_ROWS.search(key) or _DOUBTFUL.search(key)
        is_description = _DESCRIBES.search(key) and not is_sorting and "exclude" not in kinds
        if len(kinds) < 2 or _SAYS_NOTHING_OF_THE_CASE.fullmatch(key) or is_description:
            return
        is_out = [_LEAVES_OUT.fullmatch(word) is not None for word in words]
        self._leave_out(place, is_out, tell=True)
        counted = Counter(cell for cell, now in zip(self._table.columns[place], is_out, strict=True) if not now)
        is_flag = kinds <= {"", *_YES, *_NO}
        is_doubtful = key and any(map(_DOUBTFUL.search, kinds))
        if len(counted) > 1 and (is_sorting or is_flag or is_doubtful):
            self.warnings.append(
                f"rows were counted whatever the column {name} says: {_tally(counted)}. To leave some out, remove "
                "them, or mark them in a column named exclude."
            )


@lru_cache(maxsize=1024)
def _role_by_name(name: str) -> tuple[Role | None, bool]:
    """And whether the name leaves no doubt. Otherwise the values must bear it out."""
    key, words = key_of(name), " ".join(re.findall(r"[a-z]+", name.lower()))
    if found := re.fullmatch(r"(?:include|incl|with)?(?:(descend[ae]nts?|children|subtypes)|mapped)(?:yn)?", key):
        return "descendants" if found[1] else "mapped", True
    if found := _MARK.fullmatch(key) or _HOLDS_A_MARK.search(words):
        is_sure = found.re is _MARK and len(key) > 3
        return "exclude" if found["exclude"] else "include", is_sure
    near: Sequence[str] = get_close_matches(key, ["include", "exclude", "descendants"], 1, 0.85)
    return next((role for role in ("include", "exclude", "descendants") if role in near), None), False


def _word(cell: str) -> str:
    """Without the reason in `No - too vague`, or a number's decimals."""
    cell = re.sub(r"(?i)^(yes|no|include|exclude)\s*[-,:;(] ?.*", r"\1", cell) if " " in cell else cell
    return whole_number(re.sub(r"[Ee]\+0+$", "", cell.strip("'\ufe0f"))).lower().replace("'", " ")


def _tally(counted: Counter[str]) -> str:
    """The doubtful values first."""
    values = sorted(counted, key=lambda value: (not _DOUBTFUL.search(value.lower()), -counted[value], value))
    shown = ", ".join(f"{counted[value]:,} {repr(value[:60]) if value else 'blank'}" for value in values[:6])
    return shown + (f" and {len(values) - 6:,} other values" if len(values) > 6 else "")
