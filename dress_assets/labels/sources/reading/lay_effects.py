"""Reading a section on side effects that is written for patients: a package leaflet's, the NHS's or a web page's."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise

from dress_assets.labels.phrases import is_vague
from dress_assets.labels.sources.reading.frequencies import LAY_BAND, frequency_in_prose, frequency_opening
from dress_assets.labels.sources.reading.lay_cues import CUE, pattern
from dress_assets.labels.sources.reading.lay_lists import ListBelow, Stems
from dress_assets.labels.sources.reading.lay_sentences import SENTENCE_END, read_sentence
from dress_assets.labels.sources.reading.medical_words import ORGAN_CLASS, names_a_condition
from dress_assets.labels.sources.reading.medicines import ingredients_in, names_only_others
from dress_assets.labels.sources.reading.names import Name
from dress_assets.labels.sources.reading.outline import BOLD_LINE, BULLET_SIGNS, Block, short_enough_to_read
from dress_assets.labels.sources.reading.prose import HAS_A_VERB
from dress_assets.labels.wording import plain

SIDE_EFFECTS = pattern(r"\b(?:side\W{0,2}|unwanted |undesirable )effects?\b")
_OTHER_TOPIC = pattern(
    r"\W*+(?:\d\.? )?(?:how (?:to|can i|do i) (?:cope|report|manage|avoid|reduce)|(?:coping|dealing) with|managing"
    r"|report(?:ing)? (?:of |a |any )?(?:suspected |possible )?(?:side|adverse|unwanted)|more (?:in|about|information)"
    r"|useful\b|find out|(?:(?:signs|symptoms) of (?:an )?)?overdos|if you (?:take|use) (?:too|more)"
    r"|who (?:can|may|should)|(?:drug )?interactions?\W*+$|contra-?indications|risk factors|cautions? with"
    r"|(?:other medicines|pregnancy|breast.?feeding)(?: and .*|, .*)?$)"
)
POINTER = pattern(
    r"\W*+(?:related(?! to)|read (?:more|next|also)|see also|more (?:from|on|about|like)"
    r"|you (?:may|might) (?:also )?like)\b"
)
_ANNOUNCES_ADVICE = pattern(
    r"\b(?:things you can|to (?:help|reduce|prevent|avoid|lower|ease)|you can (?:help|try|also)|try|tips|it may help"
    r"|(?:these|following|other|certain) (?:medicines|drugs|medications):|usual dose)\b"
)
_ANNOUNCES_COPING = pattern(r"\bcope\b[^.:]{0,80}:$")
_CALLS_FOR_HELP = pattern(r"\b(?:if|signs?|symptoms?|effects?)\b")
_INLINE_BULLET = re.compile(rf" ?[{BULLET_SIGNS}](?!\d) ?| \* ")
_INLINE_BULLET_OR_DASH = re.compile(rf"{_INLINE_BULLET.pattern}| [-–] (?![^(]{{0,200}}\))")
_DASHES_AS_BULLETS = re.compile(r": [-–] |(?: [-–] [^-–.]{3,200}+){2} ?[-–] ")
_ITEM_NUMBER = re.compile(r"^(?:\(?(?:\d\d?|[a-h]|[ivx]{2,4})[.)]|[*†‡#]{1,3}) ?(?=[^\W\d])")
_LEADS_IN = pattern(r"\bthe following\b|\b(?:have|are|if|with|you|include)$")


def lay_effects(blocks: Iterable[Block], drug: str = "") -> Iterator[Name]:
    reader = _Reader(drug)
    for block, band in _with_bands(short_enough_to_read(blocks)):
        for line in lines_in(block):
            yield from (Name(name.text, band or name.frequency) for name in reader.read(line))


def _with_bands(blocks: list[Block]) -> Iterator[tuple[Block, str]]:
    """Each block, with the frequency that its row or its column gives it, if it is in a table."""
    columns: dict[tuple[int, int], str] = {}
    for row, group in groupby(blocks, lambda block: block.cell and block.cell[:2]):
        cells = [(block, block.cell.columns[0] if block.cell else 0) for block in group]
        stated = [(at, found["band"]) for block, at in cells if row and (found := LAY_BAND.fullmatch(block.text))]
        if row and len({at for at, _ in stated}) == len(stated) > 1:
            columns = {(row[0], at): band for at, band in stated}
        for block, at in cells:
            beside = stated[0][1] if len(stated) == 1 and stated[0][0] != at else ""
            yield block, (beside or columns.get((row[0], at), "") if row else "")


def lines_in(block: Block) -> Iterator[Block]:
    """A block can hold bullets, and frequencies of its own: "Common: rash. Rare: fits"."""
    if block.kind != "heading" and (marker := _ITEM_NUMBER.match(block.text)):
        depth = block.depth or 1 + marker[0].islower()
        block = block._replace(kind="item", text=block.text[marker.end() :], depth=depth)
    bullet = _INLINE_BULLET_OR_DASH if _DASHES_AS_BULLETS.search(block.text) else _INLINE_BULLET
    for number, text in enumerate(bullet.split(block.text)):
        line = Block("item", text, depth=block.depth + 1) if number else block
        starts = [0, *(found.start() for found in LAY_BAND.finditer(text)), len(text)]
        stretches = (text[start:end].strip() for start, end in pairwise(starts))
        yield from (line._replace(text=stretch) for stretch in stretches if stretch)


class _Reader:
    """Goes through a section in order, since a frequency, a lead-in or a list's stem holds for the lines below it."""

    def __init__(self, drug: str) -> None:
        self._drug, self._band, self._stems = drug, "", Stems()
        self._band_table: int | None = None  # a frequency that is stated in a table ends with it
        self._off_topic = False
        self._coping = False  # each effect is a heading, and the advice under it names other illnesses
        self._under_an_effect = False
        self._other_things: ListBelow | None = None

    def read(self, line: Block) -> Iterator[Name]:
        text, band = line.text, LAY_BAND.match(line.text)
        if self._band_table is not None and not (line.cell and line.cell.table == self._band_table):
            self._band, self._band_table = "", None
        is_short = len(text.split()) <= 10 and not text.endswith(".")
        is_heading = line.kind == "heading" or (line.kind == "paragraph" and is_short)
        is_a_title = is_heading and SIDE_EFFECTS.search(text) is not None
        if is_heading and (_OTHER_TOPIC.match(text) or (is_a_title and names_only_others(text, self._drug))):
            self._off_topic = True
            return
        if band or is_a_title or line.kind == "heading":
            self._off_topic = self._under_an_effect = False
            self._stems, self._other_things = Stems(), None
            self._coping &= not (band or is_a_title or text.lower().startswith("serious"))
            if band or is_a_title or not (line.level == BOLD_LINE or self._coping or _CALLS_FOR_HELP.search(text)):
                self._band = (band["band"] or band["first"] or "") if band else frequency_opening(text)
                self._band_table = line.cell and line.cell.table
        if self._other_things and not self._other_things.holds(line):
            self._other_things = None
        is_coping_advice = self._coping and not is_heading and (self._under_an_effect or line.kind != "item")
        if self._off_topic or self._other_things or is_coping_advice or (line.link or "").startswith("#"):
            return
        self._under_an_effect = self._coping and is_heading
        if POINTER.match(text):
            self._other_things = ListBelow() if is_short and ":" not in text[:-1] else None
        elif not ORGAN_CLASS.fullmatch(text.strip(" :.")):
            is_item = line.kind != "paragraph" or bool(band) or text[0].islower() or self._stems.is_unfinished
            yield from self._names(line._replace(text=text[band.end() if band else 0 :]), is_item)
        self._coping |= _ANNOUNCES_COPING.search(text) is not None

    def _names(self, line: Block, is_item: bool) -> Iterator[Name]:
        names, leads_away, last = [], False, ""
        for number, last in enumerate(filter(None, SENTENCE_END.split(line.text))):
            is_listed = (is_item and not number) or _is_a_bare_list(last)
            phrases, leads_away = read_sentence(last, is_listed)
            names += [Name(phrase, ("" if is_listed else frequency_in_prose(last)) or self._band) for phrase in phrases]
        names = self._stems.completed(names, line)
        yield from (name for name in names if _may_be_an_effect(name.text))

        announces = last.endswith(":") or line.kind == "heading" or (line.kind != "item" and _LEADS_IN.search(last))
        is_advice = last.endswith(":") and _ANNOUNCES_ADVICE.search(last) and not _CALLS_FOR_HELP.search(last)
        if (announces and leads_away) or (is_advice and not _ANNOUNCES_COPING.search(last)):
            self._other_things = ListBelow()


def _may_be_an_effect(phrase: str) -> bool:
    is_a_drug = " " not in phrase and bool(ingredients_in(phrase))
    return not (is_a_drug or is_vague(plain(phrase)) or ORGAN_CLASS.fullmatch(phrase))


def _is_a_bare_list(sentence: str) -> bool:
    """Whether it has no verb, as when a list has lost its bullets."""
    if HAS_A_VERB.search(sentence):
        return False
    return len(sentence.split()) <= 4 or names_a_condition(sentence) or not CUE.search(sentence.rstrip(":"), 0, 200)
