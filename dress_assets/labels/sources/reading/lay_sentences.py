"""What a sentence in a patient's section on side effects lists.

There, all that is named counts unless a cue says otherwise. So the sentence is cut at its cues, and each stretch is
kept or dropped by the cues on either side of it.
"""

import re
from enum import Enum, auto
from typing import NamedTuple

from dress_assets.labels.phrases import is_a_site
from dress_assets.labels.sources.reading import lay_cues as cues
from dress_assets.labels.sources.reading.frequencies import frequency_alone
from dress_assets.labels.sources.reading.lay_phrases import MARK, has_content, is_a_complaint, pieces_of, trimmed
from dress_assets.labels.sources.reading.medical_words import is_only_measured, names_a_condition
from dress_assets.labels.sources.reading.names import set_brackets_aside
from dress_assets.labels.wording import plain

SENTENCE_END = re.compile(
    r"(?<!\be\.g)(?<!\bi\.e)(?<!\beg)(?<!\bie)(?<!\betc)(?<!\b[A-Z])[.!?](?:\s+|(?=[A-Z][a-z]))"
    r"|(?<=[a-z)]) (?=(?:If|Tell|Stop|Talk|Contact|Ask|Do|Please|The|These|This|There|It|In|Other|Some|You|Your|Side"
    r"|Blood|Additional|Reporting|How) [a-z])(?![^(]{0,200}\))"
)
"""An item without a full stop can run on into the next sentence."""
_NEAR = 300
"""In characters."""
_PRONOUN = cues.pattern(r"\W*+(?:this|these|it|they|there|we|like all|as with|not every)\b")
_ANNOUNCES = cues.pattern(r"\b(?:effects?|reactions|signs?|symptoms?|following|these)\b")
_A_REMARK = re.compile("[^,]*+")
_A_SETTING = re.compile(
    r"(?:[^,]|, (?=such as|including|e\.?g|(?:or |and )?(?:who|if|have|are)\b))*+"
    r"(?:(?:, [^,]{1,25}){1,2} or [^,]{1,25}+(?![^,]))?"
)
_A_THING_CALLED = cues.pattern(
    r"\bof (?:an? )?(?:\w++ )?(?:substance|chemical|hormone|enzyme|protein|mineral|salt|cell)s? (?:called|known as) "
)
_MEASURE = cues.pattern(r" (?:levels?|count|in (?:the|your) blood)\b")
_CONNECTS = cues.pattern(r"(?:^|\b(?:and|or|who|you|if|that))\s*+$")
_LEFT_OPEN = cues.pattern(r"(?:^|\b(?:you|have|had|are|with|from|who|if|following|these|taking|of|as))\W*+$")


class _Is(Enum):
    """What the words at hand are."""

    LISTED = auto()
    MENTIONED = auto()
    """They count if they look like a condition."""
    ADVICE = auto()
    SETTING = auto()
    DENIED = auto()
    NEGATED = auto()
    """Denied, unless a colon follows: "these do not usually last: …"."""


_UNSAID = (_Is.DENIED, _Is.NEGATED)


class Reading(NamedTuple):
    phrases: list[str]
    leads_away: bool
    """Whether a list after the sentence would hold something other than side effects."""


def read_sentence(sentence: str, is_item: bool = False, depth: int = 0) -> Reading:
    """An item's first words are listed. Those of prose are if the sentence goes on to say that they occur."""
    marked, asides = set_brackets_aside(_A_THING_CALLED.sub("of ", sentence))
    reader = _Reader(marked, is_item)
    left_out = (_Is.SETTING, *_UNSAID)
    stretches = [(text, _state_of(text, state)) for text, state in reader.stretches() if state not in left_out]
    pieces = [(piece, state) for text, state in stretches for piece in pieces_of(text)]
    phrases = [phrase for piece, state in pieces for phrase in _phrases(piece, state, asides, depth)]
    return Reading(phrases, reader.leads_away)


