from dataclasses import replace

import pandas as pd
import pytest

from dress_assets.labels.assign import assign_labels
from dress_assets.labels.label_file import LabelRow
from dress_assets.labels.listed import ListedTerm
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.branches import IRRELEVANT, in_branches
from dress_assets.vocabulary.codes import Vocabulary, prefix_vocabulary

CODES = [  # code, term, ab_ratio_30 if a candidate
    ("0111.", "Senior manager", 1.0),
    ("137L.", "Current non-smoker", None),
    ("137l.", "Ex roll-up smoker", None),
    ("1622.", "Weight increasing", 2.0),
    ("198..", "Nausea", 1.5),
    ("1982.", "Nausea present", 1.49),
    ("8B6..", "Nausea clinic", 9.0),
    ("C34..", "Gout", 0.99),
    ("C340.", "Acute gout", 1.0),
    ("F26..", "Migraine", None),
    ("J68..", "Gut bleed", 1.0),
    ("J680.", "Haematemesis", 1.0),
    ("J681.", "Melaena", 1.0),
    ("TJ567", "Adverse reaction to ofloxacin", 0.1),
    ("TJ568", "Adverse reaction to levofloxacin", 5.0),
]
NOISE = {"0111.": "noise", "8B6..": "noise"}


def rows(*texts):
    return [LabelRow(*text.split(","), line) for line, text in enumerate(texts, 2)]


def assign(rows=(), listed=(), drug="naproxen", step=1, **settings):
    ratios = {code: ratio for code, _, ratio in CODES if ratio is not None}
    vocabulary = prefix_vocabulary("read", ratios, pd.DataFrame([row[:2] for row in CODES], columns=["code", "term"]))
    candidates = vocabulary.codes.assign(
        irrelevant=lambda table: in_branches(table["lineage"], IRRELEVANT["read"]),
        ab_ratio_30=lambda table: table["code"].map(ratios),
    )
    listed = [ListedTerm("side_effect", phrase, "pages/a.html") for phrase in listed]
    return assign_labels(
        candidates[::step], vocabulary, drug, rows[::step], listed[::step], label_file="a.csv", **settings
    )


def labels(label_set):
    return dict(label_set.labels[["code", "label"]].to_numpy())


def test_each_rule_records_its_reason():
    found = assign(rows("indication,gout,", "side_effect,,J680.00"), ["Feeling sick."], "Ofloxacin")
    assert found.labels.drop(columns="description").to_numpy().tolist() == [
        ["0111.", "noise", "irrelevant", "", ""],
        ["198..", "side_effect", "phrase", "Feeling sick.", "pages/a.html"],
        ["8B6..", "noise", "irrelevant", "", ""],
        ["C34..", "indication", "phrase", "gout", "a.csv"],
        ["J680.", "side_effect", "code", "J680.", "a.csv"],
        ["TJ567", "side_effect", "adverse", "Adverse reaction to ofloxacin", ""],
    ]
    assert found.rejected[["code", "ab_ratio_30", "why"]].to_numpy().tolist() == [
        ["1982.", 1.49, "ab_ratio_30 is below 1.5"],
        ["C340.", 1.0, "ab_ratio_30 is not below 1"],
    ]
    assert found.warnings == []


def test_what_is_listed_covers_every_recorded_code_whatever_its_ratio():
    terms = pd.DataFrame([row[:2] for row in CODES], columns=["code", "term"])
    vocabulary = prefix_vocabulary("read", ["198..", "1982.", "C34..", "F26..", "J680.", "J681.", "TJ567"], terms)
    candidates = vocabulary.codes.head(1).assign(irrelevant=False, ab_ratio_30=0.1)
    leaflet = [
        ListedTerm("side_effect", "Nausea", "a.html", "4.8", "common"),
        ListedTerm("indication", "Gout", "a.html", "4.1"),
        ListedTerm("side_effect", "Gout", "b.html"),
        ListedTerm("side_effect", "Sick headache", "a.html", "4.8", "rare"),
    ]
    given = rows("none,,1982.", "noise,,J68%", "side_effect,sick headache,F26..")
    found = assign_labels(candidates, vocabulary, "ofloxacin", given, leaflet, label_file="a.csv")
    assert found.listed.drop(columns="term_id").to_numpy().tolist() == [
        ["198..", "side_effect", "phrase", "Nausea", "a.html", "4.8", "common"],
        ["1982.", "none", "code", "1982.", "a.csv", "", ""],
        ["C34..", "side_effect", "phrase", "Gout", "b.html", "", ""],
        ["C34..", "indication", "phrase", "Gout", "a.html", "4.1", ""],
        ["F26..", "side_effect", "code", "Sick headache", "a.html", "4.8", "rare"],
        ["J680.", "noise", "code", "J68%", "a.csv", "", ""],
        ["J681.", "noise", "code", "J68%", "a.csv", "", ""],
        ["TJ567", "side_effect", "adverse", "Adverse reaction to ofloxacin", "", "", ""],
    ]
    assert found.labels.empty


