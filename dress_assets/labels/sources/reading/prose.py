"""What a label's sentences list as side effects, as against what they deny, advise, or say of a trial's patients."""

import re
from collections.abc import Iterator

from dress_assets.labels.sources.reading.frequencies import frequency_alone, frequency_in_prose
from dress_assets.labels.sources.reading.medical_words import ORGAN_CLASS, PEOPLE, VERBS
from dress_assets.labels.sources.reading.names import ASIDE, Name, names_in, set_brackets_aside


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_VERB, _PEOPLE = "|".join(sorted(VERBS)), "|".join(sorted(PEOPLE))
HAS_A_VERB = _pattern(rf"\b(?:{_VERB})\b")
_SENTENCE_END = re.compile(
    r"(?<!\be\.g)(?<!\bi\.e)(?<!\bvs)(?<!\bincl)(?<!\b[A-Z])(?<!\bNo)\.+ (?=[A-Z(*•\d])|[•▪●]"
    r"|(?<=\]) (?=[A-Z][a-z])"
)
_FIGURES = r" (?:\(?[<>]?\d[\d.]{0,8}%?\)? ){1,30}\(?[<>]?\d[\d.]{0,8}%?\)?"
_END_OF_A_ROW = re.compile(rf"({_FIGURES}) (?=[A-Z][a-z]{{2}})")
"""In a table that has been flattened into one line."""
_FLATTENED_ROW = re.compile(rf"[A-Z][^\d]{{2,80}}{_FIGURES}")
_CROSS_REFERENCE = _pattern(r"\[ ?see\b[^\[\]]{0,300}\]|\( ?see\b(?:[^()]|\([^()]{0,30}\)){0,200}\)|\bsee sections? ")
_NEXT_CLAUSE = _pattern(r";|,? \b(?:but(?! not\b| with)|however|although|whereas|though)\b")

_ADVERSE_REACTIONS = _pattern(r"\badverse (?:drug )?reactions?\b")
_INTERRUPTION = _pattern(r"\bbut (?:are )?not limited to\b|(?<= )\([a-h]\)")
_OF_SOME_CASES = _pattern(r"discontinu|withdr[ae]w|serious|severe|grade|fatal")
"""A percentage in such a sentence is not how often the effect happens."""
_OF_A_TRIAL = _pattern(
    r"\bat (?:baseline|entry)\b|\bthe population\b|\b(?:mean|median|average) age\b|caucasian|hispanic|\breflects?\b"
    r"|% (?:were )?(?:fe)?males?\b|\b(?:was|were|been) (?:studied|evaluated|assessed|randomi[sz]ed)\b|\bdefined as\b"
)
_OTHER_TOPIC = _pattern(
    r"\b(?:overdos|contra-?indicat|interact|co-?administ|concomitant(?:ly| use| admin| treat)|yellow ?card|medwatch"
    r"|to report\b|animals?\b|rats\b|mice\b|dogs\b|monkeys\b|excluded\b|exclusion|enrolled|eligib|efficacy|endpoint"
    r"|(?:when|if) (?:\w++ ){1,3}(?:together |in combination )?with\b)"
)
_ADVICE = _pattern(r"\b(?:should|must|advised?|recommended|monitor|caution|consider|discontinue)\b")
_IF_IT_OCCURS = _pattern(r"\bif ([^,:]{3,100} (?:occurs?|develops?))\b")
_REMARK = _pattern(r",? (?:particularly|especially|mainly) (?:in|when|with|if)\b[^,]*+,?")
_A_REPORT = _pattern(r"\b(?:reported|reports|observed|occurred|seen|(?:may|can) (?:occur|cause))\b")
_NOT_SEEN = _pattern(
    r"\b(?:not|never) (?:\w++ ){0,3}(?:observed|seen|reported|associated|noted|found|detected|shown|identified|cause"
    r"|caused|increased?|occur|occurred|appear|affect|induce|produce|result|lead|develop|experienced?|differ|prolong"
    r"|identify|linked|demonstrated?|show|reveal|attribut\w++)\b"
    r"(?! (?:above|elsewhere|in (?:the )?table|for|to be dose))"
    r"|\b(?:reduc|decreas|lower)\w*+ the (?:incidence|risk|rate)|\b(?:smaller|lower|less (?:common|frequent|often)\w*+)"
    r" (?:\w++ ){0,8}than (?:\w++ ){0,3}placebo|\bnumerically (?:smaller|lower)"
    r"|\bmore (?:common|frequent|often)\w*+ (?:in|with|on) (?:the )?placebo|\bruled out|\b(?:was|were|did) not\.?$"
)
_NO_MORE_THAN_EXPECTED = _pattern(r"\b(?:was|were) (?:similar|comparable) (?:between|to (?:\w++ ){0,3}placebo)")
_DENIAL = r"\b(?:no(?!\. |\.$)|neither|none|absence of|but not|rather than|other than|except|excluding)\b"
_SETTING = (
    rf"\b(?:(?:{_PEOPLE}|stud(?:y|ies)|trials?) (?:{ASIDE}\d++ |aged? [^,;]{{1,30}}? )?"
    r"(?:with|suffering|undergoing|diagnosed|at risk|who (?:had|have|entered))|(?:stud(?:y|ies)|trials?) (?:of|in|for)"
    r"|without|history of|underlying|pre-?existing|risk factors?|comorbid\w*+|indications?|in the setting of"
    r"|(?:treatment|prevention|prophylaxis|management) of|(?:treated|therapy|treatment|used|given) for|to treat)\b"
)
_LIST_OF_SETTINGS = r"(?:(?:, [^,]{1,40}){0,6}?,? (?:and|or) [^,]{1,40}(?=,))?"
_UP_TO_A_VERB = rf"(?:(?!\b(?:{_VERB})\b)[^:])*+"
_NOT_LISTED_IN_PROSE = _pattern(
    rf"^(?:in|among|for|of) (?:(?!\b(?:{_VERB})\b)[^:,]|, (?=such as|including|e\.?g))*+"
    rf"{_LIST_OF_SETTINGS}(?=,)"
    rf"|{_DENIAL}.*|{_SETTING}{_UP_TO_A_VERB}"
)
_NOT_LISTED_IN_A_LIST = _pattern(rf"(?:{_DENIAL}|{_SETTING})[^,:]*+")
_KIND_OF_TRIAL = _pattern(
    rf"\b(?:in|of|among|for|from) (?:(?!\b(?:in|of|{_VERB})\b)[\w'’{ASIDE}-]++ ){{1,5}}"
    rf"(?P<whom>{_PEOPLE}|stud(?:y|ies)|trials?|groups?|arms?)\b"
)


