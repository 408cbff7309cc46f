"""The spelling of a product's code."""

import pytest

from dress_assets.vocabulary.products import product_code


@pytest.mark.parametrize(
    ("written", "width", "code"), [("801.0", 0, "801"), ("1001998", 8, "01001998"), ("A07", 8, "A07"), ("00", 0, "0")]
)
def test_a_product_code(written, width, code):
    assert product_code(written, width) == code
