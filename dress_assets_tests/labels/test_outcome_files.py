import json
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from dress_assets.labels.outcome_files import read_outcomes
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import Vocabulary, prefix_vocabulary
from dress_assets.vocabulary.terms import recorded_terms
from dress_assets_tests.vocabulary.termed import aurum, thin

RECORDED = ["1622.", "K04..", "K040.", "K041.", "K05..", "R021."]
THIN = prefix_vocabulary("read", RECORDED, pd.DataFrame({"code": [*RECORDED, "K042."], "term": "A term"}, dtype="str"))


def with_aliases(vocabulary, *rows):
    return replace(vocabulary, aliases=pd.DataFrame(rows, columns=["kind", "alias", "code"], dtype="str"))


GOLD = with_aliases(THIN, ("medcode", "1622", "K040."), ("medcode", "7", "K041."))
AURUM = with_aliases(
    THIN,
    ("medcodeid", "1008691000006110123", "K040."),
    ("snomed", "14669001", "K04.."),
    ("snomed", "14669001", "K041."),
)
LINEAGES = {
    "11": "11|SNOMED:711|10|SNOMED:710",
    "12": "12|11|SNOMED:711|10|SNOMED:710",
    "13": "13|10|SNOMED:710",
    "20": "20",
}
OMOP = with_aliases(
    Vocabulary(
        "omop",
        pd.DataFrame({"code": list(LINEAGES), "description": "", "lineage": list(LINEAGES.values())}, dtype="str"),
        pd.DataFrame({"code": list(LINEAGES), "term": "A term"}, dtype="str"),
    ),
    ("snomed", "711", "11"),
    ("retired", "91", "11"),
    ("retired", "90", "10%"),
    ("snomed", "790", "10%"),
)
HDR_UK = """code,description,coding_system,concept_id,concept_version_id,concept_name,phenotype_id
K040.00,Tubular necrosis,Read codes v2,20,13,Kidney injury,PH1
K041,Necrosis of pulp,ICD10 codes,11,13,Kidney injury,PH1
7,Cortical necrosis,Med codes,12,13,Kidney injury,PH1
711,Renal failure,SNOMED  CT codes,13,13,Kidney injury,PH1
"""
ATLAS = "Concept Set ID,Name,Concept ID,Concept Code,Concept Name,Domain,Vocabulary,Exclude,Descendants,Mapped\n"


@pytest.fixture
def read(tmp_path):
    def read(text, vocabulary=THIN, name="kidney injury.csv"):
        (folder := tmp_path / "outcomes").mkdir(exist_ok=True)
        (folder / name).write_text(text)
        outcomes = read_outcomes(sorted(folder.iterdir()), vocabulary)
        return vocabulary.codes["code"][outcomes.terms["kidney injury"]].tolist(), " ".join(outcomes.warnings)

    return read