def sentences_of(text: str) -> list[str]:
    text = _END_OF_A_ROW.sub(r"\1•", _CROSS_REFERENCE.sub(" [] ", text))
    return [tidy for sentence in _SENTENCE_END.split(text) if (tidy := sentence.replace(" [] ", " ").strip())]


def effects_in(text: str, is_list: bool = False) -> Iterator[Name]:
    """`is_list` says that the text stands where side effects are listed, as in a table's cell."""
    for sentence in sentences_of(text):
        is_row = _FLATTENED_ROW.fullmatch(sentence) is not None
        sentence = _ADVERSE_REACTIONS.sub(
            "adverse events", ORGAN_CLASS.sub(_without_class, sentence.removesuffix("[]"))
        )
        sentence = _INTERRUPTION.sub(",", sentence)
        for name in _effects_in_sentence(sentence, is_list or is_row, depth=0):
            yield (
                name._replace(frequency="")
                if "%" in name.frequency and _OF_SOME_CASES.search(sentence, 0, 400)
                else name
            )


def leads_away(text: str) -> bool:
    """Whether a paragraph ends by announcing a list of something other than side effects."""
    last = "".join(sentences_of(text)[-1:])
    is_of_patients = re.search(rf"{_SETTING}(?: [\w ]{{0,30}})?:$|^(?:no|none)\b", last[-200:], re.IGNORECASE)
    return last.endswith(":") and bool(_is_aside(set_brackets_aside(last)[0]) or is_of_patients)


def _without_class(found: re.Match[str]) -> str:
    """As a heading it starts a new list. In the middle of a sentence it is only a word that names nothing."""
    return ";" if found[0][0].isupper() else "class"


def _is_aside(clause: str) -> bool:
    return bool(_OTHER_TOPIC.search(clause) or _NOT_SEEN.search(clause))


def _effects_in_sentence(sentence: str, is_list: bool, depth: int) -> Iterator[Name]:
    marked, asides = set_brackets_aside(sentence)
    lead_in, colon, _ = marked.partition(":")
    if colon and leads_away(lead_in + colon):
        return
    for clause in _NEXT_CLAUSE.split(marked):
        clause = _REMARK.sub(lambda found: "" if _OTHER_TOPIC.search(found[0]) else found[0], clause)
        if _ADVICE.search(clause) and (feared := _IF_IT_OCCURS.search(clause)) and not _is_aside(clause):
            clause = feared[1]
        is_prose = HAS_A_VERB.search(clause) is not None
        advice = _ADVICE.search(clause)
        if advice and not _A_REPORT.search(clause, 0, advice.start()):
            continue
        if (is_prose or not is_list) and (_is_aside(clause) or _NO_MORE_THAN_EXPECTED.search(clause)):
            continue
        if is_prose and _OF_A_TRIAL.search(clause) and not _A_REPORT.search(clause):
            continue
        clause = clause[: advice.start() if advice else None].strip()
        not_listed = _NOT_LISTED_IN_PROSE if is_prose or not is_list else _NOT_LISTED_IN_A_LIST
        listed = not_listed.sub(" : ", _KIND_OF_TRIAL.sub(r"in \g<whom>", clause))
        band = frequency_in_prose(clause) if is_prose else ""
        for piece in listed.split(":") if listed == clause and not is_prose else [listed]:
            for name, brackets in names_in(piece, asides, is_list and not is_prose):
                stated = next(filter(None, map(frequency_alone, brackets)), band)
                if name:
                    yield name._replace(frequency=name.frequency or stated)
                for aside in brackets if depth < 2 else ():
                    yield from _effects_in_sentence(aside, False, depth + 1)
