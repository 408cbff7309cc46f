"""Splitting a phrase or a sentence into the things that it lists. The word lists are model-labelled."""

import re

from dress_assets.labels.wording import fold, plain, plain_words

_SITES = plain_words(
    """abdomen ankles arms back bladder blood body bones bowel brain breasts cardiac cells chest count ears
    eyelids eyes face feet fingers function gums gut hair hands head heart heartbeat hips
    intestines joints kidneys knees legs levels ligaments limbs lining lips liver lower lungs mood mouth
    muscles muscular nails neck nerves nose oesophagus pancreas platelets pressure rate shoulders sinuses skin
    sleep smell soft spine stomach stools taste tendons tests throat tissue toes tongue tract upper
    urine vagina vision hearing weight whites appetite airways duodenum memory teeth tooth
    breathing swallowing periods gullet womb veins arteries scalp eyesight genitals wrists"""
)
_QUALIFIERS = plain_words(
    """abnormal acute chronic common decreased dry fast frequent high increased irregular large long low mild
    minor moderate more most other painful persistent raised rapid rare rarely red reduced serious severe
    short slow small sometimes sore sudden swollen temporary term uncommon unusual usually very white left
    right primary secondary itchy heavy bacterial viral fungal recurrent uneven underactive overactive"""
)
_GENERAL = plain_words(
    """abnormalities attacks changes complications conditions damage decrease difficulty diseases disorders
    disturbances effects episodes failure gain illness increase inflammation loss problems reactions
    sensations signs symptoms syndrome"""
)
_BYSTANDERS = plain_words(
    """a adolescents adults after age aged also and are as at babies by children day doctor drugs during
    elderly etc for from if in is it may medicines men night of on or over patients people pharmacist
    pregnancy preventing prevention relief relieving side some surgery that therapy this time to treating
    treatment under use used when which with women years you administration intervention accident"""
)

_ADJECTIVE = re.compile(r"(?!colic|crystal|panic|withdrawal|arousal|refusal)[a-z]{3,}(?:al|ic|ary|ory|ular)")
_UNSPLITTABLE = re.compile(
    r"pins and needles|hand,? foot,? and mouth|foot and mouth|feeling (?:and|or) being sick|with or without"
    r"|eosinophilia and systemic symptoms|one or both"
)
_INVERTED = re.compile(rf"[a-z' -]+, (?:{_ADJECTIVE.pattern}|[a-z]{{5,}}ous)(?: type)?")
"""One name with its adjective last, as in "hypertension, renovascular"."""
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_CROSS_REFERENCE = re.compile(r"\s*(?:see|affects?|affecting|may affect|not|but not|except|excluding)\b")
_NEW_LIST = re.compile(
    r"[;:!?]|\.(?:\s|$)|\s-\s|\b(?:such as|includ(?:ing|es?)|for (?:example|instance)|e\.?g\b\.?|i\.?e\b\.?"
    r"|(?<!-)(?<!flu )(?<!influenza )like|as well as|(?:also )?known as|called|caused by|due to"
    r"|associated with|resulting in|leading to|causing|particularly|especially)(?!\w)"
    r"|\b(?:increased|higher|greater|the) risk of\b|\b(?:that|which)\b[^,;(]*"
)
_EXCEPTION = re.compile(r"\b(?:but not|except|excluding|other than|rather than)\b.*|\bwithout\b[^,]*")
_NEXT_ITEM = re.compile(r",|\band/or\b|\b(?:and|or)\b|&|(?<=\w{3})\s*/\s*(?=\w{3})")
_PREPOSITIONS = ("of", "in", "on", "from", "to", "around", "into", "under")
_OF_A_SITE = plain_words("aches cramps pain spasms stiffness swelling tenderness weakness")
"""They mean something alone, and may also share the site before them: "muscle pain or WEAKNESS"."""
_MISPLACED = re.compile(r"\b(?:blood|pressure) (?:in|from) ")


