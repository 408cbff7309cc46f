"""An ingredient's class."""

import pytest

from dress_assets.study.errors import DressError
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