def test_a_match_by_a_part_of_the_phrase_is_pointed_out():
    found = assign([], ["Severe nausea", "Weight gain"])
    assert found.loose[["code", "phrase"]].to_numpy().tolist() == [
        ["198..", "Severe nausea"],
        ["1982.", "Severe nausea"],
    ]


def test_a_near_code_is_suggested_until_it_is_accepted():
    found = assign([], ["Hematemisis"])
    assert found.unmatched["nearest"].tolist() == ["J680. Haematemesis"]
    assert found.suggestions[["phrase", "code"]].to_numpy().tolist() == [["Hematemisis", "J680."]]
    accepted = assign(rows("side_effect,Hematemisis,J680."), ["Hematemisis"])
    assert accepted.unmatched.empty and accepted.suggestions.empty and labels(accepted)["J680."] == "side_effect"


@pytest.mark.parametrize(
    ("given", "why"),
    [
        (["side_effect,melaena,"], "do not bear it out (ab_ratio_30 is below 1.5)"),
        (["none,,J681.", "noise,melaena,"], "line 2 labels J681. none"),
        (["side_effect,senior manager,"], "0111. is in an irrelevant branch"),
        (["side_effect,weight increasing,", "noise,weight gain,"], "'weight increasing' labels 1622. side_effect"),
        (["none,nausea,", "side_effect,feeling sick,"], "a `none` row strikes it"),
        (["side_effect,migraine,"], "no record has its codes"),
        (["side_effect,,F26.."], "no record has it"),
        (["noise,,198..", "noise,,1982.", "none,,198%"], "more specific rows decide"),
        (["side_effect,J680.,"], "put it in the column `code`"),
        (["side_effect,meleana,"], "the nearest are J681. Melaena"),
        (["none,rash,"], "no source lists it"),
    ],
)
def test_a_row_that_changes_nothing_is_reported_with_its_line(given, why):
    found = assign(rows(*given))
    ((file, line, reported),) = found.unused[["file", "line", "why"]].to_numpy()
    assert (file, line) == ("a.csv", len(given) + 1) and why in reported
    (warning,) = found.warnings
    assert warning.startswith("a.csv: ") and f"line {line}" in warning and why in warning


def test_a_reason_is_given_once_for_all_its_rows():
    (warning,) = assign(rows("side_effect,melaena,", "side_effect,haematemesis,")).warnings
    assert "'melaena' (line 2), 'haematemesis' (line 3): the records" in warning and warning.count("ab_ratio") == 1


def test_other_identifiers_are_read_as_their_column_says():
    terms = pd.DataFrame([row[:2] for row in CODES], columns=["code", "term"])
    aliases = [("medcode", "1622", "J680."), ("snomed", "2901004", "J681."), ("medcodeid", "1008691000006117", "198..")]
    vocabulary = replace(
        prefix_vocabulary("read", terms["code"], terms),
        aliases=pd.DataFrame(aliases, columns=["kind", "alias", "code"]),
    )
    candidates = vocabulary.codes.assign(irrelevant=False, ab_ratio_30=1.0)

    def labelled(code, column):
        given = [LabelRow("noise", "", code, 2, column)]
        return list(labels(assign_labels(candidates, vocabulary, "x", given, [], label_file="a.csv")))

    assert labelled("1622.0", "medcode") == ["J680."] and labelled("1622", "readcode") == ["1622."]
    assert labelled("2901004", "code") == ["J681."] and labelled("#1008691000006117", "code") == ["198.."]
    for code, fault in [("1622", "could be"), ("1.00869E+15", "rounded")]:
        with pytest.raises(DressError, match=f"a.csv, line 2: .*{fault}"):
            labelled(code, "code")


def test_a_code_is_not_mended_into_its_twin_in_another_case():
    found = assign(rows("indication,,j680.", "noise,,J681."))
    assert "J680." not in labels(found) and "line 2: the code 'j680.' is not in" in found.warnings[0]


def test_a_code_row_overrules_everything():
    found = assign(rows("none,,TJ567", "indication,,8B6..", "none,,198..", "none,,0%"), ["nausea"], "ofloxacin")
    assert labels(found) == {"8B6..": "indication"}