class _Reader:
    def __init__(self, text: str, is_item: bool) -> None:
        self._text, self._is_item = text, is_item
        self._kept: list[tuple[str, _Is]] = []
        self._state = _Is.LISTED if is_item and not _PRONOUN.match(text) else _Is.MENTIONED
        self._resumes: _Is | None = None  # at the next comma, where a remark has interrupted a list
        self._start = 0
        self._clause = self._subject = 0  # where they start in `_kept`
        self._is_conditional = re.search(r"(?i)\bif\b", text) is not None
        self._has_a_verb = self.leads_away = False

    def stretches(self) -> list[tuple[str, _Is]]:
        for cue in cues.CUE.finditer(self._text):
            self._resume_before(cue.start())
            if cue.start() >= self._start:
                self._meet(cue)
                if cue.lastgroup in ("lists", "advice", "predicate", "condition", "colon", "clause", "semicolon"):
                    self._subject = len(self._kept)
        self._resume_before(len(self._text))
        rest = self._text[self._start :]
        is_an_open_setting = self._state is _Is.SETTING and _LEFT_OPEN.search(rest[-20:]) is not None
        self.leads_away = self._state is _Is.DENIED or is_an_open_setting
        return [*self._kept, (rest, self._state)]

    def _resume_before(self, end: int) -> None:
        if self._resumes is not None:
            pattern = _A_SETTING if self._state is _Is.SETTING else _A_REMARK
            found = pattern.match(self._text, self._start, min(end + 20, self._start + _NEAR))
            if found and found.end() < end and self._text[found.end()] == ",":
                self._cut(found.end(), found.end() + 1, self._resumes)

    def _cut(self, end: int, start: int, state: _Is, was: _Is | None = None, resumes: _Is | None = None) -> None:
        self._kept.append((self._text[self._start : end], was or self._state))
        self._start, self._state, self._resumes = start, state, resumes

    def _meet(self, cue: re.Match[str]) -> None:
        kind = self._kind_of_condition(cue) if cue.lastgroup == "condition" else cue.lastgroup
        state, before = self._state, self._text[max(self._start, cue.start() - _NEAR) : cue.start()]
        in_a_list = self._resumes or (state if state is _Is.LISTED else None if self._has_a_verb else _Is.MENTIONED)
        if kind in ("clause", "semicolon"):
            is_listing = kind == "semicolon" and _Is.LISTED in (state, self._resumes)
            if not (kind == "semicolon" and state is _Is.DENIED and self._text.find(":", 0, cue.start()) >= 0):
                self._cut(*cue.span(), _Is.LISTED if is_listing else _Is.MENTIONED)
                self._clause, self._has_a_verb = len(self._kept), False
        elif kind == "colon" and state is _Is.NEGATED:
            self._cut(*cue.span(), _Is.LISTED)
        elif state in _UNSAID or (state is _Is.SETTING and _is_more_setting(kind, cue[0], before)):
            return
        elif kind == "unseen" or (kind == "interaction" and self._is_all_about_it(cue)):
            is_remark = state is _Is.MENTIONED and self._resumes is not None
            del self._kept[len(self._kept) if is_remark else self._subject if kind == "unseen" else self._clause :]
            self._cut(*cue.span(), _Is.DENIED, _Is.DENIED, self._resumes if is_remark else None)
        elif kind == "negated":
            if state is _Is.LISTED and self._is_item and not is_a_site(plain(before)):
                self._cut(*cue.span(), _Is.MENTIONED, resumes=state)
            elif not self._is_a_symptom(before):
                is_a_concession = self._text.lower().startswith(("although", "though", "while"))
                self._cut(*cue.span(), _Is.NEGATED, resumes=in_a_list if self._is_item or is_a_concession else None)
        elif kind == "denied":
            self._cut(*cue.span(), _Is.DENIED, resumes=self._resumes if self._is_item else None)
        elif kind in ("setting", "interaction"):
            self._cut(*cue.span(), _Is.SETTING, resumes=in_a_list)
        elif kind == "advice":
            is_a_remark = self._is_item and bool(self._kept or before.strip())
            self._cut(*cue.span(), _Is.ADVICE, resumes=_Is.MENTIONED if is_a_remark else None)
        elif kind == "colon" and state is _Is.SETTING and _LEFT_OPEN.search(before[-20:]):
            self._cut(*cue.span(), _Is.DENIED)
        elif kind in ("lists", "colon"):
            is_subject = kind == "lists" and not self._kept and len(before.split()) == 1  # the medicine's name
            self._cut(*cue.span(), _Is.LISTED, _Is.MENTIONED if is_subject and before.istitle() else None)
        elif kind == "examples":
            if (state is not _Is.LISTED or not has_content(before)) and cue.start():
                of_other_things = "medicine" in before.lower() or cue[0] == "like"
                self._cut(*cue.span(), _Is.MENTIONED if of_other_things else _Is.LISTED)
        elif kind in ("predicate", "copula"):
            self._meet_verb(cue, before)
        elif state is not _Is.ADVICE:
            self._cut(*cue.span(), _Is.MENTIONED, resumes=in_a_list)

    def _meet_verb(self, cue: re.Match[str], subject: str) -> None:
        state, is_a_remark = self._state, self._resumes is not None and self._state is _Is.MENTIONED
        if state is _Is.ADVICE or (state is _Is.SETTING and self._resumes is None):
            return
        if cue.lastgroup == "copula" and state is not _Is.SETTING:
            if is_a_site(plain(re.split(r",|\band\b", subject)[-1])):
                return  # "your urine is dark" is one phrase
            if cues.CHANGES.match(self._text, cue.end()) and is_only_measured(_MEASURE.sub("", subject).strip()):
                start = max(self._text.rfind(",", self._start, cue.start()) + 1, self._start)
                self._cut(start, start, _Is.LISTED)
                return
            is_the_reader = subject.lower().endswith("you ") or (state is _Is.LISTED and _CONNECTS.search(subject))
            if is_the_reader or (_ANNOUNCES.search(subject) and cue[0].lower().startswith(("is", "are"))):
                self._cut(*cue.span(), _Is.LISTED)
                return
        is_named = state is _Is.MENTIONED and cue.lastgroup == "predicate" and not self._has_a_verb and not is_a_remark
        goes_on = self._resumes or (_Is.MENTIONED if state is _Is.LISTED and self._is_item else None)
        self._cut(*cue.span(), _Is.MENTIONED, _Is.LISTED if is_named and not _PRONOUN.match(subject) else None, goes_on)
        self._has_a_verb |= cue.lastgroup == "predicate" and not is_a_remark

    def _is_a_symptom(self, subject: str) -> bool:
        """Whether a "not" denies nothing, as in "things that are not there" or "if you do not feel well"."""
        is_in_a_remark = self._resumes is not None if self._state is _Is.MENTIONED else self._is_conditional
        return is_in_a_remark or self._state is _Is.ADVICE or is_a_site(plain(subject))

    def _is_all_about_it(self, cue: re.Match[str]) -> bool:
        """Whether another drug is the sentence's subject or its whole condition, and no mere remark on an effect."""
        stressed = any(found["risk"] for found in cues.HELP_OR_RISK.finditer(self._text, cue.start() - 60, cue.start()))
        return not cue.start() or (self._has_a_verb and not stressed and not self._is_item)

    def _kind_of_condition(self, cue: re.Match[str]) -> str:
        """An "if you have" names a side effect after "tell your doctor", and a risk factor after "more likely"."""
        text, at = self._text, cue.end()
        earlier = list(cues.HELP_OR_RISK.finditer(text, max(at - _NEAR, 0), at))
        is_of_risk = earlier and earlier[-1]["risk"] and not text.startswith(" you get", at)
        if is_of_risk or cues.CIRCUMSTANCE.match(text, at):
            return "setting"
        if cues.STANDING_ILLNESS.match(text, at) and not cues.URGENT.search(text, max(at - _NEAR, 0), at + _NEAR):
            return "setting"
        if earlier or cues.BEFALLS.match(text, at) or text.endswith(":"):
            return "lists" if cue[0].lower() != "when" or earlier else "explains"
        if any(found["help"] for found in cues.HELP_OR_RISK.finditer(text, at, at + _NEAR)):
            return "lists"
        return "setting" if text.startswith((" you have", " you are", " your"), at) else "explains"


