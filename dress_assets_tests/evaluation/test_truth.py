"""Truth files as people write them, and their codes in an extract."""

from dataclasses import replace

import pandas as pd
import pytest

from dress_assets.evaluation import truth as truth_file
from dress_assets.evaluation.known_codes import RecordedCodes, in_codes_of
from dress_assets.evaluation.truth import PAPER_PAIRS, read_truth
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import prefix_vocabulary

CODES = ["1622.", "C34..", "K04..", "K040."]
ALIASES = [
    ("medcodeid", "123456789000006017", "K04.."),
    ("snomed", "14669001", "K04.."),
    ("snomed", "14669001", "K040."),
]
VOCABULARY = replace(
    prefix_vocabulary("read", CODES, pd.DataFrame({"code": CODES, "term": CODES})),
    aliases=pd.DataFrame(ALIASES, columns=["kind", "alias", "code"]),
)


@pytest.fixture
def read(tmp_path):
    def written(text):
        (tmp_path / "known.csv").write_text(text.replace(" ; ", "\n"), "utf-8")
        return read_truth(tmp_path / "known.csv")

    return written


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("is_side_effect", "1", "0"),
        ("side_effect", "1", "0"),
        ("is_side_effect", "1.0E+00", "0.00"),
        ("Is Side Effect", "Yes", "no"),
        ("groundTruth", "TRUE", "0.0"),
        ("kind", "rare", "negative control"),
    ],
)
def test_a_control_is_never_scored_as_an_effect(read, header, yes, no):
    rows = read(f"drug,code,{header} ; naproxen,K04..,{yes} ; naproxen,C34..,{no}").rows
    assert rows["is_side_effect"].tolist() == [True, False]


def test_with_no_answers_every_row_is_an_effect(read):
    rows = read("drug,code,source,checked ; naproxen,K04..,SmPC,yes ; naproxen,C34..,,yes").rows
    assert rows["is_side_effect"].all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("drug,cod ; naproxen,K04..", "code"),
        ("drug,code ; naproxen,", "line 2"),
        ("drug,code ; naproxen,K04.. ; ***,K04..", "line 3"),
        ("drug,code", "no side effect"),
        ("drug,code,is_side_effect ; naproxen,K04..,maybe", "line 2"),
        ("drug,code,is_side_effect ; naproxen,K04..,1 ; naproxen,C34..,NA", "line 3"),
        ("drug,code,is_side_effect ; naproxen,K04..,1 ; naproxen,C34..,", "line 3"),
        ("drug,code,is_side_effect ; naproxen,K04..,1 ; Naproxen,K04..,0", "line 3: an earlier row says the opposite"),
        ("drug,code,is_side_effect,kind ; naproxen,K04..,1,negative_control", "line 2"),
        ("drug,code,is_sid_efect ; naproxen,K04..,1 ; naproxen,C34..,0", "'is_sid_efect' may say"),
        ("drug,code,control ; naproxen,K04.., ; naproxen,C34..,1", "'control' may say"),
        ("drug,code,type ; naproxen,K04..,positive ; naproxen,C34..,negative", "'type' may say"),
        ("drug,code,effect ; naproxen,K04..,1 ; naproxen,C34..,0", "'effect' may say"),
        ("drug,code,known ; naproxen,K04..,1 ; naproxen,C34..,-1", "'known' may say"),
        ("drug,code,kind ; naproxen,K04..,ADR ; naproxen,C34..,non-ADR", "'kind' may say"),
        ("drug,code,label ; naproxen,K04..,side_effect ; naproxen,C34..,indication", "'label' may say"),
        ("drug,code,negative_control ; naproxen,K04.., ; naproxen,C34..,x", "'negative_control' may say"),
        ("exposureName,outcomeId ; naproxen,500000301", "groundTruth"),
    ],
)
def test_a_faulty_file_is_refused_with_its_name_and_the_place(read, text, message):
    with pytest.raises(DressError, match=f"known.csv.*{message}"):
        read(text)


def test_a_file_over_either_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(truth_file, "MOST_ROWS", 2)
    with pytest.raises(DressError, match="over 2 rows"):
        read("drug,code" + " ; naproxen,K04.." * 3)
    with pytest.raises(DressError, match="over 10 MiB"):
        read("drug,code ; " + "x" * (10 << 20))


def test_a_folder_is_no_truth_file(tmp_path):
    with pytest.raises(DressError, match="is not a file"):
        read_truth(tmp_path)


def test_the_papers_sixteen_pairs_are_shipped():
    rows = read_truth(PAPER_PAIRS).rows
    assert (len(rows), rows["slug"].nunique()) == (16, 9)


@pytest.mark.parametrize(
    ("column", "written", "codes"),
    [
        ("code", "K04..00", ["K04.."]),
        ("code", "1622", ["1622."]),
        ("code", "K04%", ["K04%"]),
        ("code", "Death", ["death"]),
        ("code", "#123456789000006017", ["K04.."]),
        ("medcodeid", "123456789000006017", ["K04.."]),
        ("snomed", "14669001", ["K04..", "K040."]),
    ],
)
def test_a_code_can_be_written_in_many_ways_and_is_one_effect(read, column, written, codes):
    rows = in_codes_of(read(f"drug,{column} ; naproxen,{written}"), VOCABULARY).rows
    assert (rows["code"].tolist(), rows["effect"].nunique()) == (codes, 1)


def test_a_rounded_identifier_is_refused_and_an_unknown_code_stays_with_a_warning(read):
    with pytest.raises(DressError, match=r"line 2: .* rounded"):
        in_codes_of(read("drug,medcodeid ; naproxen,1.23457E+17"), VOCABULARY)
    truth = in_codes_of(read("drug,code ; naproxen,K04.. ; naproxen,Zzzzz"), VOCABULARY)
    assert truth.rows["code"].tolist() == ["K04..", "Zzzzz"]
    assert ["line 3" in warning and "Zzzzz" in warning for warning in truth.warnings] == [True]


def test_two_spellings_of_a_code_cannot_have_opposite_answers(read):
    truth = read("drug,code,is_side_effect ; naproxen,K04..,1 ; naproxen,K04..00,0")
    with pytest.raises(DressError, match="line 3"):
        in_codes_of(truth, VOCABULARY)


def test_only_a_branch_names_the_codes_under_it():
    recorded = RecordedCodes(VOCABULARY)
    assert (recorded.named_by(["K04%"]), recorded.named_by(["K04.."])) == ({"K04..", "K040."}, {"K04.."})
