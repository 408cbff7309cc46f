"""Aurum's dictionary of terms. It has no tree, so its terms borrow Read's codes where they can."""

from dataclasses import replace

import pandas as pd

from dress_assets.extracts.lookups.reader import DictionaryReader, Meanings
from dress_assets.extracts.lookups.refusals import whole_numbers
from dress_assets.vocabulary.circumstances import circumstance_of_term
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.read_codes import are_well_formed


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
        lender = lenders.drop_duplicates("concept").set_index("concept").reindex(concept).set_axis(terms.index)
        borrowed = lender["code"]
        last_resort = concept.where(concept != "", f"{self.key_name}:" + terms["key"])
        return terms.assign(
            snomed=concept,
            code=terms["code"].where(has_own, borrowed.fillna(last_resort)),
            full_code=terms["full_code"].where(has_own, lender["full_code"].fillna("")),
            synonym=terms["synonym"].where(has_own, "~"),  # after every term that has the code as its own
            outside_tree=~has_own & borrowed.isna(),
        )
