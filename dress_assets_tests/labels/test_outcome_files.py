from dataclasses import replace

import pandas as pd
import pytest

from dress_assets.labels.outcome_files import read_outcomes
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import Vocabulary, prefix_vocabulary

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
        (THIN, "Code;Exclude\nK04%;yes\nK0%;\nK040.;no\n", ["K05.."]),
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
        (THIN, "code,exclude\nK040.,\n,no\n", "have no code, the first on line 3"),
        (THIN, "code,exlude\nK040.,yes\n", "exlude"),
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
        (THIN, "K040.\nK041.\n", "code"),
        (OMOP, ATLAS + "1,x,11,,,,,,,\n2,y,12,,,,,,,\n", "several concept sets"),
    ],
)
def test_a_list_that_would_give_a_wrong_outcome_is_refused(read, vocabulary, text, told):
    with pytest.raises(DressError, match=told):
        read(text, vocabulary)


def test_every_file_in_the_folder_is_read_or_named(read):
    read("code\nK040.\n")
    assert "outcomes/stroke.xlsx was not read" in read("", name="stroke.xlsx")[1]
    with pytest.raises(DressError, match="the name of another lead"):
        read("code\nK040.\n", name="Death.csv")
    with pytest.raises(DressError, match="are both the outcome"):
        read("code\nK040.\n", name="Kidney injury.TXT")
