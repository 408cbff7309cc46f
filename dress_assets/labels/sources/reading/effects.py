"""Reading a prescriber's section on side effects: tables and lists by organ class and frequency, and prose."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, islice

from dress_assets.labels.sources.reading.frequencies import BEFORE_A_LIST, frequency_alone
from dress_assets.labels.sources.reading.medical_words import ORGAN_CLASS
from dress_assets.labels.sources.reading.names import Name
from dress_assets.labels.sources.reading.outline import Block
from dress_assets.labels.sources.reading.prose import HAS_A_VERB, effects_in, leads_away
from dress_assets.labels.wording import plain

_NUMBER = re.compile(
    r"[<>≥≤]? ?(?:\d++(?:/\d++)? ?\( ?(?P<share>[<>]?[\d.]++) ?%? ?\)|(?P<bare>[\d.]++) ?(?P<unit>%)?)\W*+"
)
_NOT_THE_DRUGS_SHARE = re.compile(r"placebo|comparator|control|vehicle|^n$|^no\.|^number$", re.IGNORECASE)
_NEXT_CLASS = re.compile(rf"{ORGAN_CLASS.pattern} ?:", re.IGNORECASE)
_NAMES_A_TRIAL = re.compile(r"\b(?:stud(?:y|ies)|trials?|experience|prevention|treatment of|patients)\b", re.IGNORECASE)
_FOOTNOTE = re.compile(r"\d\d?[.)]? .*|(?:\S++ ){4,}\S+\.")
_OTHER_TOPIC = re.compile(
    r"[\d. ]*+(?:reporting of|(?:drug )?interactions?\b|overdos|contra-?indications|animal)", re.IGNORECASE
)


@dataclass
class _Table:
    """What the rows so far say of those to come."""

    bands: dict[int, str] = field(default_factory=dict)
    """By column, where each has a frequency of its own."""
    other_columns: set[int] = field(default_factory=set)
    """Those with the placebo's figures, or with counts."""
    in_percent: bool = False


