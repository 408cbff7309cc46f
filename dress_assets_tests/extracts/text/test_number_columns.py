"""Columns of measured numbers, as programs and people write them."""

from decimal import Decimal

import numpy as np
import pyarrow as pa
import pytest

from dress_assets.extracts.sources.typed_columns import simplified
from dress_assets.extracts.text.number_columns import NumberReader, decimal_mark


def read(texts):
    """As the parser does: once for the evidence, and again with the mark that it gives."""
    first = NumberReader(".")
    first.read(pa.array(texts))
    reader = NumberReader(decimal_mark(first.evidence))
    return [None if np.isnan(each) else float(str(each)) for each in reader.read(pa.array(texts))], reader.unreadable


@pytest.mark.parametrize(
    ("texts", "numbers"),
    [
        (["5", " 5.10 ", "-.5", "+7.", "1e-04", "1.5E+2", "\u22123", '="028"'], [5, 5.1, -0.5, 7, 1e-4, 150, -3, 28]),
        (["5,1", "0,500", "1 234,5", "1.234,5", "1'234'567"], [5.1, 0.5, 1234.5, 1234.5, 1234567]),
        (["", "NA", "NULL", ".", "\\N", "None"], [None] * 6),
        (["1.250"], [1.25]),
        (["1.250", "1,250", "2,5"], [1250, 1.25, 2.5]),
        (["1.250", "1,250", "2.5", "1,234,567"], [1.25, 1250, 2.5, 1234567]),
    ],
)
def test_written_numbers(texts, numbers):
    assert read(texts) == (numbers, 0)


@pytest.mark.parametrize("text", ["<5", "5 mg", "1.2.3", "1,250", "inf", "1e99", "2 3", "01/02/2010", "٣"])
def test_what_is_no_certain_number_is_counted_for_each_row(text):
    assert read([text, "4", text]) == ([None, 4, None], 2)


@pytest.mark.parametrize("kind", [pa.float32(), pa.float64(), pa.decimal128(38, 9), pa.string()])
def test_every_type_gives_the_same_number(kind):
    column = pa.array([Decimal("5.1"), None, Decimal("0.07"), Decimal(300)]).cast(pa.string()).cast(kind)
    numbers = NumberReader(".").read(simplified(column, "measurement", "range_low", "range_low"))
    np.testing.assert_array_equal(numbers, np.array([5.1, np.nan, 0.07, 300], np.float32))
