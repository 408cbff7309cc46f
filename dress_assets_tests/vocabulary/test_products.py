"""Which products make a drug, and which count as one for "any drug"."""

import pandas as pd
import pytest

from dress_assets.study.errors import DressError
from dress_assets.study.settings import DrugSettings
from dress_assets.vocabulary.products import ProductFinder, any_drug_groups, product_code


def products(*rows):
    """Each row is a name, an ATC code and a substance. Codes count from 1."""
    table = pd.DataFrame([(*row, "", "")[:3] for row in rows], columns=["name", "atc", "substance"], dtype="str")
    return table.assign(code=[f"{n:08}" for n in range(1, len(rows) + 1)], ingredients="", prescriptions=1)


FINDER = ProductFinder(
    products(
        ("Naproxen 250mg tablets", "M01AE02"),
        ("NAPROXEN500mg e/c tablets", ""),
        ("Naprosyn 500mg tablets", "M01AE02"),
        ("Naproxen 500mg + misoprostol 200mcg", "M01AE56"),
        ("Napratec OP tablets", "M01AE56"),
        ("Synflex 275mg tablets", "", "Naproxen sodium"),
        ("Ofloxacin 0.3% eye/ear drops", "S01AE01"),
        ("Exocin 0.3% drops", "S01AE01"),
        ("Levofloxacin 250mg tablets", "J01MA12"),
        ("Co-codamol 8mg/500mg tablets", "N02"),
        ("Aspirin 300mg tablets", "N02"),
        ("Calcium carbonate with colécalciférol", "A12AA04"),
        ("Calcichew 500mg", "A12AA04"),
    )
)


def found(name, **lists):
    return [int(code) for code in FINDER.find(DrugSettings(name=name, **lists))["code"]]


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("naproxen", [1, 2, 3, 4, 6]),  # the brand of its own ATC code, but not that of a combination's
        ("Naproxen Sodium", [6]),
        ("misoprostol", [4]),
        ("ofloxacin", [7, 8]),
        ("levofloxacin", [9]),
        ("co codamol", [10]),  # a part of an ATC code brings no brands
        ("colecalciferol", [12]),  # nor does a combination that has the other ingredient's code
    ],
)
def test_a_drug_is_the_products_that_name_it_and_their_brands(name, codes):
    assert found(name) == codes


def test_each_product_has_its_reason():
    reasons = FINDER.find(DrugSettings(name="ofloxacin", add_products=[9]))["reason"]
    assert reasons.tolist() == ["names the drug", "shares ATC code S01AE01", "listed in dress.toml"]


def test_products_can_be_listed_added_and_excluded():
    assert found("naproxen", add_products=["00000005"], exclude_products=[4, 6]) == [1, 2, 3, 5]
    assert found("naproxen", products=[9, 11]) == [9, 11]


@pytest.mark.parametrize(
    ("name", "lists", "expected"),
    [
        ("naproxin", {}, "The nearest names are: naproxen"),
        ("floxacin", {}, "The nearest names are: ofloxacin, levofloxacin"),
        ("zzzz", {}, "No name is near it"),
        ("+", {}, "No product matches"),
        ("naproxen", {"add_products": [99]}, "add_products of naproxen lists '99', which is no product"),
        ("misoprostol", {"exclude_products": [4]}, "leaves misoprostol with no product"),
    ],
)
def test_a_drug_that_cannot_be_found(name, lists, expected):
    with pytest.raises(DressError) as caught:
        found(name, **lists)
    assert expected in str(caught.value)


def test_any_drug_groups_by_atc_code_then_substance_then_name():
    table = products(
        ("Naproxen 250mg", "M01AE02", "Naproxen"),
        ("Naprosyn 500mg", "M01AE02"),
        ("Glucophage 500mg", "A10", "Metformin"),
        ("Metformin 850mg", "", "METFORMIN"),
        ("Aqueous cream",),
        ("AQUEOUS 30% ointment",),
        ("",),
        ("",),
    )
    assert any_drug_groups(table).tolist() == [0, 0, 1, 1, 2, 2, 3, 4]


def test_ingredients_are_listed_without_brands_or_strengths():
    table = products(
        ("Naproxen 250mg", "M01AE02"),
        ("Naproxen 500mg", "M01AE02"),
        ("Naprosyn 500mg", "M01AE02"),
        ("Arthrotec 50", "", "Diclofenac/Misoprostol"),
    )
    assert ProductFinder(table).ingredients() == ["diclofenac", "misoprostol", "naproxen"]


@pytest.mark.parametrize(
    ("written", "width", "code"), [("801.0", 0, "801"), ("1001998", 8, "01001998"), ("A07", 8, "A07"), ("00", 0, "0")]
)
def test_a_product_code(written, width, code):
    assert product_code(written, width) == code
