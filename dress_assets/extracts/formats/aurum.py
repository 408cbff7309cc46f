"""CPRD Aurum: laid out much like GOLD, but its dictionary has no tree, so codes borrow Read's where they can."""

from dataclasses import replace
from typing import Self

import pandas as pd

from dress_assets.extracts.formats.cprd import Cprd, extracted
from dress_assets.extracts.formats.layouts import TEXT, Layout
from dress_assets.extracts.lookups.reader import DictionaryReader, Meanings
from dress_assets.extracts.lookups.refusals import whole_numbers
from dress_assets.study.settings import Settings
from dress_assets.vocabulary.circumstances import circumstance_of_term
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.read_codes import are_well_formed

_MERGED_PRACTICES = """
    20024 20036 20091 20171 20178 20202 20254 20389 20430 20452 20469 20487 20552 20554 20640 20717 20734 20737 20740
    20790 20803 20822 20868 20912 20996 21001 21015 21078 21112 21118 21172 21173 21277 21281 21331 21334 21390 21430
    21444 21451 21529 21553 21558 21585"""


class AurumDictionaries(DictionaryReader):
    key_name = "medcodeid"

    def events(self) -> tuple[Meanings, Vocabulary]:
        """A code with no Read code has no chapter to say that it is administrative, so its wording must."""
        meanings, vocabulary = super().events()
        codes = vocabulary.codes
        outside = codes[(codes["lineage"] == codes["code"]) & ~are_well_formed(codes["code"])]
        kinds = outside["description"].map(circumstance_of_term).astype("str")
        lineages = (codes["lineage"] + "|" + kinds[kinds != ""]).fillna(codes["lineage"])
        return meanings, replace(vocabulary, codes=codes.assign(lineage=lineages))

    def completed(self, terms: pd.DataFrame) -> pd.DataFrame:
        """A term's code is its Read code; else that of another term of its SNOMED concept; else the concept."""
        terms = terms[terms["key"].str.isdigit()]
        concept = whole_numbers(terms, "snomed")
        concept = concept.where(concept.str.fullmatch("[1-9][0-9]*"), "")
        has_own = are_well_formed(terms["code"])
        lenders = terms.assign(concept=concept)[has_own & (concept != "")].sort_values(["synonym", "code"])
        borrowed = concept.map(lenders.drop_duplicates("concept").set_index("concept")["code"]).astype("str")
        last_resort = concept.where(concept != "", f"{self.key_name}:" + terms["key"])
        return terms.assign(
            snomed=concept,
            code=terms["code"].where(has_own, borrowed.fillna(last_resort)),
            synonym=terms["synonym"].where(has_own, "~"),  # after every term that has the code as its own
            outside_tree=~has_own & borrowed.isna(),
        )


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
_OBSERVATION = {"patient": "patid", "date": "obsdate", "code": "medcodeid", "subject": "obstypeid?"}
_TERM = {"key": "medcodeid", "code": "cleansedreadcode", "description": "term", "snomed": "snomedctconceptid"}
_PRODUCT = {
    "code": "prodcodeid",
    "name": "productname",
    "other_names": "term from emis|term.from.emis?",
    "substance": "drugsubstancename|drugsubstance|ingredient?",
    "route": "routeofadministration|route?",
    "formulation": "formulation?",
    "bnf": "bnfchapter|bnfcode?",
}

AURUM = Aurum(
    "aurum",
    "CPRD Aurum",
    "read",
    (
        extracted("patients", "Patient", _PATIENT),
        extracted("practices", "Practice", {"practice": "pracid", "quality": "uts?", "collected": "lcd"}),
        replace(extracted("events", "Observation", _OBSERVATION), relatives=("4", "Family history")),
        extracted("prescriptions", "DrugIssue", {"patient": "patid", "date": "issuedate", "code": "prodcodeid"}),
        _dictionary("terms", "Medical", _TERM),
        _dictionary("products", "Product", _PRODUCT),
    ),
)