def _state_of(stretch: str, state: _Is) -> _Is:
    """A list that is only mentioned counts whole if it is one of conditions."""
    is_a_list = state is _Is.MENTIONED and sum(map(names_a_condition, stretch.split(","))) > 1
    return _Is.LISTED if is_a_list else state


def _is_more_setting(kind: str | None, cue: str, before: str) -> bool:
    is_a_state = cue.lower().startswith(("you have", "you are", "you suffer", "have", "has"))
    is_joined = _CONNECTS.search(before) is not None or (before.endswith(", ") and cue.lower().startswith("ha"))
    return kind in ("examples", "explains", "setting", "negated") or (is_a_state and is_joined)


def _phrases(piece: str, state: _Is, asides: list[str], depth: int) -> list[str]:
    """A bracket that holds only another name stays in its phrase. Any other is read as a sentence."""
    bare = trimmed(MARK.sub("", piece))
    is_listed = state is _Is.LISTED and not cues.BOILERPLATE.search(bare)
    is_kept = (is_listed or (state is not _Is.ADVICE and is_a_complaint(bare))) and has_content(bare)
    others: list[str] = []

    def restored(mark: re.Match[str]) -> str:
        aside = asides[int(mark[1])]
        if frequency_alone(aside) or depth > 2:
            return ""
        inside = read_sentence(aside, is_kept or state is _Is.LISTED, depth + 1).phrases
        if is_kept and inside == [trimmed(aside)]:
            return f" ({aside})"
        others.extend(inside)
        return ""

    whole = trimmed(MARK.sub(restored, piece).replace(" ,", ","))
    return [whole] * is_kept + others
