"""Each product's ingredients, from its substance, its ATC code, its brand or its words."""

import numpy as np
import pandas as pd
import pytest

from dress_assets.vocabulary.drugs import DrugDictionary
from dress_assets_tests.vocabulary.formulary import counted_as, dictionary


@pytest.mark.parametrize(
    "table",
    [
        """name                                  ; is
        NAPROXEN500mg e/c tablets                ; naproxen
        Levofloxacin 250mg tablets               ; levofloxacin
        Apomorphine 2mg tablets                  ; apomorphine
        Co-codamol 8mg/500mg tablets             ; codeine+paracetamol
        Acme Ibuprofen 200mg tablets (Acme Ltd)  ; ibuprofen
        Frusemide 40mg with potassium 10mmol     ; furosemide+potassium
        Losartan potassium 50mg tablets          ; losartan
        Madeupol potassium 50mg tablets          ; madeupol
        Diclofenac 50mg (as potassium) tablets   ; diclofenac
        Potassium canrenoate 200mg injection     ; canrenoate
        Strong potassium chloride 15% injection  ; potassium
        Atorvastatin calcium 10mg tablets        ; atorvastatin
        Calcium carbonate + colécalciférol       ; calcium+colecalciferol
        Aspirin 300mg caffeine-free tablets      ; aspirin
        Lidocaine 1% injection without adrenaline; lidocaine
        Naproxen + newprazole tablets            ; naproxen+newprazole
        Strepsils with vitamin C lozenges        ; ascorbic acid
        Strepsils lozenges                       ; strepsils
                                                 ; product 00000019""",
        """name                          ; substance                      ; is
        Voltarol 25mg tablets            ; Diclofenac sodium              ; diclofenac
        Voltarol 50mg Tablet             ;                                ; diclofenac
        Voltarol Rapid 50mg tablets      ;                                ; diclofenac
        Nurofen Plus tablets             ; Ibuprofen/Codeine phosphate    ; codeine+ibuprofen
        Nurofen Plus caplets             ;                                ; codeine+ibuprofen
        Nurofen 200mg tablets            ;                                ; nurofen
        Acme Headache tablets            ; Paracetamol                    ; paracetamol
        Acme Hayfever tablets            ;                                ; acme hayfever
        Zedco 10mg tablets               ; Madeupine hydrochloride        ; madeupine
        Madeupine 20mg tablets           ;                                ; madeupine
        Cocoa tablets                    ; Citric acid                    ; citric acid
        Fentanyl citrate 200mcg lozenges ;                                ; fentanyl""",
        """name                          ; atc     ; is
        Naprosyn 250mg tablets           ; M01AE02 ; naproxen
        Naprosyn 500mg tablets           ; M01AE02 ; naproxen
        Naproxen 250mg tablets           ; M01AE02 ; naproxen
        Naproxen 500mg + misoprostol     ; M01AE56 ; misoprostol+naproxen
        Napratec OP tablets              ; M01AE56 ; misoprostol+naproxen
        Co-codamol 30mg/500mg tablets    ; N02AJ06 ; codeine+paracetamol
        Solpadol caplets                 ; N02AJ06 ; codeine+paracetamol
        Paracetamol + caffeine tablets   ; N02BE51 ; caffeine+paracetamol
        Paracetamol + phenylephrine      ; N02BE51 ; paracetamol+phenylephrine
        Coldrex tablets                  ; N02BE51 ; paracetamol
        Fictamide 10mg tablets           ; V90AA01 ; fictamide
        Fictamide 20mg tablets           ; V90AA01 ; fictamide
        Zedco 10mg tablets               ; V90AA01 ; fictamide
        Aspirin 75mg / Fictamide 5mg     ; V90AA51 ; aspirin+fictamide
        Aspirin 300mg tablets            ; N02     ; aspirin
        Painaway tablets                 ; N02     ; painaway""",
        """name                                      ; ingredients               ; other_names      ; is
        acetaminophen 500 MG Oral Tablet [Tylenol]   ; acetaminophen             ;                  ; acetaminophen
        Paracetamol 500mg tablets                    ;                           ;                  ; acetaminophen
        Tylenol 325 MG                               ;                           ;                  ; acetaminophen
        LOCAL-0042                                   ;                           ; paracetamol tabs ; acetaminophen
        {21 (Mestranol) / 7 (Inert Ingredients)} Pack; mestranol|Inert Ingredients;                 ; mestranol
        12 HR Naproxen sodium 220 MG Oral Tablet     ;                           ;                  ; naproxen""",
    ],
    ids=["words", "brands", "atc", "omop"],
)
def test_what_each_product_is(table):
    assert counted_as(dictionary(table)) == [line.rpartition(";")[2].strip() for line in table.splitlines()[1:]]


def test_an_appliance_is_no_drug():
    drugs = dictionary("name; substance \n Glucose 5% infusion; Glucose \n Glucose testing strips")
    assert drugs.ingredients.groupby("kind")["products"].sum().to_dict() == {"ingredient": 1, "unknown": 1}


OPIOIDS = """buprenorphine codeine dextromoramide dextropropoxyphene diamorphine dihydrocodeine dipipanone fentanyl
hydromorphone meptazinol methadone morphine nalbuphine oxycodone papaveretum pentazocine pethidine remifentanil
tapentadol tramadol"""


@pytest.mark.parametrize(
    ("file", "columns"),
    [
        ("opioidCodesG.txt", ["prodcode", "productname", "drugsubstance"]),
        ("opioidCodesA.txt", ["ProdCodeId", "ProductName", "DrugSubstanceName"]),
    ],
)
def test_real_rows_give_each_opioid_once_also_when_substances_are_missing(shared, file, columns):
    rows = pd.read_csv(shared / "data/cprd_dictionaries" / file, sep="\t", dtype="str", encoding="cp1252")
    rows = rows[columns].set_axis(["code", "name", "substance"], axis=1).assign(prescriptions=1)
    whole = DrugDictionary.resolve(rows)
    names = whole.every_drug()
    assert [[name for name in names if name.startswith(opioid)] for opioid in OPIOIDS.split()] == [
        [opioid] for opioid in OPIOIDS.split()
    ]

    blank = np.random.default_rng(0).random(len(rows)) < 0.2
    gappy = DrugDictionary.resolve(rows.assign(substance=rows["substance"].mask(blank, "")))
    assert set(gappy.every_drug()) <= set(names)
    assert np.equal(counted_as(gappy), counted_as(whole))[blank].mean() > 0.9