@pytest.mark.parametrize(
    ("vocabulary", "text", "codes"),
    [
        (THIN, "code\nK040.00\nK040.11\nR021.\nK042.\n", ["K040.", "R021."]),
        (THIN, "code\n!K040.\nK04%\n", ["K04..", "K041."]),
        (THIN, "Code;Exclude\nK04%;yes\nK0%;\nK05..;no\n", ["K05.."]),
        (THIN, "code,descendants\nK04..,TRUE\nR021.,TRUE\n", ["K04..", "K040.", "K041.", "R021."]),
        (THIN, "code,term,is_included\nK04..,a,+\nK040.,b,-\n", ["K04..", "K041."]),
        (THIN, "CTV3ID,CTV3PreferredTermDesc,CTV3Source\nK04..,a,QOF\nK04..,a,CTV3_Children\n", ["K04.."]),
        (THIN, "medcode,desc,description\nK041.00,a,a\n", ["K041."]),
        (THIN, "medcode,readcode\n1622,K040.00\n", ["K040."]),
        (GOLD, "medcode,desc\n1622,a\n", ["K040."]),
        (AURUM, "MedCodeId\tTerm\tCleansedReadCode\n#1008691000006110123\ta\t\n", ["K040."]),
        (AURUM, "code,term\n14669001,a\n", ["K04..", "K041."]),
        (AURUM, ATLAS + "1,x,197320,14669001,a,Condition,SNOMED,FALSE,FALSE,FALSE\n", ["K04..", "K041."]),
        (OMOP, ATLAS + "1,x,11,711,a,,SNOMED,TRUE,FALSE,FALSE\n1,x,10,710,a,,SNOMED,FALSE,TRUE,FALSE\n", ["12", "13"]),
        (OMOP, "code,term,is_included\n710,a,+\n711,b,-\n12,c,+\n", ["12", "13"]),
        (OMOP, "code,term\n711,a\n", ["11"]),
        (OMOP, "Id,Code,Name,Class,Domain,Vocabulary\n20,2160-0,a,Lab Test,Measurement,LOINC\n", ["20"]),
        (OMOP, "11, 13, 20\n", ["11", "13", "20"]),
        (GOLD, "id,code\n7,K040.\n", ["K040."]),
        (GOLD, "7\n", ["K041."]),
        (GOLD, "7\tK040.\tNecrosis, tubular, acute\n8\tK05..\t2\" wide\n", ["K040.", "K05.."]),
        (GOLD, '"readcode" "term"\n"1" "K040." "a b"\n"2" "K05.." "c"\n', ["K040.", "K05.."]),
        (THIN, "K040.\n!K041.\n", ["K040."]),
        (THIN, "My list, 2024\n\nK040.;a\nK041.;b\n", ["K040.", "K041."]),
        (THIN, "Read codes\nSystem,Read v2\n\nName,Read\na,K040.\nName,Read\nb,K05..\n", ["K040.", "K05.."]),
        (AURUM, "MEDICAL_CODE_ID,READ_CODE,SNOMED_CT_CODE\n1008691000006110123#,tbc,0\n", ["K040."]),
        (AURUM, "medcode\n1008691000006110123\n", ["K040."]),
        (AURUM, "ConceptId,Description\n14669001,a\n", ["K04..", "K041."]),
    ],
)  # fmt: skip
def test_each_layout_gives_its_codes_without_a_warning(read, vocabulary, text, codes):
    assert read(text, vocabulary) == (codes, "")


@pytest.mark.parametrize(("vocabulary", "codes"), [(THIN, ["K040."]), (GOLD, ["K040.", "K041."]), (OMOP, ["11"])])
def test_a_code_of_another_system_is_never_taken_for_one_of_the_extract(read, vocabulary, codes):
    found, warnings = read(HDR_UK, vocabulary)
    assert found == codes
    assert "1 in ICD10 codes" in warnings


@pytest.mark.parametrize(
    ("vocabulary", "text", "told"),
    [
        (THIN, "code\nK040.\nXaZvR\n", "1 of its 2 code(s) are not in the dictionary: 'XaZvR' (line 3)"),
        (THIN, "code\nK040.\n1622\n", "line 3: the code '1622' was read as '1622.'"),
        (THIN, "code\nK042.\n", "none of its codes is in the records"),
        (THIN, "code,exclude\nK040.,\n,no\n", "have no code: line 3"),
        (THIN, "code,exlude\nK040.,yes\n", "the column 'exlude' leaves out 1 row(s): line 2"),
        (THIN, "code,exclude\nK04%,yes\nK040.,no\n", "other rows leave out 'K040.' (line 3)"),
        (THIN, "readcode,snomed\nK040.,1\n,14669001\n", "left out: 1 in snomed (line 3)"),
        (THIN, "code\n71AtC00\nK040.\n", "'71AtC00' (line 2)"),
        (THIN, "aki\nK040.\n", "the codes in 'aki' were read"),
        (THIN, "code,include\nK040.,y\nK041.,n\nK05..,\n", "'include', and were counted: line 4"),
        (THIN, "code,Category\nK040.,Diagnosis\nK041.,History of AKI\n", "'Category' says: 1 'History of AKI', 1 'Dia"),
        (THIN, "code,prevalent\nK040.,0\nK041.,1\n", "whatever the column 'prevalent' says"),
        (THIN, "code,notes\nK040.,\nK041.,JS would exclude this\n", "1 'JS would exclude this'"),
        (THIN, "K040.,Y\nK041.,N\n", "whatever the column 2 says"),
        (GOLD, "medcode,readcode\n7,K040.00\n", "'7' and 'K040.00' are different codes"),
        (AURUM, "code,term,is_included\n14669001,a,+\n", "the descendants of '14669001' (line 2) were not counted"),
    ],
)
def test_what_was_not_taken_as_written_is_named(read, vocabulary, text, told):
    assert told in read(text, vocabulary)[1]


