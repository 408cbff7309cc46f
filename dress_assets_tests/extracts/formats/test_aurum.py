"""CPRD Aurum as it is delivered."""

from datetime import date

import pytest

from dress_assets.extracts.checking import check_delivery
from dress_assets.study.settings import Settings
from dress_assets.vocabulary.branches import IRRELEVANT, in_branches
from dress_assets.vocabulary.written_codes import resolve_codes
from dress_assets_tests.extracts import reading
from dress_assets_tests.extracts.deliveries import as_text, changed, table, without, zipped

ONE, TWO, MERGED = "9234567890100120001", "9234567890100220001", "9234567890100120024"
BLEED, LOCAL_NAME, LOCAL_CODE = "123456789000006009", "123456789000006011", "923456789000006013"
OBSERVATIONS, TERMS = "s_Extract_Observation_001.txt", "202406_EMISMedicalDictionary.txt"


def aurum():
    return {
        "s_Extract_Patient_001.txt": table(
            f"""patid    | pracid | gender | yob  | regstartdate | regenddate | acceptable | cprd_ddate
                {ONE}    | 20001  | 1      | 1950 | 01/02/2000   |            | 1          |
                {TWO}    | 20001  | 3      | 1960 | 01/02/2000   |            | 1          | 01/02/2008
                {MERGED} | 20024  | 1      | 1950 | 01/02/2000   |            | 1          |"""
        ),
        "s_Extract_Practice_001.txt": table("pracid | lcd | uts \n 20001 | | \n 20024 | 01/01/2009 |"),
        OBSERVATIONS: table(
            f"""patid    | pracid | obsdate    | medcodeid    | obstypeid
                {ONE}    | 20001  | 01/06/2005 | {BLEED}      | 7
                {ONE}    | 20001  | 02/06/2005 | {BLEED}      | 4
                {TWO}    | 20001  | 03/06/2005 | {LOCAL_NAME} |
                {ONE}    | 20001  | 04/06/2009 | {LOCAL_CODE} | 7
                {ONE}    | 20001  | 31/12/9999 | {BLEED}      | 7
                {MERGED} | 20024  | 05/06/2005 | {BLEED}      | 7"""
        ),
        "s_Extract_DrugIssue_001.txt": table(
            f"patid | issuedate | prodcodeid \n {ONE} | 20/05/2005 | 98765432100003301"
        ),
        TERMS: table(
            f"""Term           | MedCodeId    | OriginalReadCode | CleansedReadCode | SnomedCTConceptId
                Brought up red | {LOCAL_NAME} | N05              |                  | 8765009
                Haematemesis   | {BLEED}      | J680             | J680.00          | 8765009
                Local scale    | {LOCAL_CODE} | K04              |                  | 1008691000006106"""
        ),
        "202406_EMISProductDictionary.txt": table(
            """ProdCodeId        | Term from EMIS | ProductName | RouteOfAdministration | DrugSubstanceName | BNFChapter
               98765432100003301 | Naproxen 500mg |             | Oral                  |                   | 4070200"""
        ),
    }


@pytest.fixture(scope="module")
def found(read):
    return read(aurum())


def test_a_code_is_its_read_code_else_its_concepts_else_the_concept(found):
    assert found.events == [("2005-06-01", "J680."), ("2005-06-03", "J680."), ("2009-06-04", "1008691000006106")]
    assert found.dictionaries.vocabulary.codes[["description", "level2", "lineage"]].to_numpy().tolist() == [
        ["Local scale", "1008691000006106", "1008691000006106"],
        ["Haematemesis", "J6", "J680.|J680|J68|J6|J"],
    ]


def test_relatives_and_merged_practices_are_dropped_and_counted(found):
    assert found.outcomes["patients"] == {"kept": 2, "merged practice": 1}
    assert found.outcomes["events"] == {"kept": 3, "about a relative": 1, "no date": 1, "patient left out": 1}
    assert found.warnings == []


def test_merged_practices_can_be_kept(read):
    assert read(aurum(), keep_merged_practices=True).outcomes["patients"] == {"kept": 3}


def test_without_the_type_of_observation_there_is_a_warning(read):
    files = aurum()
    assert (
        "about relatives count" in read(files | {OBSERVATIONS: without(files[OBSERVATIONS], "obstypeid")}).warnings[0]
    )


def test_with_no_last_collection_follow_up_ends_at_the_latest_record(found):
    assert found.follow_up == [("2001-01-31", "2008-02-01"), ("2001-01-31", "2009-06-04")]
    assert found.people == [(1950, 1, ""), (1960, 0, "2008-02-01")]


def test_a_product_with_no_name_takes_that_of_emis(found):
    [product] = found.dictionaries.products[["code", "name", "route", "bnf"]].to_numpy().tolist()
    assert product == ["98765432100003301", "Naproxen 500mg", "Oral", "4070200"]


def test_users_can_write_medcodeids_and_snomed_identifiers(found):
    written = [f"#{LOCAL_NAME}", "8765009", LOCAL_CODE]
    codes = [each.codes for each in resolve_codes(written, found.dictionaries.vocabulary)]
    assert codes == [("J680.",), ("J680.",), ("1008691000006106",)]


def in_sets(files):
    header, *rows = files.pop(OBSERVATIONS)
    parts = {"set1_Extract_Observation_001": rows[:2], "set1_Extract_Observation_002_20240301120000": rows[2:4]}
    parts |= {"set2_Extract_Observation_001": rows[4:], "Define_Inc1_Observation_001": rows}
    inner = {f"s_{name}.zip": zipped({f"s_{name}.txt": as_text([header, *part], "\t")}) for name, part in parts.items()}
    return files | {"delivery.zip": zipped(inner), "Lookups/PatientType.txt": "patienttypeid\tDescription\n"}


