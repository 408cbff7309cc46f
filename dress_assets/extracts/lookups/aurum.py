"""Aurum's dictionary of terms. It has no tree, so its terms borrow Read's codes where they can."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dress_assets.extracts.lookups.reader import DictionaryReader, Meanings
from dress_assets.extracts.lookups.refusals import whole_numbers
from dress_assets.vocabulary.branches import EXAMINATIONS_AND_TESTS, IRRELEVANT, in_branches
from dress_assets.vocabulary.circumstances import kind_of_term
from dress_assets.vocabulary.codes import Vocabulary, prefixes
from dress_assets.vocabulary.read_codes import are_well_formed


class AurumDictionaries(DictionaryReader):
    key_name = "medcodeid"

    def events(self) -> tuple[Meanings, Vocabulary]:
        """A code with no Read code has no chapter to say that it is a test, or administrative, so its wording must."""
        meanings, vocabulary = super().events()
        codes = vocabulary.codes
        outside = codes[(codes["lineage"] == codes["code"]) & ~are_well_formed(codes["code"])]
        kinds = outside["description"].map(kind_of_term).astype("str")
        lineages = (codes["lineage"] + "|" + kinds[kinds != ""]).fillna(codes["lineage"])
        return meanings, replace(vocabulary, codes=codes.assign(lineage=lineages))

    def completed(self, terms: pd.DataFrame) -> pd.DataFrame:
        """A term's code is its Read code; else that of another term of its SNOMED concept; else the concept."""
        terms = terms[terms["key"].str.isdigit()]
        concept = whole_numbers(terms, "snomed")
        concept = concept.where(concept.str.fullmatch("[1-9][0-9]*"), "")
        has_own = are_well_formed(terms["code"])
        lenders = terms.assign(concept=concept)[has_own & (concept != "")]
        lenders = lenders.assign(rank=_ranks(lenders["code"])).sort_values(["rank", "synonym", "code"])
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


def _ranks(codes: pd.Series) -> np.ndarray:
    """Which of a concept's Read codes stands for it: a diagnosis, a symptom, an examination or test, and paperwork."""
    starts, branches = pd.factorize(codes.str.slice(0, 3))
    lineages = ["|".join(prefixes(branch)) for branch in branches]
    is_diagnosis = np.array([branch[0] in "ABCDEFGHJKLMNPQS" for branch in branches], bool)
    is_test, is_irrelevant = (in_branches(lineages, each["read"]) for each in (EXAMINATIONS_AND_TESTS, IRRELEVANT))
    return np.select([is_diagnosis, is_irrelevant, is_test], [0, 3, 2], 1)[starts]
