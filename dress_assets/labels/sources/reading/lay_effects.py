"""Reading the NHS's sections on side effects, which its web pages and its content API word alike."""

import re
from collections.abc import Iterable, Iterator

from dress_assets.labels.listed import SIDE_EFFECT
from dress_assets.labels.sources.reading import lay_sentences
from dress_assets.labels.sources.reading.frequencies import frequency_in_prose, frequency_opening
from dress_assets.labels.sources.reading.medical_words import names_a_condition
from dress_assets.labels.sources.reading.names import Name
from dress_assets.labels.sources.reading.outline import BOLD_LINE, Block, short_enough_to_read


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_LONGEST_LINE = 800
_SIDE_EFFECTS = _pattern(r"\bside.effects?\b")
_CALL_FOR_HELP = _pattern(r"\b(?:call|phone|go to|speak|talk|tell|contact|see|ask|get help|stop)\b|\bif\b|:$")
_OTHER_TOPIC = _pattern(
    r"\bcope\b|\breport|\bmore (?:in|about)\b|\brelated\b|\bpregnan|\bbreastfeed|\bother medicines|\boverdos"
    r"|\btoo much\b|\bwho (?:can|may)\b|\buseful\b|\bfind out\b"
)
_ANNOUNCES_ADVICE = _pattern(
    r"\b(?:things you can|to (?:help|reduce|prevent|avoid|lower)|you can|try|more likely|at (?:\w++ )?risk|do not"
    r"|don.t|not suitable|before (?:taking|using|you))\b"
)
_NO_EFFECT = _pattern(r"\bside.effects?\b|\btaken (?:more|too)\b|\bworried\b|\bpregnant\b|\bleaflet\b|\bhave ever\b")
_SUBJECT = _pattern(
    r"^(?:you(?:.re|.ve)? (?:(?:suddenly|also|may|are) )?)?"
    r"(?:(?:have|get|notice|develop|experience|start|keep|become|got) )?(?:(?:an?|any) )?"
)
_EXPLANATION = _pattern(r" [-–—] |\. |,? (?=which |as (?:this|these|it) |especially |particularly |so |but )")
_EXPLAINS = _pattern(
    r"\b(?:(?:signs?|symptoms?) of|(?:can|may) cause(?: symptoms such as)?|symptoms such as|known as|called"
    r"|(?:could|can|may) (?:mean|be(?! (?:an? )?(?:warning )?(?:sign|symptom)))(?: you have)?) "
    r"(?:an? (?:\w++ ){0,3}called )?(?P<listed>.+)"
)
_POSSIBLE = _pattern(r"\bpossible to (?:have|get|develop) (?P<listed>.+?)(?: (?:to|after|when|with) .*)?$")
_TOP_LEVEL_COMMA = re.compile(r"(?:,| and)(?: and| or)? (?![^()]{0,200}\))")


def lay_effects(blocks: Iterable[Block]) -> Iterator[Name]:
    """Common effects are often headings, each with advice on how to cope. That advice names other illnesses."""
    band, skipping, coping, list_counts = "", False, False, True
    for block in short_enough_to_read(blocks):
        text = block.text[:_LONGEST_LINE]
        if block.kind == "heading":
            list_counts, skipping = True, bool(_OTHER_TOPIC.search(text))
            if _SIDE_EFFECTS.search(text):
                band, coping = frequency_opening(text), False
            elif not (skipping or _CALL_FOR_HELP.search(text)) and (coping or names_a_condition(text)):
                coping &= not text.lower().startswith("serious")
                yield from (Name(phrase, band) for phrase in _phrases_of_item(text))
                skipping = coping or block.level == BOLD_LINE
        elif skipping:
            continue
        elif block.kind == "item":
            if list_counts and not (block.link or "").startswith("#"):
                yield from (Name(phrase, band) for phrase in _phrases_of_item(text))
        else:
            sentences = lay_sentences.SENTENCE_END.split(text)
            coping |= "cope" in text and text.endswith(":")
            announces_advice = _ANNOUNCES_ADVICE.search(sentences[-1]) and not text.endswith(("if:", "if you:"))
            list_counts = not (lay_sentences.introduces_other_things(text) or "more likely" in sentences[-1])
            list_counts &= coping or not (announces_advice and text.endswith(":"))
            for sentence in sentences:
                stated = frequency_in_prose(sentence) or band
                yield from (Name(phrase, stated) for phrase in _phrases_of_sentence(sentence))


def _phrases_of_item(text: str) -> Iterator[str]:
    """The symptom, and what it is said to be a sign of."""
    first, *rest = _EXPLANATION.split(text)
    is_advice = lay_sentences.ADVICE.match(first) and not first.lower().startswith(("see ", "get ", "keep "))
    if is_advice or _NO_EFFECT.search(first):
        return
    yield from _tidied(first)
    for found in filter(None, map(_EXPLAINS.search, rest)):
        if names_a_condition(found["listed"]) or re.match("sign|symptom|can cause", found[0]):
            yield from _tidied(found["listed"])


def _phrases_of_sentence(sentence: str) -> Iterator[str]:
    possible = _POSSIBLE.search(sentence.rstrip("."))
    for listed in [possible["listed"]] if possible else lay_sentences.phrases_of_prose(SIDE_EFFECT, sentence):
        listed = _EXPLANATION.split(listed)[0]
        for phrase in _TOP_LEVEL_COMMA.split(listed) if "," in listed and " of " not in listed else [listed]:
            yield from () if _NO_EFFECT.search(phrase) else _tidied(phrase)


def _tidied(phrase: str) -> list[str]:
    phrase = _SUBJECT.sub("", phrase).strip(" .,;:")
    return [phrase] if any(map(str.isalpha, phrase)) else []
