"""An OMOP prescription's own route, and the class that its concept's ancestry gives."""

import pytest

from dress_assets.study.settings import DrugSettings
from dress_assets.vocabulary.drugs import DrugDictionary
from dress_assets_tests.extracts.deliveries import table
from dress_assets_tests.extracts.formats.test_omop_conventions import HEADERS, USUAL, cdm

CONCEPTS = f"""{USUAL["concept"]}
    61 | Other analgesics        | Drug  | ATC    | ATC 4th         | N02BG
    62 | Topical NSAIDs          | Drug  | ATC    | ATC 4th         | M02AA
    63 | Opioids in combination  | Drug  | ATC    | ATC 4th         | N02AJ
    64 | naproxen; oral          | Drug  | ATC    | ATC 5th         | M01AE02
    65 | caffeine, combinations  | Drug  | ATC    | ATC 5th         | N06BC51
    81 | Oral                    | Route | SNOMED | Qualifier Value | 981
    82 | Topical                 | Route | SNOMED | Qualifier Value | 982"""


def prescribing(read, prescribed, ancestry=""):
    """`prescribed` are pairs of a concept and a route, one a day."""
    rows = "\n".join(f"1 | 2005-05-{day:02} | {pair}" for day, pair in enumerate(prescribed, 1))
    files = cdm(concept=CONCEPTS, concept_ancestor="\n".join(["50 | 51 | 1", *filter(None, ancestry.split(","))]))
    return read(files | {"drug_exposure.csv": table(f"{HEADERS['drug_exposure']} | route_concept_id\n{rows}")})


def test_a_prescription_s_route_counts_and_settings_still_name_the_concept(read):
    found = prescribing(read, ["50 | 81", "50 | 82", "50 | 82.0", "51 | 81", "51 | 0", "51 |", "51 | 899"])
    drugs = DrugDictionary.resolve(found.dictionaries.products)

    def products(**settings):
        chosen = drugs.find(DrugSettings(name="naproxen", **settings)).products
        return chosen[["code", "route", "prescriptions"]].to_numpy().tolist()

    oral, skin, tablets = ["50", "oral", 1], ["50", "skin", 2], ["51", "oral", 4]
    assert (products(), products(routes=["skin"])) == ([oral, tablets], [skin])
    assert (products(products=[50]), products(exclude_products=[50])) == ([oral, skin], [tablets])
    assert found.shards[0].prescriptions.code.tolist() == [0, 1, 1, 2, 2, 2, 2]
    assert any("1 row(s) have a route that is not in concept, such as 899" in each for each in found.warnings)


@pytest.mark.parametrize(
    ("ancestry", "route", "expected"),
    [
        ("60 | 50 | 3", 81, "M01AE"),  # only the ingredient lies under it
        ("64 | 51 | 1", 81, "M01AE"),  # only the fifth level is there
        ("61 | 51 | 2, 60 | 51 | 4", 81, "N02BG"),
        ("61 | 50 | 4, 60 | 50 | 2", 81, "M01AE"),
        ("61 | 51 | 4, 60 | 50 | 2", 81, "N02BG"),
        ("61 | 51 | 2, 60 | 51 | 4, 64 | 51 | 3", 81, "M01AE"),  # a code there has its name
        ("63 | 51 | 1, 62 | 51 | 1, 60 | 50 | 5", 81, "M01AE"),
        ("60 | 50 | 2, 62 | 50 | 3", 82, "M02AA"),
        ("63 | 51 | 1, 65 | 51 | 1, 62 | 50 | 1", 81, "naproxen"),
    ],
)
def test_the_class_is_the_nearest_that_fits(read, ancestry, route, expected):
    drugs = DrugDictionary.resolve(prescribing(read, [f"51 | {route}"], ancestry).dictionaries.products)
    (number,) = drugs.find(DrugSettings(name="naproxen")).ingredients
    assert drugs.ingredients["class"][number] == expected