def bare(files):
    names = (name.removeprefix("s_Extract_").replace("_001", "") for name in files)
    names = (name.replace("202406_EMIS", "CPRDAurum").replace("Dictionary", "") for name in names)
    return dict(zip(names, files.values(), strict=True))


@pytest.mark.parametrize("delivered", [in_sets, bare])
def test_its_files_are_found_however_they_come(read, found, delivered):
    other = read(delivered(aurum()))
    assert (other.content, other.warnings) == (found.content, [])


def test_a_lost_part_is_noticed_despite_time_stamps(read):
    files = aurum()
    files["s_Extract_Observation_003_20240301120000.txt"] = files[OBSERVATIONS]
    assert "such as s_extract_observation_002.txt" in read(files).warnings[0]


def test_patient_and_practice_alone_are_told_from_golds_by_their_columns(refusal):
    assert "looks like CPRD Aurum" in refusal(dict(list(aurum().items())[:2]))


@pytest.mark.parametrize(
    ("name", "column", "rounded"),
    [
        (OBSERVATIONS, "medcodeid", "1.23457E+17"),
        (OBSERVATIONS, "medcodeid", "123456789000006000"),
        (TERMS, "SnomedCTConceptId", "1.00869E+15"),
    ],
)
def test_a_rounded_identifier_is_refused_by_its_place(refusal, name, column, rounded):
    files = aurum()
    message = refusal(files | {name: changed(files[name], column, lambda _: rounded)})
    assert message.startswith(f"{name}, line 2, column {column.lower()}: the code ")


def test_identifiers_rounded_into_another_that_the_dictionary_has_are_warned_of(read):
    files, rounded = aurum(), "123456789000006000"
    files[TERMS].append(["Other", rounded, "", "K04..00", "8765010"])
    files[OBSERVATIONS] = changed(files[OBSERVATIONS], "medcodeid", lambda _: rounded)
    assert "every long code looks rounded" in read(files).warnings[0]


def test_the_public_sample_is_aurum_without_its_dictionaries(shared, tmp_path):
    sample = shared / "data" / "aurum_sample"
    checked = check_delivery(sample, Settings(), [], tmp_path, reading.Inline(1), date(2026, 1, 1))
    assert checked.format == "CPRD Aurum"
    assert "Its dictionaries are missing" in checked.errors[0]


def test_real_dictionary_rows_are_read_whole(shared, read):
    real = shared / "data" / "cprd_dictionaries"
    names = {"a_MedicalDictionary.txt": "anxietyAurum", "d_MedicalDictionary.txt": "depressionAurum"}
    files = aurum() | {name: (real / f"{stem}.txt").read_bytes() for name, stem in names.items()}
    dictionaries = read(files | {"o_ProductDictionary.txt": (real / "opioidCodesA.txt").read_bytes()}).dictionaries
    keys = {line.split(b"\t")[0].decode() for name in names for line in files[name].splitlines()[1:]}
    aliases = dictionaries.vocabulary.aliases.query("kind == 'medcodeid'").set_index("alias")["code"]
    assert set(aliases.index) == keys | {BLEED, LOCAL_NAME, LOCAL_CODE}
    assert aliases[["138421012", "853241000006119"]].tolist() == ["E135.", "853241000006103"]
    assert (dictionaries.products["name"] != "").sum() == 817 + 1


@pytest.mark.parametrize(
    ("term", "is_irrelevant"),
    [("SMS text message sent to patient", True), ("FH: Glaucoma", True), ("Alcohol use disorder", False)],
)
def test_a_code_with_no_read_code_is_irrelevant_by_its_wording(read, term, is_irrelevant):
    files = aurum()
    files[TERMS] = changed(files[TERMS], "Term", lambda each: term if each == "Local scale" else each)
    codes = read(files).dictionaries.vocabulary.codes
    assert in_branches(codes["lineage"], IRRELEVANT["read"]).tolist() == [is_irrelevant, False]


def test_a_set_that_lacks_a_table_or_a_part_is_named(read):
    files = {name.replace("s_Extract", "set1/s_Extract"): rows for name, rows in aurum().items()}
    files["set2/s_Extract_Patient_001.txt"] = aurum()["s_Extract_Patient_001.txt"][:1]
    files["set2/s_Extract_Observation_002.txt"] = aurum()[OBSERVATIONS][:1]
    lacks_table, lacks_part = read(files).warnings
    assert "lacks the prescriptions table of set2." in lacks_table
    assert "such as s_extract_observation_001.txt of set2." in lacks_part


def test_a_relative_is_known_by_the_types_name_too(read, found):
    files = aurum()
    files[OBSERVATIONS] = changed(
        files[OBSERVATIONS], "obstypeid", {"4": "Family history", "7": "Observation", "": ""}.get
    )
    assert read(files).content == found.content


def test_a_column_that_is_in_use_is_not_offered_for_a_missing_one(refusal):
    name = "s_Extract_Patient_001.txt"
    assert "no column 'pracid'. Add it" in refusal(aurum() | {name: without(aurum()[name], "pracid")})


@pytest.mark.parametrize(
    "codes", [["F420.00", "2BBF.00"], ["C108800", "66AJ.00"], ["198..11", "14C..00"], ["44J3.00", "9N1C.00"]]
)
def test_a_term_borrows_a_diagnosis_before_a_symptom_a_test_or_paperwork(read, codes):
    header, *rows = aurum()[TERMS]
    lenders = [[f"Term {n}", str(n + 1), "", code, "1008691000006106"] for n, code in enumerate(codes)]
    assert read(aurum() | {TERMS: [header, *rows, *lenders]}).events[-1] == ("2009-06-04", codes[0][:5])
