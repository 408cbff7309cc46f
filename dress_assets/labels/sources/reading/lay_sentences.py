"""What a line of a page for patients lists, as against what it advises or explains. The cues are model-labelled."""

import re

from dress_assets.labels.listed import INDICATION, SIDE_EFFECT

_LONGEST_PHRASE = 400


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


FREQUENCY = _pattern(
    r"(?:(?:very|less|more|most|other|extremely) )?(?:(?:un)?common|rare|(?:in)?frequent|occasional"
    r"|serious|mild|(?:frequency |incidence )?(?:unknown|not known))"
    r"(?: frequency)?(?: (?:but|or|and) \w+)?(?: side.effects?)?"
    r"\s*(?:\([^)]*\)|(?:[-–,] )?(?:may )?affect[^:]*)?\s*(?:[:–-]\s*|\.?$)"
    r"|(?:may )?affect\w* [^:]*\d in \d[^:]*:?\s*"
)
ADVERTISEMENT = _pattern(r"advert\w*\b|sponsored\b|continue reading|story continues|(?:back to|go to) top\b")
POINTER = _pattern(
    r"\W*(?:related|read (?:more|next|also)|see also|more (?:from|on|about|like)"
    r"|you (?:may|might) (?:also )?like)\b"
)

SENTENCE_END = re.compile(r"(?<!\be\.g)(?<!\bi\.e)(?<!\beg)(?<!\bie)[.!?]\s+(?=[A-Z(])")
ADVICE = _pattern(
    r"(?:please |you (?:should|must) |always |also )?(?:do not|don.t|never|avoid|stop|tell|talk"
    r"|speak|ask|consult|see|seek|call|contact(?! derm)|read|take|try|check|report|get|keep|drink"
    r"|make sure|if|let|find out|click|sign up|subscribe)\b|(?:warning|caution|note|important)\b"
)
_NOT_A_TERM = _pattern(
    r"\d\s?(?:mg|mcg|micrograms?|ml)\b|\b(?:once|twice|times) (?:a day|daily)|\binteracts?\b"
    r"|\binteractions?\b|copyright|©|last (?:updated|reviewed)|all rights|https?:|www\.|yellow card"
    r"|\bleaflet\b|^\W*\d+ in \d"
)
_TRAILING_ADVICE = _pattern(
    r"(?:\s[-–—]|[,;:]|\s\()\s*(?:but |and )?(?:so|do not|don.t|avoid|stop|tell|talk|speak|ask|consult|see"
    r"|seek|call|contact(?! derm)|take|try|if|this|these|it|you)\b.*"
)
_VERB = _pattern(r"\b(?:is|are|was|were|be|has|have|can|may|might|will|should|must|does|do|you|it|this|these|we)\b")
_ANNOUNCES_A_LIST = _pattern(r"\b(?:following|below|above|listed|side.effects?)\b|^(?:them|it|this|these)\b")
_ABOUT_OTHER_THINGS = _pattern(
    r"\boverdos|\btoo (?:much|many)\b|\b(?:other|these|following|certain) (?:medicines|drugs|medications)"
    r"|\b(?:taken?|taking|used?|combined) (?:it |this \w+ )?with\b|\bcaution\b"
    r"|\bnot (?:be )?(?:suitable|recommended|used?|taken?)\b|\bdon.t (?:take|use)"
    r"|\bbefore (?:taking|using|you)|\bdos(?:e|es|age)\b (?:is|are|for)|\busual dose|\binteract"
    r"|\bif you(?:.re| are|.ve| have) (?:ever|had|already|also|taking|pregnant|allergic)|\bwarnings?:"
)
_DENIES = _pattern(r"\b(?:not|never|unlikely|cannot)\b|n[’']t\b")

