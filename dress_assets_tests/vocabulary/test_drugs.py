"""From a name to a drug's products, and to the near ones that are not counted."""

import pandas as pd
import pytest

from dress_assets.study.errors import DressError
from dress_assets.study.settings import DrugSettings
from dress_assets.vocabulary.drugs import DrugDictionary
from dress_assets_tests.vocabulary.formulary import dictionary, found

DRUGS = dictionary(
    """name                             ; atc     ; substance
    Naproxen 250mg tablets              ; M01AE02
    Naprosyn 500mg tablets              ; M01AE02
    Synflex 275mg tablets               ;         ; Naproxen sodium
    Synflex 550mg tablets
    Ofloxacin 200mg tablets             ; J01MA01
    Levofloxacin 250mg tablets          ; J01MA12
    Paracetamol 500mg tablets           ; N02BE01
    Co-codamol 30mg/500mg tablets       ; N02AJ06
    Solpadol caplets                    ; N02AJ06
    Losartan potassium 50mg tablets     ; C09CA01
    Potassium chloride 600mg tablets    ; A12BA01
    Potassium citrate mixture
    Insulin glargine injection
    Novorapid injection                 ;         ; Insulin aspart
    Paracetamol Acme Night tablets      ;         ; Diphenhydramine
    Zedco 10mg tablets
    Zedco 2% cream"""
)


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("naproxen", [1, 2, 3, 4]),
        ("Naproxen Sodium", [1, 2, 3, 4]),
        ("naprosyn", [1, 2, 3, 4]),
        ("naproxen 250mg", [1]),
        ("ofloxacin", [5]),
        ("acetaminophen", [7, 8, 9]),
        ("codeine", [8, 9]),
        ("co codamol", [8, 9]),
        ("paracetamol/codeine", [8, 9]),
        ("solpadol", [8, 9]),
        ("potassium", [11, 12]),
        ("potassium chloride", [11]),
        ("insulin", [13, 14]),
        ("zedco", [16]),
    ],
)
def test_the_products_of_a_name(name, codes):
    assert found(DRUGS, name) == codes


def test_each_product_has_its_reason():
    reasons = DRUGS.find(DrugSettings(name="naproxen", add_products=[6])).products["reason"].tolist()
    assert reasons[:3] == ["names the drug", "shares ATC code M01AE02", "has the ingredient"]
    assert reasons[3:] == ["shares the brand Synflex", "listed in dress.toml"]


def test_a_brand_leads_to_its_ingredient_and_says_so():
    drug = DRUGS.find(DrugSettings(name="Naprosyn"))
    assert drug.names == ("naproxen",)
    assert DRUGS.ingredients["name"][list(drug.ingredients)].tolist() == ["naproxen"]
    assert drug.warnings == ["Naprosyn is a brand of naproxen, so all of naproxen is counted."]


@pytest.mark.parametrize(
    ("name", "settings", "near", "warned"),
    [
        ("ofloxacin", {}, {6: "it is levofloxacin"}, False),
        ("potassium", {}, {10: "it is losartan"}, False),
        ("paracetamol", {}, {15: "names the drug, but it is diphenhydramine"}, True),
        ("paracetamol", {"exclude_products": [15]}, {15: "in exclude_products"}, False),
        ("paracetamol", {"add_products": [15]}, {}, False),
        ("codeine", {"products": [8]}, {9: "not in products"}, False),
    ],
)
def test_near_products_are_listed_with_why_they_do_not_count(name, settings, near, warned):
    drug = DRUGS.find(DrugSettings(name=name, **settings))
    assert dict(zip(drug.left_out["code"].map(int), drug.left_out["reason"], strict=True)) == near
    assert bool(drug.warnings) == warned


def test_products_of_unknown_ingredient_are_not_passed_over_in_silence():
    drugs = dictionary("name; substance \n Nurofen Plus tablets; Ibuprofen/Codeine \n Nurofen 200mg tablets")
    assert "such as Nurofen 200mg tablets" in drugs.find(DrugSettings(name="ibuprofen")).warnings[0]
    drugs = dictionary("name \n Naproxen 250mg tablets \n Naprosyn 250mg tablets")
    assert "brands that do not name naproxen" in drugs.find(DrugSettings(name="naproxen")).warnings[0]


def test_products_can_be_listed_added_and_excluded():
    assert found(DRUGS, "naproxen", add_products=["00000005"], exclude_products=[3, 4]) == [1, 2, 5]
    assert found(DRUGS, "my mixture", products=[9, 17]) == [9, 17]


@pytest.mark.parametrize(
    ("name", "settings", "expected"),
    [
        ("naproxin", {}, "The nearest names are: naproxen"),
        ("floxacin", {}, "The nearest names are: ofloxacin, levofloxacin"),
        ("calcium", {}, "No product matches"),
        ("qqqq", {}, "No name is near it"),
        ("+", {}, "No product matches"),
        ("naproxen", {"add_products": [99]}, "add_products of naproxen lists '99', which is no product"),
        ("ofloxacin", {"exclude_products": [5]}, "leaves ofloxacin with no product"),
    ],
)
def test_a_drug_that_cannot_be_found(name, settings, expected):
    with pytest.raises(DressError, match=expected):
        found(DRUGS, name, **settings)


def test_every_drug_is_an_ingredient_and_what_is_not_is_named():
    assert ",".join(DRUGS.every_drug()) == (
        "codeine,diphenhydramine,insulin aspart,insulin glargine,levofloxacin,losartan,naproxen,ofloxacin,"
        "paracetamol,potassium"
    )
    assert "such as zedco" in DRUGS.screening_warnings()[0]


def test_every_drug_has_the_products_that_any_drug_counts_for_it():
    starts, numbers = DRUGS.any_drug()
    for name in DRUGS.every_drug():
        drug = DRUGS.find(DrugSettings(name=name))
        (number,) = drug.ingredients
        having = [p for p in range(len(DRUGS.products)) if number in numbers[starts[p] : starts[p + 1]]]
        assert drug.products.index.tolist() == having


def test_where_no_ingredient_is_known_names_stand_in():
    assert dictionary("name \n Alpha 1mg \n Alpha 2mg \n Drug2 5mg").every_drug() == ["alpha", "drug2"]


def test_a_dictionary_with_no_names_or_no_products():
    nameless = dictionary("name; atc \n ; \n ;")
    assert nameless.any_drug()[1].tolist() == [0, 1] and nameless.every_drug() == []
    with pytest.raises(DressError, match="No product matches"):
        found(dictionary("name; atc"), "naproxen")


def test_it_is_the_same_after_storing(tmp_path):
    for name, table in DRUGS.tables().items():
        table.to_parquet(tmp_path / name, index=False)
    stored = DrugDictionary(**{name: pd.read_parquet(tmp_path / name) for name in DRUGS.tables()})
    settings = DrugSettings(name="solpadol")
    pd.testing.assert_frame_equal(stored.find(settings).products, DRUGS.find(settings).products)


def test_a_metal_is_not_taken_for_a_brand_of_the_drug_whose_salt_it_is():
    with pytest.raises(DressError, match="No product matches the drug 'magnesium'"):
        found(dictionary("name \n Magnesium valproate 200mg tablets \n Sodium valproate 200mg tablets"), "magnesium")


def test_a_drug_that_is_only_mentioned_is_not_found_by_its_words():
    drugs = dictionary("name \n Lamictal Non-Valproate pack \n Insulin needles \n Insulin glargine injection")
    assert (found(drugs, "insulin"), found(drugs, "insulin needles")) == ([3], [2])
    with pytest.raises(DressError, match="No product matches"):
        found(drugs, "valproate")
