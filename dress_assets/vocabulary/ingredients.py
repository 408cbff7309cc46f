"""What an ingredient is called: one name for all its salts, hydrates, esters, spellings and national names.

A *substance* is an ingredient's name, except that a mineral keeps its salt: `potassium chloride` is a substance whose
ingredient is `potassium`, while `losartan potassium` is just `losartan`. The word lists are model-labelled.
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from dress_assets.vocabulary.ingredient_names import CO_NAMES, OTHERS, SYNONYMS

Words = tuple[str, ...]


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Metals that are drugs themselves, unless they are another drug's salt. Sodium is known by its whole salt.
_MINERALS = {name: name for name in word_set("aluminium calcium iron lithium magnesium potassium zinc")}
_MINERALS |= {"aluminum": "aluminium", "ferric": "iron", "ferrous": "iron"}
_METALS = word_set("sodium disodium trisodium semisodium monosodium dipotassium ammonium sod na") | _MINERALS.keys()
_SALTS = word_set(
    """acetate acetonide arginine aspartate axetil benzoate bicarbonate bromide carbonate chloride choline cilexetil
    citrate diethylamine diethylammonium dipivoxil disoproxil alafenamide epolamine erbumine etexilate feredetate
    fumarate gluconate glycerophosphate hbr hcl hexacetonide hydrogen hydroxide iodide lactate lysine maleate marboxil
    medoxomil meglumine mofetil nitrate olamine orotate oxide phosphate pivoxil proxetil succinate sulfate sulphate
    tartrate trisilicate trometamol tromethamine tert butylamine benzathine
    betadex diolamine ethanolamine fosamil polistirex propanediol"""
)
# Halves of salts and esters that are ingredients too, in some dictionary.
_ANIONS = word_set(
    """adipate ascorbate besilate besylate butyrate caproate decanoate edetate enantate enanthate glutamate hippurate
    malate mandelate mesilate mesylate nicotinate oleate oxalate palmitate propionate salicylate stearate tannate
    undecanoate undecenoate valerate"""
)
_BASES = word_set(
    """arginine benethamine benzathine choline diethylamine ethanolamine ethylenediamine lysine meglumine procaine
    protamine trolamine trometamol tromethamine"""
)
_RADICALS = word_set("benzyl butyl ethyl glycol hexyl inositol isopropyl methyl")
_STARTS_SALT = word_set("acid butyl ethyl methyl phenyl 17 21")  # erythromycin ethyl succinate; 17-butyrate
_SALT_ENDING = re.compile(r".{3,}ate|.+(chloride|bromide|iodide)")
_STATES = re.compile(
    r"(mono|di|tri|tetra|penta|hexa|hepta|hemi|sesqui|hemipenta)?hydrated?|anhydrous|hydrous|dried|dry|light|heavy|"
    r"diluted|glacial|"
    r"activated|microni[sz]ed|macrocrystals?|modified|liposomal|purified|base|salt|as|bp|usp|tincture|extract|leaf|liquid"
)
_INACTIVE = word_set("inertingredients placebo water syrup treacle waterforinjection waterforinjections")
_MOST_WORDS = 12
_LONGEST_CELL = 4_000  # characters that are read
_PLACEHOLDERS = word_set("na nan null none unknown notapplicable notavailable notknown notspecified missing 0")
JOINS = r"[/+|;&]|\b(?:and|with)\b"
OMOP_JOINS = r"\|"
_STRENGTH = re.compile(
    r"\b\d[\d.,]*\s*(%|(mg|mcg|micrograms?|g|ml|units?|iu)\b)(\s*/[\s\d.]*m?[lg]\b)?|\b[a-z]/[a-z]\b"
)
_SPELLINGS = (("ph", "f"), ("th", "t"), ("ch", "c"), ("y", "i"), ("oe", "e"), ("ae", "e"), ("barbitone", "barbital"))
_INTERNATIONAL_STEM = re.compile(
    r".{2,}(olol|[aio]pril|sartan|vastatin|prazole|dipine|oxacin|cillin|conazole|gliptin|gliflozin|glitazone|glutide|"
    r"coxib|profen|oxicam|triptan|setron|azepam|azolam|tidine|thiazide|semide|parin|xaban|gatran|[uix]mab|[ai]nib|"
    r"clovir|navir|gravir|fovir|lukast|terol|dronate|fibrate|oxetine|triptyline|ipramine|zapine|peridol|afil|platin|rubicin|formin|"
    r"barbital|barbitone|ic acid)"
)


def unaccented(text: str) -> str:
    return text if text.isascii() else re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))


def words_of(text: str) -> Words:
    return tuple(re.findall(r"[^\W_]+", unaccented(text).lower()))


@lru_cache(maxsize=1 << 16)
def respelled(word: str) -> str:
    for written, simpler in _SPELLINGS:
        word = word.replace(written, simpler)
    return word[:-1] if word.endswith("ine") else word


def spelling_key(words: Iterable[str]) -> str:
    """The same for `oestradiol` and `estradiol`, or `alendronic acid` and `alendronate`."""
    key = "".join(map(respelled, words))
    if key.endswith("icacid") and key[:-6] + "ate" not in _SALTS:  # citric acid is a drug; citrate is a salt
        return key[:-6] + "ate"
    return key


def _names(entry: str, separator: str) -> Words:
    return tuple(entry.replace("_", " ").split(separator))


_ALL_NAMES = {names[0]: names for names in (_names(entry, "=") for entry in (SYNONYMS + OTHERS).split())}
LISTED: dict[str, Words] = {spelling_key(name.split()): (first,) for first in _ALL_NAMES for name in _ALL_NAMES[first]}
"""The substances that each listed name stands for, by its spelling key."""
LISTED |= {
    spelling_key(name.split()): _names(parts, "+") for name, parts in (_names(each, "=") for each in CO_NAMES.split())
}


def names_of(ingredient: str) -> Words:
    """Its own name, then its other national names."""
    listed = LISTED.get(spelling_key(ingredient.split()), (ingredient,))[0]
    return tuple(dict.fromkeys((ingredient, *_ALL_NAMES.get(listed, ()))))


@lru_cache(maxsize=1 << 16)
def is_salt(word: str) -> bool:
    """Whether the word, after an ingredient's name, only says which salt, ester or hydrate it is."""
    if word in _SALTS or word in _ANIONS or word in _BASES or word in _METALS or _STATES.fullmatch(word):
        return True
    return bool(_SALT_ENDING.fullmatch(word)) and respelled(word) not in LISTED


