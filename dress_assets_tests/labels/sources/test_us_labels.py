"""SPL and openFDA. The labels here are invented, but for those in the shared data."""

import json

import pytest

from dress_assets.labels.sources.layouts import read_leaflet
from dress_assets.labels.sources.reading.faults import PageFault
from dress_assets_tests.labels.sources.leaflets import frequencies, phrases

TABLE = """<table><caption>Table 1. Reactions (% of patients)</caption><thead><tr><th>Reaction</th>
<th>Placebo N=90</th><th>Examplol N=100</th></tr></thead><tbody><tr><td>Any adverse reaction</td><td>9</td><td>20</td>
</tr><tr><td>Nausea</td><td>1.1</td><td>7.0</td></tr><tr><td>Flat affect</td><td>0 (0)</td><td>3 (3%)</td></tr>
</tbody></table>"""


def section(code, text, inside=""):
    return f'<component><section><code code="{code}"/><text>{text}</text>{inside}</section></component>'


def test_spl_reads_each_section_of_reactions_and_no_warning():
    inside = section("42229-5", TABLE) + section("34073-7", "<paragraph>Bleeding was reported.</paragraph>")
    label = f"""<document xmlns="urn:hl7-org:v3">{section("43685-7", "<paragraph>Coma may occur.</paragraph>")}
        {section("34084-4", "<list><item>Rash<footnote>Asthma</footnote></item></list>", inside)}
        {section("34084-4", "<paragraph>Gout has been reported.</paragraph>")}</document>"""
    assert frequencies(label) == {"Rash": "", "Nausea": "7.0%", "Flat affect": "3%", "Gout": ""}


def test_openfda_reads_flattened_tables_and_takes_frequencies_from_whole_ones():
    text = "6 ADVERSE REACTIONS Table 1 Reaction Placebo N=90 Examplol N=100 "
    text += "Nausea 1.1 7.0 Flat affect 0 (0) 3 (3%) Yawning 1 2"
    assert phrases({"adverse_reactions": [text]}) == ["Nausea", "Flat affect", "Yawning"]
    assert frequencies({"adverse_reactions": [text], "adverse_reactions_table": [TABLE]})["Nausea"] == "7.0%"


def test_of_several_medicines_in_one_reply_only_the_drugs_own_is_read():
    effects = {"EXAMPLOL SODIUM": "Rash", "EXAMPLOL AND OTHERINE": "Gout", "OTHERINE": "Coma"}
    results = [
        {"openfda": {"generic_name": [name]}, "adverse_reactions": [f"{effect} occurred."]}
        for name, effect in effects.items()
    ]
    assert phrases({"results": results}, drug="examplol") == ["Rash"]
    with pytest.raises(PageFault, match="several medicines"):
        read_leaflet(json.dumps({"results": results}).encode(), "a", "naproxen")


def real(public_data, name, label):
    terms = read_leaflet((public_data / "leaflets" / name).read_bytes(), "a")
    return {term.phrase.lower() for term in terms if term.label == label}


def test_a_real_prescription_label(public_data):
    effects = real(public_data, "lipitor-orig.xml", "side_effect")
    assert {"nasopharyngitis", "pain in extremity", "nightmare", "tendon rupture", "memory loss"} <= effects
    assert not {"stroke", "ischemic stroke", "type 2 diabetes", "transient ischemic attack", "jaundice"} & effects
    uses = real(public_data, "lipitor-orig.xml", "indication")
    assert {"myocardial infarction", "hypertriglyceridemia"} <= uses and not {"hypertension", "retinopathy"} & uses


def test_a_real_label_of_a_medicine_sold_over_the_counter_lists_only_uses(public_data):
    assert {"sneezing", "runny nose", "cough"} <= real(public_data, "cough.xml", "indication")
    assert real(public_data, "cough.xml", "side_effect") == set()