@pytest.mark.parametrize(
    ("vocabulary", "text", "told"),
    [
        (AURUM, "medcodeid\n1.00869E+18\n", "injury.csv, line 2: .* rounded"),
        (THIN, "medcode\n1622\n", "no codes of the kind in the column 'medcode'"),
        (THIN, "icd10_code\nK041\n", "no codes of the kind"),
        (THIN, "code,coding_system\nK041,ICD10 codes\n", "no coding system of this extract"),
        (THIN, "code,exclude\nK040.,perhaps\n", "line 2: 'perhaps'"),
        (THIN, "code\n", "lists no code"),
        (THIN, "", "is empty"),
        (THIN, "K041\nK042\n", "no column can be told"),
        (GOLD, "7,1622\n1622,7\n", "no column can be told"),
        (GOLD, "icd10,count\nK041,7\n", "no codes of the kind"),
        (THIN, "code,term\nK040.,Necrosis, tubular\n", "line 2: the row has 3 fields"),
        (THIN, "code,include_ab,include_cd\nK040.,y,y\nK041.,y,n\n", "line 3: .* disagree"),
        (OMOP, '{"items": [{"concept"', "line 1: the JSON is damaged"),
        (OMOP, '{"name": "x"}', "is no concept set"),
        (OMOP, '{"ConceptSets": [{"expression": {}}, {"expression": {}}]}', "several concept sets"),
        (OMOP, ATLAS + "1,x,11,,,,,,,\n2,y,12,,,,,,,\n", "several concept sets"),
    ],
)
def test_a_list_that_would_give_a_wrong_outcome_is_refused(read, vocabulary, text, told):
    with pytest.raises(DressError, match=told):
        read(text, vocabulary)


def test_every_file_in_the_folder_is_read_or_named(read):
    read("code\nK040.\n")
    assert "outcomes/stroke.pdf was not read" in read("", name="stroke.pdf")[1]
    with pytest.raises(DressError, match="the name of another lead"):
        read("code\nK040.\n", name="Death.csv")
    with pytest.raises(DressError, match="are both the outcome"):
        read("code\nK040.\n", name="Kidney injury.TXT")


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("Include (Y/N)", "Y", "N"),
        ("keep", "1.0", "0.0"),
        ("Included?", "TRUE", "FALSE"),
        ("to_include", "✓", "x"),
        ("use", "x", ""),
        ("is_excluded", "", "x"),
        ("In/Out", "in", "out"),
        ("KeepCode", "Yes", "No - too vague"),
        ("2019,wanted", "5,y", "4,n"),
        ("Drop", "no", "yes"),
        ("Do not include", "0", "1"),
        ("Include/Exclude", "I", "E"),
        ("Exclude", "keep", "drop"),
        ("decision", "Include", "Exclude"),
        ("category", "diagnosis", "exclude"),
        ("include_ab,include_cd,final include", "y,n,y", "y,y,n"),
    ],
)
def test_a_column_includes_or_excludes(read, header, yes, no):
    assert read(f"code,{header}\nK040.,{yes}\nK041.,{no}\n")[0] == ["K040."]


def test_a_column_that_only_has_such_a_word_leaves_nothing_out(read):
    assert read("code,drug use,in CPRD\nK040.,1,0\nK041.,0,1\n")[0] == ["K040.", "K041."]


@pytest.fixture
def terms(tmp_path):
    def terms(text, vocabulary):
        (path := tmp_path / "a.csv").write_text(text)
        outcomes = read_outcomes([path], vocabulary)
        return sorted(recorded_terms(vocabulary)["description"][outcomes.terms["a"]]), " ".join(outcomes.warnings)

    return terms


