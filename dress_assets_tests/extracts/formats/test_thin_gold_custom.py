"""Every format gives the same values, however its files are named, packed and mapped."""

import gzip
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from dress_assets.methods.dress.attributes import PUBLIC_COLUMNS
from dress_assets_tests.extracts import reading
from dress_assets_tests.extracts.deliveries import (
    as_text,
    changed,
    dated,
    fixed_width,
    gold,
    table,
    thin,
    without,
    zipped,
)


def assert_same_attributes(found, expected):
    assert len(expected.attributes) > 5
    assert_frame_equal(found.attributes[PUBLIC_COLUMNS], expected.attributes[PUBLIC_COLUMNS], check_exact=True)


@pytest.mark.parametrize("form", ["thin_csv", "thin_fixed", "gold", "aurum"])
def test_conformance(shared, form):
    expected = pd.read_csv(shared / "conformance" / "expected_naproxen.csv", dtype={"code": "str"})
    found = reading.read(shared / "conformance" / form, "naproxen").attributes
    assert_frame_equal(found[expected.columns], expected, rtol=0, atol=1e-9, check_dtype=False)


@pytest.mark.parametrize("files", [fixed_width(), gold(), gold(practice_digits=5)], ids=["fixed", "gold", "gold5"])
def test_one_population_gives_one_answer(read, clean, files):
    found = read(files, "naproxen")
    assert (found.follow_up, found.events, found.warnings) == (clean["thin"].follow_up, clean["thin"].events, [])
    assert_same_attributes(found, clean["thin"])


PACKINGS = {
    "gzipped": lambda files: {f"{name}.gz": gzip.compress(as_text(rows).encode()) for name, rows in files.items()},
    "one zip": lambda files: {"all.zip": zipped({f"export/{name}": rows for name, rows in files.items()})},
    "a zip each": lambda files: {f"{name}.ZIP": zipped({name: rows}) for name, rows in files.items()},
    "zip in zip": lambda files: {"outer.zip": zipped({"inner.zip": zipped(files)})},
    "subfolders": lambda files: {f"a/{n}/{name}": rows for n, (name, rows) in enumerate(files.items())},
    "upper case": lambda files: {name.upper(): rows for name, rows in files.items()},
    "litter": lambda files: files | {"._study_med.csv": b"\0\5", "__MACOSX/study_med.csv": b"\0", "notes.pdf": b"%"},
    "parts": lambda files: {
        name.replace(".csv", f"_{part}.csv"): [rows[0], *rows[part::3]]
        for name, rows in files.items()
        for part in (1, 2, 3)
    },
}


@pytest.mark.parametrize("packing", PACKINGS)
def test_packing_changes_nothing(read, clean, packing):
    found = read(PACKINGS[packing](thin()))
    assert (found.content, found.warnings) == (clean["thin"].content, [])


def test_a_zip_beside_its_unpacked_files_counts_nothing_twice(read, clean):
    assert_same_attributes(read(thin() | {"all.zip": zipped(thin())}, "naproxen"), clean["thin"])


def test_an_archive_is_never_unpacked_by_its_own_paths(saved, clean):
    folder = saved({"in/all.zip": zipped({f"../{name}": rows for name, rows in thin().items()})})
    assert reading.read(folder / "in" / "all.zip").content == clean["thin"].content
    assert [path.name for path in folder.rglob("*") if path.is_file()] == ["all.zip"]


def test_fixed_width_dictionaries_can_come_with_csv_records(read, clean):
    lookups = {name: text for name, text in fixed_width().items() if name.endswith(".txt")}
    records = {name: rows for name, rows in thin().items() if name.startswith("study")}
    assert read(records | lookups).content == clean["thin"].content


def test_delimited_dictionaries_can_come_with_fixed_width_records(read, clean):
    files = fixed_width() | {"Readcodes1205.txt": as_text(thin()["readcodes.csv"])}
    assert read(files).content == clean["thin"].content


def combined(rows):
    return [["patid", *rows[0][2:]], *([row[0] + row[1], *row[2:]] for row in rows[1:])]


def test_a_combined_identifier_still_finds_its_practice(read, clean):
    files = {name: combined(rows) if name.startswith("study") else rows for name, rows in thin().items()}
    assert read(files).follow_up == clean["thin"].follow_up


def test_flags_and_atc_are_optional(read):
    found = read({name: without(rows, "patflag", "medflag", "therflag", "atc") for name, rows in thin().items()})
    assert found.outcomes["patients"] == {"kept": 24}
    assert not any("flagged invalid" in outcomes for outcomes in found.outcomes.values())


def test_a_column_can_be_renamed(read, clean):
    files = thin()
    files["study_med.csv"][0][2] = "Seen on"
    assert read(files, tables={"events": {"columns": {"date": "seen on"}}}).content == clean["thin"].content