_TREATS = r"(?:treat|reliev|eas|prevent|reduc|lower|control|manag)(?:e|es|s|ing)?"
_INTRODUCES = {
    SIDE_EFFECT: [
        _pattern(r"\b(?:effects?|reactions?)\b[^:]*?\b(?:includes?|including|such as):? (?P<listed>.+)"),
        _pattern(
            r"\b(?:common(?:est)?|frequent|main|usual|possible|likely|reported|known|other|rarer?|serious) "
            r"side.effects? (?:(?:of|with|from) [\w -]+? |reported |seen )?(?:are|is):? (?P<listed>.+)"
        ),
        _pattern(
            r"\b(?:can|may|might|could|also|sometimes|occasionally|rarely|commonly|often|people|patients|it) "
            r"(?:causes?|experience|get|notice|develop|lead to|have"
            r"|(?P<feel>(?:make you )?feel)) (?P<listed>.+)"
        ),
        _pattern(
            r"^(?P<listed>.+?) (?:(?:may|can) (?:also |\w+ly )?(?:occur|happen)"
            r"|ha(?:s|ve) (?:also )?been reported|(?:is|are) (?:also |very )?(?:common|possible|rare))\b"
        ),
        _pattern(r"\b(?:effects?|reactions?)\b[^:]*: (?P<listed>.+)"),
    ],
    INDICATION: [
        _pattern(r"\b(?:treatment|relief|prevention|management) of:? (?P<listed>.+)"),
        _pattern(rf"(?:\bto|\bfor|\bhelps?|\bcan|\bit|^\w+|^) ?\b{_TREATS}:? (?P<listed>.+)"),
        _pattern(r"\b(?:(?:used|prescribed|given|licensed|taken) (?:for|in)|uses include):? (?P<listed>.+)"),
    ],
}
_PURPOSE = _pattern(rf"^(?:to |for )?(?:the )?(?:{_TREATS}|(?:treatment|relief|prevention|management) of) (?=\w)")
_NOT_A_LIST = _pattern(r"^(?:usually|generally|often|normally|mostly|likely|more|less|not|some|mild|rare|known|no)\b")


def phrase_of_item(label: str, text: str) -> list[str]:
    """A list item is a phrase itself, up to any advice that follows."""
    first = SENTENCE_END.split(_without_frequency(text))[0]
    if ADVICE.match(first) or POINTER.match(first):
        return []
    first = _TRAILING_ADVICE.sub("", first)
    if _VERB.search(first) and (inner := phrases_of_prose(label, first)):
        return inner
    return _tidied(_PURPOSE.sub("", first) if label == INDICATION else first)


def phrases_of_prose(label: str, text: str) -> list[str]:
    """What follows such words as "side effects include" or "is used to treat", sentence by sentence."""
    if (rest := _without_frequency(text)) != text and not _VERB.search(SENTENCE_END.split(rest)[0]):
        return phrase_of_item(label, rest)
    phrases = []
    for sentence in SENTENCE_END.split(text):
        if len(sentence) > 2 * _LONGEST_PHRASE or ADVICE.match(sentence) or is_about_other_things(sentence):
            continue
        for found in filter(None, (pattern.search(sentence) for pattern in _INTRODUCES[label])):
            listed = _TRAILING_ADVICE.sub("", found["listed"])
            if _DENIES.search(sentence, 0, found.start("listed")):
                break
            if not _ANNOUNCES_A_LIST.search(listed) and not _is_comment(listed):
                phrases += _tidied(f"feeling {listed}" if found.groupdict().get("feel") else listed)
                break
    return phrases


def is_bare_phrase(text: str) -> bool:
    """Whether a paragraph is no sentence, and so may be an item that was not marked as one."""
    first = _TRAILING_ADVICE.sub("", SENTENCE_END.split(text)[0])
    return not (_VERB.search(first) or _ANNOUNCES_A_LIST.search(first) or text.endswith(":"))


def is_about_other_things(text: str) -> bool:
    """Whether the text is about warnings, doses or interactions."""
    return _ABOUT_OTHER_THINGS.search(text) is not None


def introduces_other_things(paragraph: str) -> bool:
    """Whether a list after this paragraph would hold related reading, warnings, doses or interactions."""
    last = SENTENCE_END.split(paragraph)[-1]
    if POINTER.match(last):
        return ":" not in last.rstrip(":") and len(last.split()) <= 4
    return is_about_other_things(last) and (last.endswith(":") or "following" in last)


def _is_comment(listed: str) -> bool:
    """Side effects "are usually mild" lists none; "are mild nausea and headache" does."""
    return _NOT_A_LIST.match(listed) is not None and not re.match(r"mild (?!and|or|but)\w", listed)


def _without_frequency(text: str) -> str:
    return text[found.end() :] if (found := FREQUENCY.match(text, 0, 2 * _LONGEST_PHRASE)) else text


def _tidied(phrase: str) -> list[str]:
    phrase = phrase.strip(" .,;:")
    usable = any(map(str.isalpha, phrase)) and len(phrase) <= _LONGEST_PHRASE and not _NOT_A_TERM.search(phrase)
    return [phrase] if usable else []
