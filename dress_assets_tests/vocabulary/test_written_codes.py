from dataclasses import replace

import pandas as pd
import pytest

from dress_assets.vocabulary.codes import Vocabulary, prefix_vocabulary
from dress_assets.vocabulary.numbers import whole_number
from dress_assets.vocabulary.written_codes import resolve_codes
from dress_assets_tests.vocabulary.termed import thin

CODES = ["J680.", "J681.", "K04..", "1622.", "17380", "0111.", "663E1", "1J0F.", "F4K2D", "F4K2d", "12345", "87654321"]


def vocabulary(*aliases):
    terms = pd.DataFrame({"code": CODES, "term": [f"Term of {code}" for code in CODES]})
    plain = prefix_vocabulary("read", CODES, terms, outside_tree={"87654321"})
    return replace(plain, aliases=pd.DataFrame(aliases, columns=["kind", "alias", "code"]))


THIN = vocabulary()
GOLD = vocabulary(("medcode", "1622", "J680."), ("medcode", "17380", "J681."), ("medcode", "99456", "K04.."))
AURUM = vocabulary(
    ("medcodeid", "123456789000006009", "J680."),
    ("medcodeid", "223456789000006000", "J681."),
    ("medcodeid", "223456789000006001", "K04.."),
    ("snomed", "8765008", "J680."),
    ("snomed", "8765008", "J681."),
    ("snomed", "87654321", "87654321"),
)


def outcome(values, vocabulary, column=""):
    return [" ".join([each.status, *each.codes]) for each in resolve_codes(values, vocabulary, column)]


@pytest.mark.parametrize(
    ("vocabulary", "column", "expected"),
    [
        (THIN, "medcode", {"J680.00": "found J680.", "K04": "mended K04..", "'1622.": "found 1622."}),
        (THIN, "", {"111": "mended 0111.", "6.63E+102": "mended 663E1", "7.7E+20": "rounded", "Z....": "unknown"}),
        (THIN, "", {"K04%": "found K04%", "K04..%": "found K04%", "K05%": "unknown", "%": "unknown"}),
        (THIN, "", {"1J0f.00": "unknown", "F4K2d00": "found F4K2d"}),
        (THIN, "", {"1j0f.": "mended 1J0F.", "f4k2d": "ambiguous"}),
        (THIN, "", {"1234567": "unknown", "1234511": "found 12345"}),
        (GOLD, "code", {"1622.0": "found J680.", "17380": "found J681.", "99456.0": "found K04.."}),
        (GOLD, "code", {"1622": "ambiguous", "17380": "ambiguous", "1622.00": "found 1622.", "K04..": "found K04.."}),
        (THIN, "", {"0": "unknown", "K04..:High": "found K04..:high", "#K04..00": "found K04.."}),
        (GOLD, "code", {"1622#": "found J680.", "1622.00#": "found 1622.", "K04..": "found K04.."}),
        (GOLD, "medcode", {"1622": "found J680.", "111": "unknown"}),
        (GOLD, "Read code", {"1622": "mended 1622.", "17380": "found 17380"}),
        (AURUM, "", {"123456789000006009": "found J680.", "#123456789000006009": "found J680."}),
        (
            AURUM,
            "",
            {"8765008": "found J680. J681.", "87654321": "found 87654321", "SNOMED:87654321": "found 87654321"},
        ),
        (AURUM, "", {"1.23457E+17": "rounded", "123456789000006000": "rounded", "123456789000006016": "rounded"}),
    ],
)
def test_a_column_is_resolved_as_a_whole(vocabulary, column, expected):
    assert outcome(list(expected), vocabulary, column) == list(expected.values())


def test_an_identifier_that_another_rounds_to_is_taken_with_a_note():
    doubtful, marked = resolve_codes(["223456789000006000", "#223456789000006000"], AURUM)
    assert doubtful.codes == marked.codes == ("J681.",)
    assert "223456789000006001" in doubtful.note
    assert not marked.note


def test_a_concept_stands_for_its_codes_with_a_value_and_a_branch_must_be_an_ancestor():
    codes = pd.DataFrame({"code": ["200", "43:100"], "term": "x", "lineage": ["200|7", "43:100|43"]})
    concepts = Vocabulary("omop", codes, codes[["code", "term"]])
    assert outcome(["200.0", "43", "7%", "2%", "20"], concepts) == [
        *("found 200", "found 43 43:100", "found 7%", "unknown", "unknown")
    ]


def test_only_exact_whole_numbers_are_rewritten():
    same = ["1.5", "1.23457E+17", "1e+15", "12a", ""]
    written = ["0801", "801.00", "#801", "-5.0", "-0", "0E-9", "1.2e+07", *same]
    assert list(map(whole_number, written)) == ["801", "801", "801", "-5", "0", "0", "12000000", *same]
    assert set(
        map(whole_number, ["1,200,000", "1 200 000", "1.200.000", "1,200,000.00", "1.200000E+06", "\uff11200000"])
    ) == {"1200000"}


@pytest.mark.parametrize(
    ("values", "terms"),
    [
        (["1622", "111.11", "K584.11"], ["1622.00", "0111.11", "K584.11"]),
        (["1622.0", "111,11"], ["1622.00", "0111.11"]),
        (["1622", "111", "K584."], ["", "", ""]),
        (["1622", "111.11", "K584.", "K584.11"], ["", "0111.11", "", "K584.11"]),
        (["1622.", "K584.11"], ["", "K584.11"]),
    ],
)
def test_a_term_that_became_a_number_is_told_from_the_rest_of_its_column(values, terms):
    assert ["".join(each.term_ids) for each in resolve_codes(values, thin())] == terms


def test_a_result_is_apart_from_its_concept():
    codes = pd.DataFrame({"code": ["43", "43:high"], "term": "x", "lineage": ["43", "43:high|43"]})
    concepts = Vocabulary("omop", codes, codes[["code", "term"]])
    assert outcome(["43", "43:high", "43:abnormal"], concepts) == ["found 43", "found 43:high", "found 43:abnormal"]
