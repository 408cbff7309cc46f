"""An ingredient's class."""

import pytest

from dress_assets.study.errors import DressError
from dress_assets.study.settings import DrugSettings
from dress_assets_tests.vocabulary.formulary import dictionary

THIN = dictionary(
    """name                       ; atc     ; prescriptions
    Aspirin 75mg tablets          ; B01AC06 ; 5
    Aspirin 300mg tablets         ; N02BA01 ; 2
    Aspirin 300mg soluble tablets ; N02BA01 ; 2
    Co-codaprin tablets           ; N02AJ07 ; 50
    Ibuprofen 400mg tablets       ; M01AE01 ; 1
    Ibuprofen 5% gel              ; M02AA13 ; 9"""
)


def classes(drugs, own=None, column="class"):
    return drugs.classes(own or {}).set_index("name")[column].to_dict()


def test_the_class_is_that_of_most_single_ingredient_prescriptions():
    expected = {"aspirin": "B01AC", "codeine": "codeine", "ibuprofen": "M01AE", "ibuprofen (local)": "M02AA"}
    assert classes(THIN) == expected


def test_bnf_codes_may_be_several_or_zeros_or_lack_their_first_zero():
    drugs = dictionary(
        """name               ; bnf               ; bnf_name
        Codeine 15mg tablets  ; 03090100/04070200 ; Cough Suppressants/Opioid Analgesics
        Codeine 30mg tablets  ; 4070200
        Tramadol 50mg tablets ; 4070200
        Naproxen 250mg tablets; 00000000          ; Unknown"""
    )
    assert classes(drugs) == {"codeine": "04070200", "naproxen": "naproxen", "tramadol": "04070200"}
    assert classes(drugs, column="class_name")["tramadol"] == "Opioid Analgesics"


def test_omop_s_classes_of_other_routes_and_of_combinations_are_passed_over():
    drugs = dictionary(
        """name                        ; ingredients ; atc               ; atc_name
        diclofenac 50 MG Oral Tablet   ; diclofenac  ; D11AX|M01AB|M02AA ; Skin|Acetic acid derivatives|Topical
        metformin 500 MG Oral Tablet   ; metformin   ; A10BA|A10BD       ; Biguanides|Combinations
        sitagliptin 50 MG Oral Tablet  ; sitagliptin ; A10BD|A10BH       ; Combinations|DPP-4 inhibitors"""
    )
    assert list(classes(drugs, column="class_name").values()) == [
        "Acetic acid derivatives",
        "Biguanides",
        "DPP-4 inhibitors",
    ]


def test_the_setting_overrides_the_dictionary():
    own = {"NSAIDs": ["Acetylsalicylic acid", "ibuprofen", "ibuprofin"]}
    assert classes(THIN, own) == classes(THIN) | {"aspirin": "NSAIDs", "ibuprofen": "NSAIDs"}
    (warning,) = THIN.class_warnings(own)
    assert "'ibuprofin'" in warning and "Did you mean 'ibuprofen'" in warning


def test_an_ingredient_has_one_class():
    with pytest.raises(DressError, match="in both a and b"):
        THIN.classes({"a": ["paracetamol"], "b": ["acetaminophen"]})


@pytest.mark.parametrize("code", ["04070200", "04.07.02.00", "4.7.2", "0407020C0AAADAD", "50030000/4070200"])
def test_spellings_of_a_bnf_code(code):
    assert classes(dictionary(f"name; bnf \n Codeine 15mg tablets; {code}")) == {"codeine": "04070200"}


def test_a_bnf_code_is_not_taken_for_a_combination_s():
    drugs = dictionary("name; bnf \n Codeine 15mg tablets; 01040100/04070200 \n Codeine 30mg tablets; 04070200")
    assert classes(drugs) == {"codeine": "04070200"}


def test_local_forms_are_no_other_member_of_their_drug_s_class_and_can_be_given_one():
    drugs = dictionary("name; atc \n Ibuprofen 400mg tablets; M01AE01 \n Ibuprofen 5% gel; M01AE01")
    assert classes(drugs) == {"ibuprofen": "M01AE", "ibuprofen (local)": "ibuprofen (local)"}
    assert classes(drugs, own := {"gels": ["ibuprofen (local)"]}) == {"ibuprofen": "M01AE", "ibuprofen (local)": "gels"}
    assert drugs.class_warnings(own) == []


def test_a_drug_with_no_class_is_told_the_cure():
    def warnings(name, **own):
        return THIN.warnings_of_no_class(THIN.find(DrugSettings(name=name)).ingredients, own)

    (warning,) = warnings("codeine")
    assert "gives codeine no class" in warning and "[classes]" in warning
    assert warnings("aspirin") == warnings("codeine", codeine=["codeine"]) == THIN.warnings_of_no_classes({}) == []


def test_an_extract_with_no_classes_has_one_warning_for_all_its_drugs():
    drugs, own = dictionary("name \n Codeine 15mg tablets \n Naproxen 250mg tablets"), {"opioids": ["codeine"]}
    assert (len(drugs.warnings_of_no_classes({})), drugs.warnings_of_no_class([1], {})) == (1, [])
    assert (drugs.warnings_of_no_classes(own), len(drugs.warnings_of_no_class([1], own))) == ([], 1)
