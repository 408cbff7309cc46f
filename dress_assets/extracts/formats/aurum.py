"""CPRD Aurum: laid out much like GOLD, with a dictionary of SNOMED's terms."""

from dataclasses import replace
from typing import Self

from dress_assets.extracts.formats.cprd import Cprd, extracted
from dress_assets.extracts.layouts import TEXT, Layout, product_columns
from dress_assets.extracts.lookups.aurum import AurumDictionaries
from dress_assets.study.settings import Settings

_MERGED_PRACTICES = """
    20024 20036 20091 20171 20178 20202 20254 20389 20430 20452 20469 20487 20552 20554 20640 20717 20734 20737 20740
    20790 20803 20822 20868 20912 20996 21001 21015 21078 21112 21118 21172 21173 21277 21281 21331 21334 21390 21430
    21444 21451 21529 21553 21558 21585"""


class Aurum(Cprd):
    dictionary_reader = AurumDictionaries

    def configured(self, settings: Settings) -> Self:
        merged = frozenset(() if settings.keep_merged_practices else _MERGED_PRACTICES.split())
        return replace(super().configured(settings), merged_practices=merged)


def _dictionary(table: str, name: str, columns: dict[str, str]) -> Layout:
    pattern = rf"[^/]*({name.lower()}[-_ ]?dictionary|(aurum|emis)[-_ ]?{name.lower()})[^/]*{TEXT}"
    return Layout(table, pattern, f"*_EMIS{name}Dictionary.txt", columns)


_PATIENT = {
    "practice": "pracid",
    "patient": "patid",
    "flag": "acceptable?",
    "registered": "regstartdate",
    "transferred": "regenddate",
    "died": "cprd_ddate",
    "born": "yob?",
    "sex": "gender|sex?",
}
_OBSERVATION = {
    "patient": "patid",
    "date": "obsdate",
    "code": "medcodeid",
    "subject": "obstypeid?",
    "number": "value?",
    "range_low": "numrangelow?",
    "range_high": "numrangehigh?",
}
_ISSUE = {
    "patient": "patid",
    "date": "issuedate",
    "code": "prodcodeid",
    "days_supply": "duration?",
    "quantity": "quantity?",
    "daily_dose": "daily_dose?",
}
_TERM = {"key": "medcodeid", "code": "cleansedreadcode", "description": "term", "snomed": "snomedctconceptid"}
_PRODUCT = product_columns(
    code="prodcodeid",
    name="productname",
    other_names="term from emis?",
    substance="drugsubstancename",
    route="routeofadministration",
    strength="substancestrength",
    bnf="bnfchapter",
)

AURUM = Aurum(
    "aurum",
    "CPRD Aurum",
    "read",
    (
        extracted("patients", "Patient", _PATIENT),
        extracted("practices", "Practice", {"practice": "pracid", "quality": "uts?", "collected": "lcd"}),
        replace(extracted("events", "Observation", _OBSERVATION), relatives=("4", "Family history")),
        extracted("prescriptions", "DrugIssue", _ISSUE),
        _dictionary("terms", "Medical", _TERM),
        _dictionary("products", "Product", _PRODUCT),
    ),
)
