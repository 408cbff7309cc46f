"""How much of each ingredient a product has."""

import pandas as pd
import pytest

from dress_assets.study.settings import DrugSettings
from dress_assets.vocabulary.drugs import DrugDictionary
from dress_assets.vocabulary.strengths import Strength
from dress_assets_tests.vocabulary.formulary import dictionary, expected


def strengths(drugs):
    """For each product, those of its substances in alphabetical order."""
    shown = pd.Series([str(Strength(*each)) or "?" for each in drugs.links[["strength", "unit"]].to_numpy()])
    return shown.groupby(drugs.links["product"]).agg(", ".join).tolist()


@pytest.mark.parametrize(
    "table",
    [
        """name                                                    ; is
        NAPROXEN500mg tablets                                      ; 500 mg
        Cefalexin 1g tablets                                       ; 1000 mg
        Digoxin 62.5micrograms tablets                             ; 0.0625 mg
        Digoxin 0,125 mg tablets                                   ; 0.125 mg
        Metformin 1,000mg tablets                                  ; 1000 mg
        Vitamin B6 50mg tablets                                    ; 50 mg
        Paracetamol 120mg/5ml oral suspension 100ml                ; 24 mg/ml
        Lidocaine 100mg/10ml (1%) injection                        ; 10 mg/ml
        Fentanyl 25mcg/hour patches                                ; 0.025 mg/hour
        Nicotine 21mg/24hours patches                              ; 0.875 mg/hour
        Nystatin 100,000units/ml suspension                        ; 100000 unit/ml
        Hydrocortisone 1% cream 30g                                ; 1 %
        Ibuprofen gel 50g                                          ; ?
        Nystatin 100 000 units tablets                             ; ?
        Morphine 5-10mg                                            ; ?
        Terazosin 1mg+2mg starter pack                             ; ?
        Naproxen 250mg tablets and 500mg tablets                   ; ?
        Madeup+metronidazole 250mg/200mg tablets                   ; 200 mg
        Madeup+morphine 5mg tablets                                ; ?
        Paracetamol+codeine 500mg/8mg tablets                      ; 8 mg, 500 mg
        Paracetamol+codeine 500/8mg tablets                        ; ?, ?
        Piperacillin+tazobactam 4g/0.5g infusion                   ; 4000 mg, 500 mg
        Co-trimoxazole 40mg/200mg/5ml suspension                   ; 40 mg/ml, 8 mg/ml
        Simvastatin 40mg / Ezetimibe 10mg tablets                  ; 10 mg, 40 mg
        Codeine 10mg with paracetamol 500mg/5ml suspension         ; ?, 100 mg/ml
        Fluconazole 150mg capsule + clotrimazole 2% cream          ; 2 %, 150 mg
        200 ACTUAT Albuterol 0.09 MG/ACTUAT Inhaler                ; 0.09 mg/dose
        30000 MG Diclofenac 0.01 MG/MG Topical Gel                 ; 10 mg/g
        {7 (Mestranol 1 MG / Estriol 2 MG) / 7 (Mestranol 3 MG)}   ; 2 mg, ?
        Zedco 10mg tablets                                         ; ?""",
        """name                     ; substance                       ; strength        ; is
        Zedco tablets               ; Naproxen                        ; 250.000mg       ; 250 mg
        Zedco 500mg tablets         ; Naproxen                        ;                 ; 500 mg
        Zedco 500mg tablets         ; Naproxen                        ; n/a             ; 500 mg
        Zedco 12 hour 10mg          ; Naproxen                        ; 1.000gram       ; 1000 mg
        Zedco 5mg tablet + 2% gel   ; Naproxen                        ;                 ; ?
        Zedco solution              ; Morphine                        ; 2.000mg/1.000ml ; 2 mg/ml
        Zedco tablets               ; Naproxen                        ; 250             ; ?
        Acme 8mg/2mg tablets        ; Naloxone/Buprenorphine          ; 2mg + 8mg       ; 8 mg, 2 mg
        Acme 8mg/2mg tablets        ; Naloxone/Buprenorphine          ;                 ; ?, ?
        Acme 8mg tablets            ; Naloxone/Buprenorphine          ; 8mg             ; ?, ?
        Acme tablets                ; Codeine Phosphate/Paracetamol   ; 500mg + 8mg     ; ?, ?
        Aspirin 1g + codeine 8mg    ; Codeine/Aspirin                 ; 1gram + 8mg     ; 1000 mg, 8 mg""",
    ],
    ids=["names", "columns"],
)
def test_each_ingredient_s_strength(table):
    assert strengths(dictionary(table)) == expected(table)


def test_a_drug_shows_the_strength_of_its_own_ingredient():
    drugs = dictionary("name \n Co-codamol 30mg/500mg tablets \n Codeine linctus")
    shown = (drugs.find(DrugSettings(name=name)).products["strength"].tolist() for name in ("codeine", "co-codamol"))
    assert list(shown) == [["30 mg", ""], ["30 mg + 500 mg"]]


def test_real_names_agree_with_the_strength_column(shared):
    rows = pd.read_csv(shared / "data/cprd_dictionaries/opioidCodesA.txt", sep="\t", dtype="str", encoding="cp1252")
    rows = rows[["ProdCodeId", "ProductName", "DrugSubstanceName", "SubstanceStrength"]]
    rows = rows.set_axis(["code", "name", "substance", "strength"], axis=1).assign(prescriptions=1)
    stated, named = (DrugDictionary.resolve(each).links for each in (rows, rows.drop(columns="strength")))
    both = (stated["unit"] != "") & (stated["unit"] == named["unit"])
    assert both.mean() > 0.8
    assert stated["strength"][both].tolist() == pytest.approx(named["strength"][both].tolist(), rel=0.01)