def test_the_most_specific_row_wins():
    found = assign(rows("none,,J681.", "side_effect,,J68..%", "indication,,J%", "noise,,J68.."))
    assert labels(found) == NOISE | {"J68..": "noise", "J680.": "side_effect"}


def test_thresholds_and_matching_are_settings():
    found = assign(rows("indication,gou,"), ["nause"], matching="substring", side_effect_ratio=1, indication_ratio=2)
    assert labels(found).keys() - NOISE.keys() == {"198..", "1982.", "C34..", "C340."}


@pytest.mark.parametrize(
    ("strike", "phrase"),
    [
        ("NAUSEA", "Nausea."),
        ("nausea", "Feeling sick (nausea)"),
        ("feeling sick", "Feeling sick (nausea)"),
        ("Gout or nausea", "Gout or nausea."),
        ("nausea", "Sudden attacks of nausea"),
    ],
)
def test_none_strikes_a_phrase(strike, phrase):
    assert "198.." in labels(assign([], [phrase]))
    found = assign(rows(f"none,{strike},"), [phrase])
    assert labels(found) == NOISE and found.unmatched.empty and not found.warnings


def test_a_strike_leaves_the_rest_of_a_list():
    found = assign(rows("none,nausea,"), ["Nausea or weight increasing"])
    assert labels(found) == NOISE | {"1622.": "side_effect"}


def test_what_matches_nothing_is_listed_and_warned_of_once():
    nonsense = [f"side_effect,blorp{number}," for number in range(50)]
    found = assign(rows(*nonsense, "indication,migraine,", "noise,,X999.", "noise,,Y%", "none,typo,"))
    assert found.unmatched["why"].value_counts().to_dict() == {"no term in the dictionary": 50, "no candidate": 1}
    terms, _, codes, strikes = found.warnings
    assert "line 53" in codes and "'Y%'" in codes and "45 more" in terms and "'typo'" in strikes


@pytest.mark.parametrize(
    ("written", "code"), [("1622", "1622."), ("111", "0111."), ("J68", "J68.."), ("j680.", "J680.")]
)
def test_a_damaged_code_with_one_reading_is_mended(written, code):
    found = assign(rows(f"indication,,{written}"))
    assert [c for c, label in labels(found).items() if label == "indication"] == [code]
    assert f"'{written}'" in found.warnings[0]


def test_a_code_with_two_readings_is_refused():
    terms = pd.DataFrame({"code": ["0111.", "111.."], "term": ["Manager", "Rare finding"]})
    vocabulary = prefix_vocabulary("read", [], pd.concat([terms, pd.DataFrame({"code": ["00111"], "term": ["x"]})]))
    candidates = vocabulary.codes.assign(irrelevant=False, ab_ratio_30=1.0)
    with pytest.raises(DressError, match=r"a\.csv, line 2: the code '111' could be '00111' .* or '0111\.'"):
        assign_labels(candidates, vocabulary, "x", rows("noise,,111"), [], label_file="a.csv")


def test_two_spellings_of_one_code_may_not_conflict():
    with pytest.raises(DressError, match=r"line 3.*line 2"):
        assign(rows("noise,,198..", "side_effect,,'198.."))


def test_the_order_of_rows_changes_nothing():
    given = rows("noise,nausea,", "side_effect,Nausea,", "side_effect,feeling sick,", "noise,,J%", "none,a,", "none,b,")
    forward, backward = (assign(given, ["nausea", "Being sick", "gout"], step=step) for step in (1, -1))
    for table in ("labels", "rejected", "unmatched"):
        pd.testing.assert_frame_equal(getattr(forward, table), getattr(backward, table))
    assert forward.warnings == backward.warnings
    assert forward.labels.set_index("code").loc["198..", "source"] == "a.csv"


def test_omop_codes_and_branches():
    codes = pd.DataFrame(
        {
            "code": ["192671", "27", "5"],
            "description": ["Gastrointestinal hemorrhage", "Melena", "Diarrhea"],
            "lineage": ["192671|44", "27|192671|44", "5"],
        }
    )
    vocabulary = Vocabulary("omop", codes, codes.rename(columns={"description": "term"})[["code", "term"]])
    given = rows("side_effect,,192671.0", "noise,,44%", "side_effect,diarrhoea,")
    found = assign_labels(codes.assign(irrelevant=False, ab_ratio_30=2.0), vocabulary, "x", given, [], label_file="a")
    assert labels(found) == {"192671": "side_effect", "27": "noise", "5": "side_effect"}
    assert found.warnings == []
