"""An identifier is the same however a tool wrote it, unless digits may have been lost."""

from decimal import Decimal

import pyarrow as pa
import pytest

from dress_assets.extracts.sources.typed_columns import simplified
from dress_assets.extracts.text.identifiers import tidy
from dress_assets.study.errors import DressError


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("801.0", "801"),
        ("801,00", "801"),
        (" -801.000000000", "-801"),
        ("0E-9", "0"),
        ("100,000", "100000"),
        ("1e+05", "100000"),
        ("-1.2e+07", "-12000000"),
        ("1.2345678E7", "12345678"),
        ("1.0E7", "10000000"),
        ("1.234560000000000000e+05", "123456"),
        ("9223372036854775807", "9223372036854775807"),
        ("9999999999999999999.0", "9999999999999999999"),
        ("01E1", "01E1"),
        ("1E10", "1E10"),
    ],
)
def test_an_exact_number(written, meant):
    assert tidy(pa.array([written, "12000001", ""])).to_pylist() == [meant, "12000001", ""]


@pytest.mark.parametrize("rounded", ["1.00E+05", "1.23457E+11", "1.23457e+08", "1.20e+07", "1e+18", "1.2345678E18"])
def test_a_number_that_may_be_rounded_is_not_mended(rounded):
    assert tidy(pa.array([rounded, "1234567890123456789"]))[0].as_py() == rounded


def test_a_column_whose_long_numbers_all_have_exponents_is_not_from_r():
    rounded = ["1.2e+07", "1.3e+07", "999"]
    assert tidy(pa.array(rounded)).to_pylist() == rounded


@pytest.mark.parametrize(
    ("column", "meant"),
    [
        (pa.array([Decimal(0), Decimal(-5), None], pa.decimal128(38, 9)), ["0", "-5", ""]),
        (pa.array([Decimal(10**19 - 1)], pa.decimal128(38, 9)), ["9999999999999999999"]),
        (pa.array([2**64 - 1], pa.uint64()), ["18446744073709551615"]),
        (pa.array([-5.0, float("nan")]), ["-5", ""]),
        (pa.array(["a", None]).dictionary_encode(), ["a", ""]),
    ],
)
def test_a_typed_number(column, meant):
    assert tidy(simplified(column, "t", "id")).to_pylist() == meant


@pytest.mark.parametrize("column", [[1.5], [2.0**60], [Decimal("1.5")]])
def test_a_typed_number_that_is_not_exact_or_whole(column):
    with pytest.raises(DressError, match="t, column id: its values are neither"):
        simplified(pa.array(column), "t", "id")
