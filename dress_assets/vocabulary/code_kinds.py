"""Which kind of code a column's header, or the name of a coding system, stands for. The words are model-labelled."""

import re
from functools import lru_cache
from typing import Literal

Kind = Literal["medcodeid", "medcode", "conceptid", "code", "readcode", "snomed", "foreign"]
"""`code` leaves it to be told from the values. `foreign` is a system that no extract's events have, such as ICD-10.
Of a row's codes that disagree, the kind that comes first here decides."""

_WORDS_OF_A_HEADER = re.compile(
    r"(?:code|id|identifier|concept|read|oxmis|ctv|(?:version|v)?\d|char(?:acter)?|byte|digit|med|medical|snomed|sct|ct|"
    r"omop|cprd|gold|aurum|thin|emis|uk|cleansed|clean|full|clinical|diagnosis|diagnostic|event|standard|condition|"
    r"icd|opcs|cm|prod|product|drug|dmd|bnf|atc|gemscript|multilex|s)+"
)
_READ_CODE = re.compile(r"(?i)(?!icd)(?=.?\d|.*[.\d]\d$|.*\.$)[a-z\d.]{5}(\d\d)?")
"""Such as `71AtC00`, whose letters can spell those words."""
_FOREIGN = "icd|opcs|(prod|drug).*(code|id)|dmd|bnf|atc|gemscript|multilex"
_HEADERS: dict[Kind, str] = {
    "foreign": _FOREIGN,
    "snomed": "snomed|sct",
    "readcode": "read|ctv",
    "medcodeid": "(med|emis).*code.*id|aurum.*(code|id)|code.*aurum",
    "medcode": "med.*code|gold.*code|code.*gold",
    "conceptid": "conceptid|omop",
    "code": "^(?!condition).*code(?!id)",
}
_SYSTEMS: dict[Kind, str] = {
    "foreign": _FOREIGN,
    "snomed": "snomed|^sct",
    "readcode": "read|ctv|oxmis",
    "medcodeid": "med.*code.*id|emis|aurum",
    "medcode": "med.*code|gold",
    "conceptid": "omop",
}


def key_of(name: str) -> str:
    """A header in lower case and without separators, or what R makes of a byte-order mark."""
    return re.sub(r"^ï\.\.|[\W_]", "", name[:200].lower())


@lru_cache(maxsize=1024)
def kind_of_header(name: str) -> Kind | None:
    """`Read v2 Code` and `SnomedCTConceptId` head codes. `ReadcodeDescr` and `EmisCodeCategoryId` do not."""
    if len(key := key_of(name)) > 40 or not _WORDS_OF_A_HEADER.fullmatch(key) or _READ_CODE.fullmatch(name):
        return None
    return _first_match(_HEADERS, key)


@lru_cache(maxsize=1024)
def kind_of_system(name: str) -> Kind | None:
    """As in `Read codes v2` or `SNOMED CT`."""
    return _first_match(_SYSTEMS, key_of(name))


def _first_match(patterns: dict[Kind, str], key: str) -> Kind | None:
    return next((kind for kind, pattern in patterns.items() if re.search(pattern, key)), None)