class EffectsReader:
    """Goes through a section in order, since a frequency or an organ class holds for the lines below it."""

    def __init__(self, uses: Iterable[str] = ()) -> None:
        """A heading that only names one of the drug's `uses` says which trials follow."""
        self._uses = f" {' | '.join(map(plain, islice(uses, 500)))} "
        self._table, self._table_id = _Table(), -1
        self._band = self._last_line = ""
        self._in_a_class = self._bands_hold_classes = self._off_topic = self._led_away = False

    def read(self, blocks: Sequence[Block]) -> Iterator[Name]:
        for row, group in groupby(blocks, lambda block: block.cell and block.cell[:2]):
            if row is None:
                for block in group:
                    yield from self._paragraph(block)
            else:
                cells = [list(lines) for _, lines in groupby(group, lambda block: block.cell)]
                if row[0] != self._table_id:
                    self._table, self._table_id = _Table(in_percent="%" in self._last_line), row[0]
                yield from () if self._off_topic or self._led_away else self._row(cells)

    def _paragraph(self, block: Block) -> Iterator[Name]:
        text, is_prose = block.text, HAS_A_VERB.search(block.text) is not None
        is_short = not is_prose and len(text.split()) <= 8 and block.kind != "item"
        is_heading = block.kind == "heading" or (
            is_short and not (self._band or self._in_a_class or text.endswith("."))
        )
        if BEFORE_A_LIST.match(text) or _NEXT_CLASS.match(text):
            self._off_topic = self._led_away = False
        elif is_heading or is_short:
            is_title = block.kind == "heading" or not _FOOTNOTE.fullmatch(text)
            self._off_topic = bool(is_title and _OTHER_TOPIC.match(text)) or (self._off_topic and not is_heading)
            if self._off_topic:
                self._band, self._in_a_class = "", False
        if block.kind != "item" and (is_prose or is_heading or text.endswith(":")):
            self._led_away = False
        if not (self._off_topic or self._led_away or self._is_signpost(text)):
            if is_heading or (is_prose and block.kind != "item" and not BEFORE_A_LIST.match(text)):
                self._band, self._in_a_class, self._bands_hold_classes = "", False, False
            is_list = not is_heading and (block.kind == "item" or bool(self._band) or self._in_a_class)
            is_title = is_heading or not (is_list or is_prose or re.search("[:,;.]", text))
            if not (is_title and _NAMES_A_TRIAL.search(text)):
                opening, colon, _ = text[:200].partition(":")
                title = opening if (is_title or colon) and not (is_list or HAS_A_VERB.search(opening)) else ""
                names = self._line(text, is_list)
                yield from (name for name in names if not (name.text in title and self._is_a_use(name.text)))
            self._led_away = leads_away(text)
        self._last_line = text

    def _is_a_use(self, name: str) -> bool:
        return f" {plain(name)} " in self._uses

    def _is_signpost(self, text: str) -> bool:
        """Note a line that is only an organ class or a frequency. A run of frequencies is a legend."""
        if _is_class(text):
            self._band, self._in_a_class = self._band * self._bands_hold_classes, True
        elif band := frequency_alone(text):
            self._band = "" if frequency_alone(self._last_line) else band
            self._bands_hold_classes |= not self._in_a_class and bool(self._band)
        else:
            return False
        self._off_topic = False
        return True

    def _line(self, text: str, is_list: bool, band: str | None = None) -> Iterator[Name]:
        """A line can name frequencies of its own: "Common: rash. Rare: fits"."""
        if opening := ORGAN_CLASS.match(text):
            self._band *= self._bands_hold_classes
            text, is_list = text[opening.end() :].lstrip(" :"), True
        start, band = 0, self._band if band is None else band
        for found in [*BEFORE_A_LIST.finditer(text), None]:
            for number, stretch in enumerate(_NEXT_CLASS.split(text[start : found and found.start()])):
                for name in effects_in(stretch, is_list or number > 0):
                    yield name._replace(frequency=name.frequency or ("" if number else band))
            if found:
                start, is_list = found.end(), True
                band = self._band = found["band"] or found["first"]

    def _row(self, cells: list[list[Block]]) -> Iterator[Name]:
        table = self._table
        texts = [" ".join(line.text for line in cell) for cell in cells]
        columns = [cell[0].cell.columns for cell in cells if cell[0].cell]
        bands = [frequency_alone(text) or _bands_by_line(cell) for text, cell in zip(texts, cells, strict=True)]
        figures = [
            (at[0], found) for at, text in zip(columns, texts, strict=True) if (found := _NUMBER.fullmatch(text))
        ]
        is_header = not figures and any(
            re.search(r"(?i)\bn ?=|placebo|organ class|^frequency$", text) for text in texts
        )
        rest = [cell for cell, text, band in zip(cells, texts, bands, strict=True) if not band and not _is_class(text)]
        stated = [band for band in bands if band]

        if len(stated) > 1 and (is_header or not any(effects for cell in rest for effects in effects_in(cell[0].text))):
            table.bands = {
                n: band for at, band in zip(columns, bands, strict=True) if isinstance(band, str) for n in at
            }
            return
        if not figures:
            table.in_percent |= any("%" in text for text in texts)
            table.other_columns.update(
                n for at, text in zip(columns, texts, strict=True) if _NOT_THE_DRUGS_SHARE.search(text) for n in at
            )
        if is_header and not stated:
            return
        if any(map(_is_class, texts)):
            self._band, self._in_a_class = "", True
        if stated:
            self._band = stated[0] if isinstance(stated[0], str) else ""
        share = self._share(figures)
        for cell in rest:
            by_line = stated[0] if stated and isinstance(stated[0], list) and len(stated[0]) == len(cell) else None
            column = table.bands.get(cell[0].cell.columns[0], "") if cell[0].cell else ""
            for number, line in enumerate(cell):
                if not self._is_signpost(line.text):
                    band = by_line[number] if by_line else column or self._band or share
                    yield from self._line(line.text, line.kind != "heading" or bool(figures or band), band)

    def _share(self, figures: list[tuple[int, re.Match[str]]]) -> str:
        """The first percentage that is not the placebo's. Plain text does not say which that is, if it has several."""
        own = [found for column, found in figures if column not in self._table.other_columns]
        if not own or (self._table_id == 0 and len(figures) > 1):
            return ""
        if own[0]["share"]:
            return f"{own[0]['share']}%"
        return f"{own[0].string[: own[0].end('bare')]}%" if own[0]["unit"] or self._table.in_percent else ""


def _is_class(text: str) -> bool:
    return ORGAN_CLASS.fullmatch(text.strip(" :.*")) is not None


def _bands_by_line(cell: list[Block]) -> list[str]:
    """Some tables give a cell several frequencies, one for each line of the cell beside it."""
    bands = [frequency_alone(line.text) for line in cell]
    return bands if all(bands) else []
