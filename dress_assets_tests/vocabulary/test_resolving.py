"""Each product's ingredients, from its substance, its ATC code, its brand or its words."""

import numpy as np
import pandas as pd
import pytest

from dress_assets.vocabulary.drugs import DrugDictionary
from dress_assets_tests.vocabulary.formulary import counted_as, dictionary, expected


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
        """name                                               ; substance    ; is
        Lamictal 50mg tablets                                 ; Lamotrigine  ; lamotrigine
        LAMICTAL NON-VALPROATE ADD-ON START PACK TAB 25 mg    ;              ; lamotrigine
        Lamictal Sodium Valproate Add-On 25mg starter pack    ;              ; lamotrigine
        Lamictal with valproate starter pack                  ;              ; lamotrigine
        Lamictal Valproate Starter Pack                       ;              ; lamotrigine
        Sodium valproate starter pack                         ;              ; valproate
        Naloxone 400mcg injection for morphine overdose       ;              ; naloxone
        Acme for Children ibuprofen 100mg tablets             ;              ; ibuprofen
        Acme for colds with aspirin                           ;              ; aspirin
        Codeine tablets (does not contain aspirin)            ;              ; codeine
        Placebo (matching codeine) tablets                    ;              ; placebo
        Lamotrigine add-on 25mg starter pack                  ;              ; lamotrigine
        Lamotrigine kit (for patients not taking phenytoin)   ;              ; lamotrigine
        Lamotrigine 25mg tablets for use with valproic acid   ;              ; lamotrigine
        Codeine 8mg with aspirin 400mg starter pack           ;              ; aspirin+codeine
        Non-drowsy cetirizine 10mg tablets                    ;              ; cetirizine
        Codeine linctus alcohol and sugar free                ;              ; codeine
        Aspirin and codeine sugar free                        ;              ; aspirin+codeine
        Aspirin tablets free from caffeine                    ;              ; aspirin
        Aspirin tablets w/o caffeine or codeine               ;              ; aspirin
        Lidocaine 1% injection (no adrenaline)                ;              ; lidocaine
        Amiloride 5mg potassium-sparing tablets               ;              ; amiloride
        Goserelin 3mg powder and solvent for injection        ;              ; goserelin
        Goserelin with diluent                                ;              ; goserelin
        Sterile diluent for goserelin                         ;              ; sterile
        Zedco methadone diluent                               ;              ; zedco
        Digoxin-specific antibody 40mg injection              ;              ; digoxin-specific
        Urine morphine 2mg test strips                        ;              ; urine""",
        """name                                  ; substance                  ; is
        Zedco 1                                  ; Choline/Procaine/Protamine ; choline+procaine+protamine
        Zedco 2                                  ; Palmitic acid/Maleate      ; maleate+palmitic acid
        Choline salicylate 100mg tablets         ;                            ; choline salicylate
        Zedco 3                                  ; Choline salicylate         ; choline salicylate
        Choline chloride 100mg tablets           ;                            ; choline
        Choline fenofibrate 135mg capsules       ;                            ; fenofibrate
        Ferrous ascorbate 100mg tablets          ;                            ; iron
        Sodium salicylate 300mg tablets          ;                            ; salicylic acid
        Zedco 4                                  ; Physostigmine salicylate   ; physostigmine
        Physostigmine salicylate 1mg injection   ;                            ; physostigmine
        Procaine benzylpenicillin 1g injection   ;                            ; benzylpenicillin
        Zedco 5                                  ; Procaine benzylpenicillin  ; benzylpenicillin
        Procaine hydrochloride 2% injection      ;                            ; procaine
        Insulin aspart protamine injection       ;                            ; insulin aspart
        Madeupol maleate 5mg tablets             ;                            ; madeupol
        Pipotiazine palmitate 50mg injection     ;                            ; pipotiazine palmitate
        Nicotinyl alcohol 25mg tablets           ;                            ; nicotinyl alcohol
        Acme Alendronate 70mg tablets            ;                            ; alendronic acid
        Losartan potassium 50mg tablets          ; Losartan/Potassium         ; losartan
        Furosemide with potassium tablets        ; Furosemide/Potassium       ; furosemide+potassium""",
    ],
    ids=["words", "brands", "atc", "omop", "mentions", "salts"],
)
def test_what_each_product_is(table):
    assert counted_as(dictionary(table)) == expected(table)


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
