"""What a spreadsheet does to Read codes is mended where one reading fits, and named otherwise."""

import pandas as pd
import pyarrow as pa
import pytest

from dress_assets.extracts.lookups.code_damage import CodeReader
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.read_codes import ReadDictionary
from dress_assets_tests.extracts.deliveries import TERMS, changed, gold, thin, tiny

MORE_TERMS = TERMS | {"744E200": "Bronchoscopy", "7440000": "Tracheal operation", "Eu32z00": "Depression"}


def with_codes(*codes, terms=MORE_TERMS):
    rows = "".join(f"\n zzzz | 200501{day:02} | {code}" for day, code in enumerate(codes, start=1))
    return tiny(events="patid | eventdate | medcode" + rows, terms=terms)


@pytest.mark.parametrize(
    ("written", "code"),
    [("1622", "1622."), ("1622.0", "1622."), ("111", "0111."), ("6.63E+102", "663E1"), ("6,63E+102", "663E1")],
)
def test_a_number_with_one_reading_is_mended_with_a_warning(read, written, code):
    found = read(with_codes(written, "137l.00"))
    assert found.events[0] == ("2005-01-01", code)
    assert found.warnings[0].startswith("medical.csv: 1 Read code(s) had been turned into numbers")


@pytest.mark.parametrize(
    ("written", "code"), [("1….00", "1...."), ("1….", "1...."), ("N05", "N05.."), ("'1622.", "1622.")]
)
def test_other_spellings(read, written, code):
    assert read(with_codes(written, "137l.00")).events[0] == ("2005-01-01", code)


def test_in_a_damaged_file_a_code_that_may_have_been_another_is_refused(refusal):
    message = refusal(with_codes("1622", "74400"))
    assert "medical.csv, line 3, column medcode" in message
    assert "It could be 74400 or 744E2. Export the file again with the column as text" in message


def test_in_a_sound_file_codes_that_look_like_numbers_stay_apart(read):
    found = read(with_codes("1622.", "74400", "744E2", "137l."))
    assert ([code for _, code in found.events], found.warnings) == (["1622.", "74400", "744E2", "137l."], [])


def test_a_number_with_no_reading_is_refused(refusal):
    assert "the number 999. No code in the dictionary fits." in refusal(with_codes("999"))


def test_upper_casing_with_one_reading_is_mended_with_a_warning(read):
    found = read(with_codes("EU32Z00", "N05..00"))
    assert found.events[0] == ("2005-01-01", "Eu32z")
    assert "had lost their case" in found.warnings[0]


@pytest.mark.parametrize("codes", [("EU32Z00", "137L.00"), ("n05..00", "137l.00")])
def test_lost_case_that_merges_codes_is_refused(refusal, codes):
    message = refusal(with_codes(*codes))
    assert "medical.csv, line 3, column medcode" in message
    assert "137L. and 137l." in message


def test_upper_casing_that_leaves_no_unknown_code(read, refusal):
    many = {f"H{number}..00": f"Term {number}" for number in range(10, 30)} | {"137L.00": "Never", "137l.00": "Ex"}
    files = with_codes(*map(str.upper, many), terms=many)
    assert "seem to have been upper-cased" in refusal(files)
    assert read(files, trust_code_case=True).warnings == []
    assert "If they were upper-cased, 1 code(s) are merged" in read(with_codes("137L.00", terms=many)).warnings[0]


def test_an_upper_cased_dictionary_of_five_character_codes_is_warned_of(read):
    files = with_codes("H100.", terms={f"H{number}.": "Term" for number in range(100, 300)})
    assert read(files).warnings[0].startswith("No Read code in the events or in the dictionary has a lower-case")


def test_one_upper_cased_part_is_warned_of(read):
    files = thin()
    files["study_med_2.csv"] = changed(files["study_med.csv"], "medcode", str.upper)
    assert read(files).warnings[0].startswith("study_med_2.csv: unlike other files, it has no Read code with a lower")


@pytest.mark.parametrize(
    ("make", "name", "column"), [(thin, "readcodes.csv", "medcode"), (gold, "Lookups/medical.txt", "readcode")]
)
@pytest.mark.parametrize(
    ("damage", "expected"),
    [(str.upper, "137L.00 is listed twice"), (lambda code: code.replace("1622.00", "1622"), "into the number 1622")],
)
def test_a_damaged_dictionary_is_refused(refusal, make, name, column, damage, expected):
    files = make()
    message = refusal(files | {name: changed(files[name], column, damage)})
    assert message.startswith(f"{name}, line ")
    assert expected in message


def test_a_sound_dictionary_may_give_one_code_two_terms(read, clean):
    files = thin()
    files["readcodes.csv"].insert(1, ["N05..00", "Osteoarthritis and allied disorders"])
    assert read(files).content == clean["thin"].content


def as_a_spreadsheet_saves(code):
    try:
        number = float(code)
    except ValueError:
        return code
    return code if number == float("inf") else f"{number:.2E}" if "E" in code.upper() else f"{number:.10g}"


@pytest.mark.parametrize("length", [5, 7])
def test_no_real_code_is_mended_into_another(shared, length):

    terms = pd.read_csv(shared / "data" / "read_v2_terms.csv", dtype="str", keep_default_na=False)
    dictionary, mended, wrong = ReadDictionary(terms["code"]), 0, []
    for code in sorted({code[:length] for code in terms["code"] + terms["term_code"]}):
        if (saved := as_a_spreadsheet_saves(code)) == code:
            continue
        values = [saved, "111", "137l."]
        reader = CodeReader(dictionary, lambda file, value: file, trust_case=True)
        try:
            found = reader.read(values, lambda values=values: [("events", pa.chunked_array([values]))])[saved]
        except DressError:
            continue
        mended += 1
        wrong += [code] * (found != code[:5])
    assert mended > 1000
    assert wrong == []


@pytest.mark.parametrize("name", ["Lookups/product.txt", "s_Extract_Therapy_001.txt"])
def test_points_between_the_thousands_of_a_code_are_refused(refusal, name):
    files = gold()
    for each in ("Lookups/product.txt", "s_Extract_Therapy_001.txt"):
        written = "1.998" if each == name else "1998"
        files[each] = changed(files[each], "prodcode", lambda code, new=written: new if code == "1001998" else code)
    assert "write one code as 1.998 and as 1998" in refusal(files)