def test_a_fixed_width_layout_can_be_replaced(read, clean):
    files = {
        name: "".join(line[:21] + "\n" for line in text.splitlines()) if name.startswith("therapy") else text
        for name, text in fixed_width().items()
    }
    widths = {"patid": 4, "prscdate": 8, "drugcode": 8, "therflag": 1}
    assert read(files, tables={"prescriptions": {"widths": widths}}).content == clean["thin"].content


CUSTOM = {
    "people.csv": table("""id | surgery | joined     | left
                           1  | north   | 2000-01-15 |
                           2  | south   | 2000-01-15 | 2006-01-31"""),
    "surgeries.csv": table("practice | collected \n north | 2010-12-31 \n south | 2009-12-31"),
    "visits_2005.csv": table("""id | seen_on    | icd   | status
                                1  | 2005-03-01 | E11   | final
                                1  | 2005-03-02 | E11.0 | final
                                2  | 2005-03-03 | E11   | draft"""),
    "scripts.csv": table("id | issued | item \n 1 | 2005-02-20 | A7"),
    "icd.csv": table("code | description \n E11 | Diabetes \n K92.0 | Haematemesis"),
    "items.csv": table("code | name \n A7 | Naproxen 250mg"),
}


def test_the_manuals_custom_source(read):
    manual = (Path(__file__).parents[3] / "docs" / "extracts.md").read_text(encoding="utf-8")
    example = manual.partition("## Any other source")[2].partition("```toml")[2].partition("```")[0]
    found = read(CUSTOM, "naproxen", **tomllib.loads(example))
    assert found.follow_up == [("2001-01-14", "2006-01-31"), ("2001-01-14", "2010-12-31")]
    assert found.attributes[["code", "after"]].to_numpy().tolist() == [["E11", 1], ["E11.0", 1]]
    assert found.outcomes["events"] == {"kept": 2, "flagged invalid": 1}


@pytest.mark.parametrize(
    ("tables", "advice"),
    [
        ({"event": {"columns": {"date": "x"}}}, "Did you mean 'events'?"),
        ({"events": {"columns": {"dates": "x"}}}, "Did you mean 'date'?"),
        ({"events": {"columns": {"flag": "valid"}}}, "study_med.csv has no column 'valid'"),
        ({"practices": {"files": "surgeries.csv"}}, "no practices table (surgeries.csv)"),
    ],
)
def test_a_wrong_mapping_is_refused(refusal, tables, advice):
    assert advice in refusal(thin(), tables=tables)


def test_two_deliveries_in_one_folder_need_the_format(read, refusal, clean):
    assert "more than one delivery (gold, thin_csv)" in refusal(thin() | gold())
    assert read(thin() | gold(), format="gold").content == clean["gold"].content


def test_gold_takes_quotation_marks_as_ordinary_characters(read):
    terms = {"N05..00": '"Wear and tear', "198..00": 'Nausea "', "F560.00": "Ménière's disease"}
    files = gold()
    rows = [[key, code, terms.get(code, "Other")] for key, code, _ in files["Lookups/medical.txt"][1:]]
    files["Lookups/medical.txt"] = "\r\n".join(map("\t".join, [["medcode", "readcode", "readterm"], *rows]))
    found = read(files | {"Lookups/medical.txt": files["Lookups/medical.txt"].encode("cp1252")})
    descriptions = found.dictionaries.vocabulary.codes.set_index("code")["description"]
    assert [descriptions[code[:5]] for code in terms] == list(terms.values())


def test_gold_medcode_0_is_none_and_an_unlisted_one_is_kept(read):
    files, codes = gold(), iter(["0", "999"] * 10)
    referrals = changed(files["s_Extract_Referral_001.txt"], "medcode", lambda _: next(codes))
    found = read(files | {"s_Extract_Referral_001.txt": dated(referrals, "%Y-%m-%d")})
    assert found.outcomes["events"]["no code"] == 10
    assert "medcode:999" in {code for _, code in found.events}
    assert found.warnings == ["1 event code(s) are not in the dictionary, such as medcode:999; their rows are kept."]


def test_gold_counts_years_of_birth_from_1800_and_reads_a_real_product_dictionary(read, shared):
    files = gold() | {"Lookups/product.txt": (shared / "data" / "cprd_dictionaries" / "opioidCodesG.txt").read_bytes()}
    header, *rows = files["s_Extract_Patient_001.txt"]
    found = read(files | {"s_Extract_Patient_001.txt": [[*header, "yob"], *([*row, "150"] for row in rows)]})
    products = found.dictionaries.products.set_index("code")
    assert {born for born, *_ in found.people} == {1950}
    assert (products["name"] != "").sum() == 1535  # two of its rows are repeated
    assert products.loc["396", ["route", "bnf"]].tolist() == ["Sublingual", "04070200/04105200"]