@pytest.mark.parametrize(
    ("row", "expected", "told"),
    [
        ("102,K584.,", ["Menstrual migraine"], ""),
        ("102,K584.,2001", ["Menstrual migraine"], ""),
        (",K584.11,2001", ["Menstrual migraine"], ""),
        (",K584.,2001", ["Menstrual migraine"], ""),
        (",,2001", ["Catamenial migraine", "Menstrual migraine"], ""),
        ("NA,K584.,n/a", ["Menstrual migraine", "Premenstrual tension"], ""),
        (",K584.13,2002", ["Premenstrual tension"], ""),
        ("999,K584.11,", ["Menstrual migraine"], "'999' is not in the dictionary, so 'K584.11' beside it was read"),
        ("1.02E+17,K584.11,", ["Menstrual migraine"], "has been rounded"),
        (",K584.,2999", ["Menstrual migraine", "Premenstrual tension"], "'2999' is not in the dictionary, so"),
        ("999,K584.,", [], "'K584.' beside it does not say which term"),
        (",K584.13,", [], "line 2: the dictionary has the code 'K584.', but not its term 'K584.13'"),
    ],
)
def test_the_codes_of_a_row_never_widen_each_other(terms, row, expected, told):
    found, warnings = terms(f"MedCodeId,Read v2 Code,SNOMED CT Concept ID\n{row}\n", aurum())
    assert found == expected
    assert told in warnings if told else not warnings


def test_a_term_code_may_have_its_own_column(terms):
    found = terms("code,term_code\nK584.,11\n1622.,0\n", thin())
    assert found == (["Menstrual migraine", "Weight increasing"], "")


@pytest.mark.parametrize(
    ("rows", "is_told"),
    [
        ("K584.11", True),
        ("K584.11\n!K584.00", True),
        ("K584.\n!K584.00", True),
        ("K584.11\nK584.00", False),
        ("K584.11\nK58%", False),
    ],
)
def test_records_without_terms_count_for_the_whole_code(terms, rows, is_told):
    found, warnings = terms(f"code\n{rows}\n", thin(has_terms=False))
    assert (found, "records have no term codes" in warnings) == (["Premenstrual tension"], is_told)


def test_a_result_can_be_listed_though_no_record_has_it(terms):
    assert terms("code\n44J3.:High\n44J3.00:low\n", thin()) == (["Serum creatinine: high"], "")


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("concept_id\n91\n", ["11"]),
        ("code\n91%\n", ["11", "12"]),
        ("concept_id,descendants\n90,TRUE\n", ["11", "12", "13"]),
        ("snomed,descendants\n790,TRUE\n", ["11", "12", "13"]),
        ("concept_id\n90\n", []),
    ],
)
def test_a_retired_concept_is_followed(read, text, codes):
    found, warnings = read(text, OMOP)
    assert found == codes
    assert "is retired, and was read as" in warnings


def item(concept, code, **flags):
    return {"concept": {"CONCEPT_ID": concept, "CONCEPT_CODE": code, "VOCABULARY_ID": "SNOMED"}, **flags}


@pytest.mark.parametrize(
    ("name", "wrapped"),
    [
        ("kidney injury.json", lambda items: {"items": items}),
        ("kidney injury.txt", lambda items: {"id": 1, "expression": json.dumps({"items": items})}),
        ("kidney injury.json", lambda items: {"ConceptSets": [{"id": 0, "expression": {"items": items}}]}),
    ],
)
def test_a_concept_set_of_atlas(read, name, wrapped):
    items = [
        item(11, "711", isExcluded=True),
        item(10, "710", isExcluded=False, includeDescendants=True, includeMapped=True),
        item(55, "755"),
    ]
    found, warnings = read(json.dumps(wrapped(items), indent=2), OMOP, name)
    assert found == ["12", "13"]
    assert "'includeMapped' adds nothing (item 2)" in warnings
    assert "'55' (item 3)" in warnings
    assert read(json.dumps(wrapped([item(197320, "14669001")])), AURUM, name) == (["K04..", "K041."], "")


def test_a_workbook_gives_its_first_sheet_with_codes_of_the_extract(tmp_path):
    book = openpyxl.Workbook()
    sheets = {"HES": [["ICD-10"], ["K041"]], "GP": [["AKI"], ["medcode", "keep"], [1622, True], [7, False]]}
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "a.xlsx")
    outcomes = read_outcomes([path], GOLD)
    assert outcomes == ({"a": [2]}, ["outcomes/a.xlsx: only the sheet 'GP' was read, and not 'HES'."])
