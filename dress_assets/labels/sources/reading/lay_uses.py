"""What a line of a web page says that a drug is for, in the page's own words. The cues are model-labelled."""

from dress_assets.labels.sources.reading.lay_cues import ADVICE, BOILERPLATE, pattern
from dress_assets.labels.sources.reading.lay_effects import POINTER
from dress_assets.labels.sources.reading.lay_sentences import SENTENCE_END, read_sentence

_LONGEST_PHRASE = 400
_TRAILING_ADVICE = pattern(
    r"(?:\s[-–—]|[,;:]|\s\()\s*(?:but |and )?(?:so|do not|don.t|avoid|stop|tell|talk|speak|ask|consult|see"
    r"|seek|call|contact(?! derm)|take|try|if|this|these|it|you)\b.*"
)
_VERB = pattern(r"\b(?:is|are|was|were|be|has|have|can|may|might|will|should|must|does|do|you|it|this|these|we)\b")
_ANNOUNCES_A_LIST = pattern(r"\b(?:following|below|above|listed|side.effects?)\b|^(?:them|it|this|these)\b")
_OTHER_THINGS = pattern(r"\boverdos|\b(?:other|these|certain) (?:medicines|drugs)|\bcaution\b|\busual dose|\binteract")
_DENIES = pattern(r"\b(?:not|never|unlikely|cannot)\b|n[’']t\b")
_TREATS = r"(?:treat|reliev|eas|prevent|reduc|lower|control|manag)(?:e|es|s|ing)?"
_INTRODUCES = [
    pattern(r"\b(?:treatment|relief|prevention|management) of:? (?P<listed>.+)"),
    pattern(rf"(?:\bto|\bfor|\bhelps?|\bcan|\bit|^\w+|^) ?\b{_TREATS}:? (?P<listed>.+)"),
    pattern(r"\b(?:(?:used|prescribed|given|licensed|taken) (?:for|in)|uses include):? (?P<listed>.+)"),
]
_PURPOSE = pattern(rf"^(?:to |for )?(?:the )?(?:{_TREATS}|(?:treatment|relief|prevention|management) of) (?=\w)")


def uses_of_item(text: str) -> list[str]:
    """A list item is a phrase itself, up to any advice that follows."""
    first = SENTENCE_END.split(text)[0]
    if ADVICE.match(first) or POINTER.match(first):
        return []
    first = _TRAILING_ADVICE.sub("", first)
    return (uses_of_prose(first) if _VERB.search(first) else []) or _tidied(_PURPOSE.sub("", first))


def uses_of_prose(text: str) -> list[str]:
    """What follows such words as "is used to treat", sentence by sentence."""
    phrases = []
    for sentence in SENTENCE_END.split(text):
        if len(sentence) > 2 * _LONGEST_PHRASE or ADVICE.match(sentence) or _OTHER_THINGS.search(sentence):
            continue
        for found in filter(None, (each.search(sentence) for each in _INTRODUCES)):
            if _DENIES.search(sentence, 0, found.start("listed")):
                break
            if not _ANNOUNCES_A_LIST.search(listed := _TRAILING_ADVICE.sub("", found["listed"])):
                phrases += _tidied(listed)
                break
    return phrases


def is_bare_phrase(text: str) -> bool:
    """Whether a paragraph is no sentence, and so may be an item that was not marked as one."""
    first = _TRAILING_ADVICE.sub("", SENTENCE_END.split(text)[0])
    return not (_VERB.search(first) or _ANNOUNCES_A_LIST.search(first) or text.endswith(":"))


def introduces_other_things(paragraph: str) -> bool:
    """Whether a list after this paragraph would hold related reading, warnings, doses or interactions."""
    last = SENTENCE_END.split(paragraph)[-1][-_LONGEST_PHRASE:]
    if POINTER.match(last):
        return len(last.split()) <= 4
    return last.endswith(":") and bool(_OTHER_THINGS.search(last) or _DENIES.search(last) or read_sentence(last)[1])


def _tidied(phrase: str) -> list[str]:
    phrase = phrase.strip(" .,;:")
    usable = any(map(str.isalpha, phrase)) and len(phrase) <= _LONGEST_PHRASE and not BOILERPLATE.search(phrase)
    return [phrase] if usable else []
