"""Another drug's label is never read. The labels here are invented, but for those in the shared data."""

import json

import pytest

from dress_assets.labels.sources.layouts import read_leaflet
from dress_assets.labels.sources.reading.faults import OtherMedicine
from dress_assets_tests.labels.sources.leaflets import phrases


def reply(**label):
    return lambda name, effect: {key: value(name) for key, value in label.items()} | {"adverse_reactions": [effect]}


def spl(name, effect):
    product = f"<manufacturedProduct><name>Brand</name><genericMedicine><name>{name}</name></genericMedicine>"
    section = f'<section><code code="34084-4"/><text>{effect}</text></section>'
    return f"<document>{product}</manufacturedProduct>{section}</document>"


def aspect(name, effect):
    return {"name": name, "hasPart": [{"hasHealthAspect": "SideEffectsHealthAspect", "text": effect}]}


IN_A_REPLY = {
    "generic name": reply(openfda=lambda name: {"generic_name": [name.upper()]}),
    "substances": reply(openfda=lambda name: {"substance_name": name.upper().split(" AND ")}),
    "data elements": reply(spl_product_data_elements=lambda name: [f"Brand {name} HYPROMELLOSE MAGNESIUM STEARATE"]),
    "uses": reply(
        indications_and_usage=lambda name: [f"1 INDICATIONS AND USAGE {name.title()} is indicated for gout."]
    ),
}
IN_A_TEXT = {
    "SmPC": "1. Name of the medicinal product\nBrand\n2. Qualitative and quantitative composition\nEach has {}.\n"
    "Excipient: ethanol\n4.8 Undesirable effects\n{}\n4.9 Overdose\nComa\n".format,
    "leaflet": "Package leaflet: Information for the user\nBrand tablets\n{}\n4. Possible side effects\n{}\n"
    "5. How to store Brand\nKeep it dry.\n".format,
    "leaflet's contents": "Package leaflet\n4. Possible side effects\n{1}\n6. Contents of the pack\n"
    "The active substance is {0}. The other ingredient is caffeine.\n".format,
    "US text": "HIGHLIGHTS OF PRESCRIBING INFORMATION\nBRAND ({}) tablets\nADVERSE REACTIONS\n{}\n".format,
}
ALONE = {
    "SPL": spl,
    "NHS API": aspect,
    "NHS page": "<main class=nhsuk-main><h1>Side effects of {}</h1><p>{}".format,
    "web page": "<h1>{}: uses and dosage</h1><h2>Side effects</h2><p>{}".format,
    "text of a page": "{}\nSide effects\n{}".format,
}
FORMS = IN_A_REPLY | IN_A_TEXT | ALONE
OWN = [
    ("naproxen", "naproxen sodium"),
    ("paracetamol", "acetaminophen"),
    ("co-codamol", "acetaminophen and codeine phosphate"),
    ("insulin_glargine", "insulin glargine"),
    ("lithium", "lithium carbonate"),
    ("examplolol", "examplolol hydrochloride"),
]
OTHERS = [
    ("naproxen", "lithium carbonate"),
    ("naproxen", "naproxen and esomeprazole magnesium"),
    ("omeprazole", "esomeprazole"),
    ("isosorbide mononitrate", "isosorbide dinitrate"),
    ("codeine", "co-codamol"),
    ("co-codamol", "codeine"),
    ("examplolol", "examplolol and amlodipine"),
]


@pytest.mark.parametrize("form", FORMS)
def test_a_label_is_read_for_its_own_drug_under_any_name_and_for_no_other(form):
    for drug, name in [*OWN, ("my group", "naproxen")]:
        assert phrases(FORMS[form](name, "Rash may occur."), drug=drug) == ["Rash"], drug
    for drug, name in OTHERS:
        label = FORMS[form](name, "Rash may occur.")
        with pytest.raises(OtherMedicine, match=r"it is the label of .* -anyway"):
            read_leaflet((label if isinstance(label, str) else json.dumps(label)).encode(), "a", drug)


@pytest.mark.parametrize("form", IN_A_REPLY | IN_A_TEXT)
def test_of_several_labels_only_the_drugs_own_are_read(form):
    effects = {"naproxen and sumatriptan": "Coma", "naproxen": "Rash", "zorblax": "Gout", "naproxen sodium": "Fever"}
    labels = [FORMS[form](name, f"{effect} may occur.") for name, effect in effects.items()]
    saved = {"results": labels} if form in IN_A_REPLY else "".join(labels)
    assert phrases(saved, drug="naproxen") == ["Rash", "Fever"]
    assert phrases(saved, drug="sumatriptan") == []


def test_a_label_with_no_name_is_read_only_if_it_is_alone():
    unnamed, named = {"adverse_reactions": ["Gout occurred."]}, IN_A_REPLY["generic name"]("naproxen", "Rash occurred.")
    assert phrases(unnamed, drug="naproxen") == ["Gout"]
    assert phrases([unnamed, named], drug="naproxen") == ["Rash"]
    assert phrases([unnamed, {"adverse_reactions": ["Coma occurred."]}], drug="naproxen") == []


@pytest.mark.parametrize("form", ["generic name", "substances", "data elements", "SPL"])
def test_a_combination_with_a_rare_drug_is_told_where_the_ingredients_have_a_field(form):
    assert phrases(FORMS[form]("naproxen and zorblax", "Rash may occur."), drug="naproxen") == []


@pytest.mark.parametrize("form", ["<h2>{}</h2><h3>Side effects</h3><ul><li>{}</ul>", "{}\nSide effects\n• {}\n"])
def test_of_a_page_on_several_drugs_only_the_drugs_own_part_is_read(form):
    page = form.format("Naproxen", "rash") + form.format("Ibuprofen", "gout")
    assert phrases(page, drug="naproxen") == ["rash"]


def test_a_brand_finds_its_own_label():
    labels = [
        {"openfda": {"generic_name": ["NAPROXEN"], "brand_name": [brand]}, "adverse_reactions": [f"{effect} occurred."]}
        for brand, effect in (("Examplex", "Rash"), ("Otherex", "Gout"))
    ]
    assert phrases(labels, drug="examplex") == ["Rash"]


@pytest.mark.parametrize("heading", ["<h2>{}</h2>", "<h3>{}</h3>", "<p>{}</p>"])
def test_a_section_on_another_drug_is_passed_over(heading):
    page = (
        f"<h2>Side effects of naproxen</h2><ul><li>rash</ul>{heading.format('Side effects of ibuprofen')}<ul><li>gout"
    )
    assert phrases(page, drug="naproxen") == ["rash"]


@pytest.mark.parametrize(
    ("name", "drug"),
    [
        ("lipitor-orig.xml", "atorvastatin"),
        ("methotrexate-smpc.html", "methotrexate"),
        ("medicines-zopiclone-no-params.json", "zopiclone"),
        ("medicines-acrivastine-modules-true.json", "acrivastine"),
    ],
)
def test_real_labels(public_data, name, drug):
    content = (public_data / "leaflets" / name).read_bytes()
    assert read_leaflet(content, "a", drug)
    with pytest.raises(OtherMedicine, match=drug):
        read_leaflet(content, "a", "naproxen")
