"""A test's result, from its number and its range."""

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from dress_assets.extracts.parsing import index
from dress_assets_tests.extracts import reading
from dress_assets_tests.extracts.deliveries import as_text, omop, table, without

JUDGED = table("""5.3 | 3.5 | 5.3 |
                  3.5 | 3.5 | 5.3 |
                  5.4 | 3.5 | 5.3 | high
                  3.4 | 3.5 | 5.3 | low
                  0   | 3.5 | 5.3 | low
                      | 3.5 | 5.3 |
                  9   |     | 5   | high
                  1   |     | 5   |
                  9   | 0   | 5   | high
                  50  | 60  |     | low
                  90  | 60  |     |
                  50  | 60  | 0   | low
                  90  | 60  | 0   |
                  9   | 0   | 0   |
                  9   |     | 0   |
                  9   | 1   | 1   |
                  9   |     |     |
                  1   | -2  | 0   | high
                  -3  | -2  | 2   | low""")
EXPECTED = [(f"2008-02-{day:02}", row[3]) for day, row in enumerate(JUDGED, start=1)]
COLUMNS = ["value_as_number", "range_low", "range_high"]


def measured(rows, columns=COLUMNS, name="measurement"):
    header = ["person_id", f"{name}_date", f"{name}_concept_id", *columns]
    return [header, *(["1001", f"2008-02-{day:02}", "8", *row[: len(columns)]] for day, row in enumerate(rows, 1))]


def with_tests(**tables):
    files = omop()
    files["concept.csv"] += table("""8 | Potassium | Measurement | LOINC  | Lab Test  | 908
                                     9 | Abnormal  | Meas Value  | SNOMED | Qualifier | 909""")
    files["observation_period.csv"][1][1] = "2000-01-01"
    del files["observation.csv"]
    return files | {f"{name}.csv": rows for name, rows in tables.items()}


@pytest.mark.parametrize("name", ["measurement", "observation"])
def test_a_number_outside_its_range_is_high_or_low(read, name):
    found = read(with_tests(**{name: measured(JUDGED, name=name)}))
    assert (found.results("8"), found.warnings) == (EXPECTED, [])


@pytest.mark.parametrize("kinds", [("float32", "float64"), ("float64", "float32"), ("decimal", "float32")])
@pytest.mark.parametrize("store", ["parquet", "duckdb"])
def test_typed_fractions_give_the_same(saved, kinds, store):
    header, *rows = measured(JUDGED)
    types = [pa.decimal128(19, 3) if kind == "decimal" else kind for kind in (*["string"] * 3, *kinds, kinds[1])]
    cells = (pa.array([cell or None for cell in column]) for column in zip(*rows, strict=True))
    typed = pa.table([column.cast(kind) for column, kind in zip(cells, types, strict=True)], header)
    folder = saved(with_tests())
    if store == "parquet":
        pq.write_table(typed, folder / "measurement.parquet")
    else:
        with duckdb.connect(folder / "labs.duckdb") as database:
            database.execute("CREATE TABLE measurement AS FROM typed")
    assert reading.read(folder).results("8") == EXPECTED


def test_a_decimal_comma_that_one_part_of_a_file_proves_holds_for_all(read, monkeypatch):
    monkeypatch.setattr(index, "PART_BYTES", 200)
    rows = [["1,250", "1", "2"]] * 20 + [["2,5", "1", "2"]]
    found = read(with_tests(measurement=as_text(measured(rows), ";")))
    assert ([result for _, result in found.results("8")], found.warnings) == ([""] * 20 + ["high"], [])


def test_unreadable_numbers_and_reversed_ranges_are_counted_and_their_rows_kept(read):
    found = read(with_tests(measurement=measured(table("clotted | 1 | 2 \n 1,250 | 1 | 2 \n 9 | 5 | 3 \n 9 | 1 | 2"))))
    assert [result for _, result in found.results("8")] == ["", "", "", "high"]
    unreadable, reversed_ranges = found.warnings
    assert unreadable.startswith("measurement.csv, column value_as_number: 2 value(s) in this table cannot be read")
    assert "decimals or thousands" in unreadable and "clotted" not in unreadable
    assert reversed_ranges.startswith("measurement.csv, column range_low: 1 range(s)")


def test_a_number_with_no_range_is_not_read(read):
    rows = without(measured([["clotted", "", ""]]), "range_low", "range_high")
    assert read(with_tests(measurement=rows)).warnings == []


def test_a_concept_speaks_where_the_number_does_not_and_a_bound_is_no_value(read):
    rows = table("""9    | 1  | 2    | 9 | 4172703
                    1.5  | 1  | 2    | 9 | 0
                    0.03 | 0  | 0.01 | 0 | 4171756
                    60   | 90 |      | 0 | 4172704
                    15   | 90 |      | 0 | 4171756""")
    found = read(with_tests(measurement=measured(rows, [*COLUMNS, "value_as_concept_id", "operator_concept_id"])))
    assert [result for _, result in found.results("8")] == ["high", "abnormal", "", "", "low"]
