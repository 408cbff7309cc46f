"""The tree of event codes, and its branches."""

import pandas as pd
import pytest

from dress_assets.vocabulary.branches import IRRELEVANT, in_branches, unmatched_branches
from dress_assets.vocabulary.codes import NO_DESCRIPTION, prefix_vocabulary

TERMS = pd.DataFrame({"code": ["J68..", "J68.."], "term": ["Gastrointestinal haemorrhage", "GI bleed"]})


def lineages(*codes):
    return prefix_vocabulary("read", codes, TERMS).codes.set_index("code")["lineage"][list(codes)]


def test_codes_are_in_byte_order_with_their_first_term_and_their_levels():
    codes = prefix_vocabulary("read", ["a....", "J68..", "medcode:7", "J68.."], TERMS).codes
    assert codes[["code", "description", "level3", "level2"]].to_numpy().tolist() == [
        ["J68..", "Gastrointestinal haemorrhage", "J68", "J6"],
        ["a....", NO_DESCRIPTION, "a..", "a."],
        ["medcode:7", NO_DESCRIPTION, "medcode:7", "medcode:7"],
    ]


@pytest.mark.parametrize(
    ("codes", "irrelevant"),
    [(["0111.", "9N31.", "12C2.", "B22..", "8H4.."], True), (["J680.", "198..", "TJ567", "8I7..", "b22.."], False)],
)
def test_irrelevant_read_branches(codes, irrelevant):
    assert in_branches(lineages(*codes), IRRELEVANT["read"]).tolist() == [irrelevant] * len(codes)


def test_the_most_specific_branch_decides():
    inside = in_branches(lineages("J670.", "J681.", "J680.", "K04.."), ["J680", "!J68..", "J%"])
    assert inside.tolist() == [True, False, True, False]


def test_a_branch_is_described_by_its_heading_and_a_code_outside_the_tree_has_none():
    terms = pd.DataFrame({"code": ["K04..", "K040.", "12345678"], "term": ["Renal failure", "Necrosis", "Local"]})
    vocabulary = prefix_vocabulary("read", ["K040.", "12345678"], terms, outside_tree={"12345678"})
    assert vocabulary.branches["branch"].tolist() == ["K", "K0", "K04", "K040"]
    assert [vocabulary.describe(each) for each in ("K04%", "K040.", "K0")] == ["Renal failure", "Necrosis", ""]
    assert vocabulary.codes.iloc[0].tolist() == ["12345678", "Local", *["12345678"] * 3]


def test_each_irrelevant_branch_that_holds_no_code_is_named_with_its_cure():
    vocabulary = prefix_vocabulary("read", ["0111.", "K040."], pd.DataFrame({"code": [], "term": []}))
    warnings = unmatched_branches(["0", "!K04%", "0*", "12, 13", "k0", "Z"], vocabulary)
    cures = ['write "0"', '"12", "13"', 'mean "K0"', "remove it"]
    assert all(cure in warning for cure, warning in zip(cures, warnings, strict=True))