def is_vague(words: str) -> bool:
    """Whether plain words name no condition: "severe", "lips" or "problems", but not "liver problems"."""
    rest = {word for word in words.split() if word not in _BYSTANDERS and not word.isdigit()}
    return (all(map(_is_site, rest)) and not _MISPLACED.match(words)) or rest <= _QUALIFIERS | _GENERAL


def is_a_site(words: str) -> bool:
    """Whether plain words name only parts of the body."""
    rest = [word for word in words.split() if word not in _BYSTANDERS]
    return bool(rest) and all(map(_is_site, rest)) and is_vague(words)


def _is_site(word: str) -> bool:
    """A part or function of the body, or an adjective such as "gastric" that wants a noun as they do."""
    return word in _SITES or (word not in _QUALIFIERS and _ADJECTIVE.fullmatch(word) is not None)


def items(phrase: str) -> list[str]:
    """What the phrase lists, in plain form. A phrase that lists nothing is its own only item."""
    text = _UNSPLITTABLE.sub(lambda found: re.sub(r"\W+", "_", found[0]), fold(phrase).removeprefix("[d]"))
    text = re.sub(r"\b(under|over)[- ](?=active)|\bnew (?:onset )?or worse(?:ning)? ", r"\1", text)
    if _INVERTED.fullmatch(text) and len(_NEXT_ITEM.findall(text)) == 1:
        return [plain(text)]
    asides = []
    while found := _BRACKETS.search(text):
        if len(found[1]) > 2 and not _CROSS_REFERENCE.match(found[1]):
            asides.append(found[1])
        text = f"{text[: found.start()]} {text[found.end() :]}"
    lists = [part for passage in (text, *asides) for part in _NEW_LIST.split(passage)]
    if len(lists) == 1 and not _NEXT_ITEM.search(text):
        return [words] if (words := plain(text)) else []
    found_items = (item for part in lists for item in _list_items(part))
    return list(dict.fromkeys(item for item in found_items if not is_vague(item)))


def _list_items(text: str) -> list[str]:
    parts = [plain(part).removeprefix("a ").split() for part in _NEXT_ITEM.split(_EXCEPTION.sub("", text))]
    parts = [part for part in parts if part]
    found = [" ".join(_completed(part, parts[:i], parts[i + 1 :])) for i, part in enumerate(parts)]
    site = ""
    for first, *rest in parts:
        if site and not rest and first in _OF_A_SITE:
            found.append(f"{site} {first}")
        else:
            site = first if first in _SITES and len(rest) == 1 and rest[0] in _OF_A_SITE else ""
    return found


def _completed(item: list[str], before: list[list[str]], after: list[list[str]]) -> list[str]:
    """An item with the words that it shares with its neighbours, if it means nothing alone."""
    if item[0] in _PREPOSITIONS and len(item) > 1 and all(_is_site(w) or w in _QUALIFIERS for w in item[1:]):
        heads = (other[:at] for other in reversed(before) for at, word in enumerate(other) if word in _PREPOSITIONS)
        return next(filter(None, heads), []) + item  # bleeding in the gut or FROM THE NOSE
    if not is_vague(" ".join(item)):
        return item
    previous = next((other for other in reversed(before) if not is_vague(" ".join(other))), [])
    following = next((other for other in after if not is_vague(" ".join(other))), [])
    if all(map(_is_site, item)):
        if cut := max((i + 1 for i, word in enumerate(previous) if word in _PREPOSITIONS), default=0):
            return previous[:cut] + item  # swelling of the face or LIPS
        if following and _is_site(following[0]):
            return item + [word for word in following if not _is_site(word)]  # LIVER or kidney failure
        if previous and previous[-1] in _SITES:
            return [word for word in previous if word not in _SITES] + item  # swollen ankles or FEET
    elif _QUALIFIERS.issuperset(item):
        if following and following[0] in _QUALIFIERS:
            return item + following[1:]  # HIGH or low blood pressure
    elif _GENERAL.issuperset(item):
        if previous and _is_site(previous[0]):
            return previous[:-1] + item  # weight gain or LOSS
        if len(following) > 2 and following[1] in _PREPOSITIONS:
            return item + following[1:]  # INFLAMMATION or ulceration of the stomach
    return item
