"""Lists whose items need the line above them: "Bleeding:" and "from your nose"; "Low levels of:" and "sodium"."""

import re

from dress_assets.labels.phrases import is_a_site, is_vague
from dress_assets.labels.sources.reading.lay_cues import pattern
from dress_assets.labels.sources.reading.medical_words import names_a_condition
from dress_assets.labels.sources.reading.names import Name
from dress_assets.labels.sources.reading.outline import Block
from dress_assets.labels.sources.reading.prose import HAS_A_VERB
from dress_assets.labels.wording import plain

_LEFT_OPEN = pattern(r"(?P<last>\S++)(?P<link> (?:of|in|from|to|with)(?: the| your)?)(?: following)? ?:?$")
_PLACE = pattern(r"(?:from|in|into|inside|within|of|on|at|under|around|behind)\b")
_AFTER_THE_HEAD = re.compile(r" (?:from|in|of|including|such as)\b| \(")


class ListBelow:
    """The list under a lead-in. Lists can lose their depth and their bullets, so a line is in it if like the first."""

    def __init__(self) -> None:
        self._first: Block | None = None

    def holds(self, line: Block) -> bool:
        first = self._first = self._first or line
        if (line.kind, first.kind) != ("item", "item"):
            return line.kind == first.kind and not (HAS_A_VERB.search(line.text) or line.text.endswith(":"))
        return line.depth > first.depth or (line.depth, line.list_id) == (first.depth, first.list_id)


class Stems:
    """Goes through lines in order, and keeps the words that those below may need."""

    def __init__(self) -> None:
        self._stem, self._depth = "", 0
        self._below: ListBelow | None = None  # if the stem announced a list
        self.is_unfinished = False
        """Whether the stem means nothing alone, and so goes before every item."""

    def completed(self, names: list[Name], line: Block) -> list[Name]:
        is_deeper = line.depth > self._depth > 0
        stands_alone = not names or names_a_condition(names[0].text.partition("(")[0])
        if self._below and not (self._below.holds(line) and (is_deeper or not (self.is_unfinished and stands_alone))):
            self._below, self.is_unfinished = None, False
        if not names:
            return []
        if self.is_unfinished:
            return [names[0]._replace(text=f"{self._stem} {names[0].text}"), *names[0 if stands_alone else 1 :]]
        ending, announces = _LEFT_OPEN.search(line.text[-200:]), line.text.endswith(":")
        keeps_stem = (is_deeper or self._below is not None) and not announces
        *others, last = names = [name._replace(text=self._whole(name.text, line, keeps_stem)) for name in names]
        if ending and last.text.endswith(ending["last"]):
            self._stem, self.is_unfinished = last.text + ending["link"], True
        elif announces and (form := plain(last.text)) and (form == "feeling" or is_vague(form)) and not is_a_site(form):
            self._stem, self.is_unfinished = last.text, True
        if announces or self.is_unfinished:
            self._below = ListBelow()
        return others if self.is_unfinished else names

    def _whole(self, phrase: str, line: Block, keeps_stem: bool) -> str:
        stem = self._stem
        if stem and _PLACE.match(phrase):
            return f"{stem} {phrase}"
        if stem and " " not in stem and is_vague(form := plain(phrase)) and is_a_site(form) != is_a_site(plain(stem)):
            if is_a_site(plain(stem)):
                return f"{stem} {phrase}"
            if keeps_stem or phrase[0].islower():
                return f"{stem} of the {phrase}"
        if not keeps_stem:
            self._stem, self._depth = _AFTER_THE_HEAD.split(phrase.rpartition(", ")[2])[0], line.depth
        return phrase