def is_anion(word: str) -> bool:
    """Whether it is the acid half of many drugs' salts, as `maleate` is and `valproate` is not."""
    return word in _ANIONS or (word in _SALTS and word not in _BASES)


def is_base(word: str) -> bool:
    """Whether it is the organic half that some salts have in place of a metal."""
    return word in _BASES


def is_mineral(words: Words) -> bool:
    """`potassium` and `potassium chloride` are; `potassium clavulanate` and `losartan potassium` are not."""
    if _METALS.isdisjoint(words):
        return False
    plain = [word for word in words if not _STATES.fullmatch(word)]
    is_active = _MINERALS.get(plain[0]) in ("iron", "lithium")  # ferrous ascorbate is given for its iron
    return plain[0] in _METALS and all(w in _SALTS or w in _METALS or (is_active and w in _ANIONS) for w in plain)


def without_salt(words: Words) -> Words:
    """The words that name the substance."""
    if spelling_key(words) in LISTED:
        return words
    plain = tuple(word for word in words if not _STATES.fullmatch(word)) or words
    if is_mineral(plain):
        return tuple(word.replace("sulph", "sulf") for word in plain)
    if plain and plain[0] in _METALS and len(plain) > 1 and spelling_key(plain) not in LISTED:
        rest = without_salt(plain[1:_MOST_WORDS])  # sodium valproate
        return rest if spelling_key(rest) in LISTED or rest[0].endswith(("ate", "ide")) else plain
    if len(plain) > 1 and plain[0] in _BASES | _RADICALS and spelling_key(plain) not in LISTED:
        rest = without_salt(plain[1:_MOST_WORDS])
        if plain[0] in _BASES and spelling_key(rest) in LISTED and not is_anion(rest[0]):
            return rest  # procaine benzylpenicillin
        if plain[-1].endswith("ate") and (plain[0] in _RADICALS or plain[-1] not in _SALTS):
            return plain  # choline salicylate and methyl nicotinate are neither of their halves
    while len(plain) > 1 and spelling_key(plain) not in LISTED and is_salt(plain[-1]):
        plain = plain[:-2] if len(plain) > 2 and plain[-2] in _STARTS_SALT else plain[:-1]
    return plain


def looks_generic(words: Words) -> bool:
    """Whether an unlisted name is an ingredient's, to judge by a salt after it or by its international stem."""
    if len(words) > 4 or (len(words) > 2 and is_mineral(words[1:])):  # hypertonic sodium chloride
        return False
    name = without_salt(words)
    has_salt = any(word in _SALTS or word in _METALS or word.endswith("chloride") for word in words)
    if len(name) == 1 and len(name[0]) > 6 and len(words) > 1 and has_salt:
        return True
    return (len(name) == 1 or name[1:] == ("acid",)) and bool(_INTERNATIONAL_STEM.fullmatch(" ".join(name)))


@lru_cache(maxsize=1 << 12)
def substances_in(text: str, separators: str = JOINS) -> Words:
    """The substances in a dictionary's cell, such as `Codeine phosphate/ Paracetamol`, or in a typed name."""
    found = substances_in_order(text, separators)
    return tuple(sorted({name for name in found if name.replace(" ", "") not in _INACTIVE} or set(found)))


@lru_cache(maxsize=1 << 12)
def substances_in_order(text: str, separators: str = JOINS) -> Words:
    """As they are written, and with those that are inactive."""
    found: list[str] = []
    text = text[:_LONGEST_CELL]
    if spelling_key(words_of(text)) in _PLACEHOLDERS:
        return ()
    for part in re.split(separators, _STRENGTH.sub(" ", text.lower())):
        part = re.sub(r"(?<=\w)\s?\([^()]*\)\s*$", "", part)
        pieces = [without_salt(words_of(piece)) for piece in part.split(",")]
        if not all(spelling_key(piece) in LISTED or is_mineral(piece) for piece in pieces):
            pieces = [without_salt(words_of(part))]  # the comma of `insulin, isophane` joins nothing
        for words in filter(None, pieces):
            found += LISTED.get(spelling_key(words), (" ".join(words),))
    return tuple(found)


def ingredient_of(substance: str) -> str:
    """A mineral's metal. Any other substance is its own ingredient."""
    words = tuple(substance.split())
    return _MINERALS.get(words[0], substance) if is_mineral(words) and spelling_key(words) not in LISTED else substance


def ingredient_key(name: str) -> str:
    """Equal for all the names and salts of one ingredient, or of one combination."""
    return "+".join(sorted({spelling_key(ingredient_of(substance).split()) for substance in substances_in(name)}))
