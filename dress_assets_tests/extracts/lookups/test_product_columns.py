"""The columns of a product dictionary that say the same in several ways."""

import pytest

from dress_assets_tests.extracts.deliveries import gold, thin


def first_product(read, files, name, columns):
    header, *rows = files[name]
    files = files | {name: [[*header, *columns], *([*row, *columns.values()] for row in rows)]}
    return read(files).dictionaries.products.iloc[0]


@pytest.mark.parametrize(
    ("columns", "name"),
    [
        ({"bnfcode": "10010100", "bnfchapter": "NSAIDs"}, "NSAIDs"),
        ({"bnfchapter": "10010100", "bnftext": "NSAIDs"}, "NSAIDs"),
        ({"bnfchapter": "10010100"}, ""),
    ],
)
def test_gold_s_bnf_code_is_found_in_either_column(read, columns, name):
    product = first_product(read, gold(), "Lookups/product.txt", columns)
    assert (product["bnf"], product["bnf_name"]) == ("10010100", name)


@pytest.mark.parametrize("strength", ["250", "250mg"])
def test_thin_s_strength_takes_its_units(read, strength):
    assert first_product(read, thin(), "drugcodes.csv", {"strength": strength, "units": "mg"})["strength"] == "250mg"
