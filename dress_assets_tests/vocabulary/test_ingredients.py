"""One name for all of an ingredient's salts, spellings and national names."""

import pytest

from dress_assets.vocabulary import ingredient_names
from dress_assets.vocabulary.ingredients import ingredient_key, substances_in


@pytest.mark.parametrize(
    ("cell", "substances"),
    [
        ("Buprenorphine hydrochloride/ Naloxone hydrochloride dihydrate", "buprenorphine,naloxone"),
        ("Morphine Sulphate", "morphine"),
        ("Betamethasone sodium phosphate", "betamethasone"),
        ("Erythromycin ethyl succinate", "erythromycin"),
        ("Adrenaline acid tartrate", "adrenaline"),
        ("Madeupine with caffeine", "caffeine,madeupine"),
        ("Candesartan cilexetil", "candesartan"),
        ("Madeupine napsylate monohydrate", "madeupine"),
        ("Amoxicillin trihydrate/Potassium clavulanate", "amoxicillin,clavulanic acid"),
        ("Losartan potassium", "losartan"),
        ("Potassium chloride", "potassium chloride"),
        ("Dried ferrous sulphate", "ferrous sulfate"),
        ("Isosorbide mononitrate", "isosorbide mononitrate"),
        ("Hyoscine butylbromide", "hyoscine butylbromide"),
        ("Dimethyl fumarate", "dimethyl fumarate"),
        ("Co-codamol", "codeine,paracetamol"),
        ("Paracetamol, Codeine phosphate", "codeine,paracetamol"),
        ("Insulin, isophane", "insulin isophane"),
        ("Ethanol 90% v/v/Purified water", "ethanol"),
        ("Codeine 30mg/5ml + Paracetamol", "codeine,paracetamol"),
        ("N/A", ""),
        ("NULL", ""),
    ],
)
def test_the_substances_in_a_cell(cell, substances):
    assert ",".join(substances_in(cell)) == substances


@pytest.mark.parametrize(
    "names",
    [
        ("paracetamol", "Acetaminophen"),
        ("frusemide", "furosemide"),
        ("oestradiol valerate", "Estradiol"),
        ("ciclosporin", "cyclosporine"),
        ("cholecalciferol", "colécalciférol", "Vitamin D3"),
        ("phenobarbitone sodium", "phenobarbital"),
        ("alendronic acid", "Alendronate sodium trihydrate"),
        ("sodium valproate", "valproic acid", "divalproex sodium"),
        ("lithium carbonate", "lithium citrate", "lithium"),
        ("ferrous fumarate", "iron"),
        ("ethinylestradiol", "Ethinyl Estradiol", "ethinyloestradiol"),
        ("co-amoxiclav", "amoxycillin / clavulanate"),
    ],
)
def test_names_of_one_ingredient(names):
    assert len(set(map(ingredient_key, names))) == 1


def test_names_of_different_ingredients():
    names = "ofloxacin,levofloxacin,morphine,apomorphine,sodium chloride,sodium bicarbonate,potassium,potassium iodide"
    names += ",isosorbide mononitrate,isosorbide dinitrate,insulin aspart,insulin lispro,drug 1,drug 2"
    assert len(set(map(ingredient_key, names.split(",")))) == len(names.split(","))


def test_no_two_listed_ingredients_are_spelled_alike():
    entries = (ingredient_names.SYNONYMS + ingredient_names.OTHERS).split()
    names = [entry.split("=")[0].replace("_", " ") for entry in entries]
    assert [substances_in(name) for name in names] == [(name,) for name in names]
    assert len(set(names)) == len(names)


@pytest.mark.parametrize(
    ("written", "ingredient"),
    [
        ("Dapagliflozin propanediol monohydrate", "dapagliflozin"),
        ("Hydrocortisone 17-butyrate", "hydrocortisone"),
        ("Isosorbide dinitrate diluted", "isosorbide dinitrate"),
        ("Piroxicam betadex", "piroxicam"),
        ("Lysine acetylsalicylate", "aspirin"),
    ],
)
def test_a_solvate_ester_or_complex_is_its_ingredient(written, ingredient):
    assert substances_in(written) == (ingredient,)
