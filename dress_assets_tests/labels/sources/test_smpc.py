"""The leaflets here are invented, but for the one in the shared data."""

import pytest

from dress_assets.labels.sources.layouts import read_leaflet
from dress_assets_tests.labels.sources.leaflets import frequencies, phrases

EXPECTED = {"headache": "Common", "dry mouth": "Common", "hepatitis": "Rare"}


def as_html(section):
    parts = {"4.7 Effects on ability to drive": "<p>Vertigo may occur.", "4.8 Undesirable effects": section}
    parts["4.9 Overdose"] = "<p>Coma has been reported."
    contents = "".join(f"<li><a href='#'>{title}</a>" for title in parts)
    return f"<ul>{contents}</ul>" + "".join(
        f"<details class=menu><summary>{title}</summary><div>{body}</div></details>" for title, body in parts.items()
    )


@pytest.mark.parametrize(
    "section",
    [
        "<table><tr><td><td>Common<br>(≥1/100)<td>Rare<tr><td>Nervous system disorders<td>headache<br>dry mouth<td>"
        "<tr><td>Hepatobiliary disorders<td><td>hepatitis<sup>1</sup></table>",
        "<table><tr><th>System Organ Class<th>Frequency<th>Adverse reaction<tr><td rowspan=3>General disorders"
        "<td rowspan=2>Common<td>headache<tr><td>dry mouth*<tr><td>Rare<td>hepatitis (see section 4.4)</table>",
        "<table><tr><td colspan=2><b>Investigations</b><tr><td>headache, dry mouth<td>Common"
        "<tr><td>hepatitis<td>Rare</table>",
        "<table><tr><td>Eye disorders<td><p>Common<p>Rare<td><p>headache and dry mouth<p>hepatitis</table>",
        "<table><tr><td rowspan=2>MedDRA system organ class<td colspan=2>Frequency<tr><td>Common<td>Rare"
        "<tr><td>Eye disorders<td>headache; dry mouth<td>hepatitis</table>",
        "<p><u>Nervous system disorders</u><p>Common: headache, dry mouth. Rare (≥1/10,000 to &lt;1/1,000): hepatitis",
        "<p><b>Common</b><p>Eye disorders<p>headache<p>Skin disorders: dry mouth<p><b>Rare:</b><ul><li>hepatitis</ul>",
        "<p>Vascular disorders: headache (Common), dry mouth (Common), hepatitis (Rare).",
    ],
    ids=["columns", "spans", "frequency last", "by line", "two headers", "lines", "frequency first", "brackets"],
)
def test_tables_and_lists_of_html(section):
    assert frequencies(as_html(section)) == EXPECTED


@pytest.mark.parametrize(
    "section",
    [
        "System organ class\tCommon\tRare\nEye disorders\theadache, dry mouth\t\nSkin disorders\t\thepatitis",
        "| Eye disorders | Common | headache |\n|---|---|---|\n| | | dry mouth |\n| Rare | hepatitis |",
        "Eye disorders      Common     headache, dry mouth\n                   Rare       hepatitis",
        "Very common (≥1/10)\nNot known\n\nEye disorders\nCommon\nheadache\ndry mouth\nRare\n• hepatitis",
        "Nervous system disorders\nCommon: headache,\ndry mouth\nRare - hepatitis",
        "Eye disorders Common headache, dry mouth\nRare hepatitis",
    ],
    ids=["tabs", "bars", "spaces", "one cell a line", "wrapped", "from a PDF"],
)
def test_tables_and_lists_of_text(section):
    text = f"4.4 Special warnings\nAsthma\n4.8\tUndesirable Effects\n{section}\n4.9\nOverdose\nRare: coma"
    assert frequencies(text) == EXPECTED


def test_a_wrapped_line_keeps_its_denial_and_a_reference_ends_no_section():
    text = """4.8. Undesirable effects
In the clinical trials of the medicine in adults there were no reports of
Stevens-Johnson syndrome. Rash has been reported, and is described in section
4.4 Special warnings and precautions for use. Jaundice may occur.
Reporting of suspected adverse reactions
Report any rash or fever through the Yellow Card Scheme."""
    assert phrases(text) == ["Rash", "Jaundice"]


def test_headings_may_have_lost_their_numbers():
    text = "Therapeutic indications\nGout\nContraindications\nAsthma\nUndesirable effects\nRare: rash\nOverdose\nComa"
    assert (phrases(text, "indication"), phrases(text)) == (["Gout"], ["rash"])


def test_a_real_smpc(public_data):
    terms = read_leaflet((public_data / "leaflets" / "methotrexate-smpc.html").read_bytes(), "a")
    effects = {term.phrase.lower(): term.frequency for term in terms if term.label == "side_effect"}
    stated = {"stomatitis": "Common", "nosebleed": "Uncommon", "gingivitis": "Rare", "tinnitus": "Not known"}
    assert stated.items() <= effects.items()
    assert not {"rheumatoid arthritis", "psoriasis", "alcoholism", "eye disorders", "ascites"} & effects.keys()
    assert any("rheumatoid arthritis" in term.phrase for term in terms if term.label == "indication")


@pytest.mark.parametrize(
    "interruption",
    [
        "1 Interaction with alcohol makes this worse.",
        "Overdose is described below.",
        "2. Overdose may also cause it",
        "3 Contraindications apply",
        "5 Special warnings are given above.",
        "This is described under\n4.4 Special warnings and precautions for use",
        "(see also\n4.9 Overdose)",
        "4.3 Contraindications",
        "5.1 Pharmacodynamic properties has the figures.",
        "Page 4 of 9",
    ],
)
@pytest.mark.parametrize("form", ["{}\n", "<p>{}</p>"])
def test_a_footnote_or_a_reference_ends_no_section(interruption, form):
    lines = ["4.3 Contraindications", "Asthma", "4.8 Undesirable effects", "Common: nausea1, yawning²"]
    lines += [*interruption.splitlines(), "Rare: gout", "4.9 Overdose", "Rare: coma"]
    assert frequencies("".join(map(form.format, lines))) == {"nausea": "Common", "yawning": "Common", "gout": "Rare"}


def test_text_that_has_lost_its_line_breaks_keeps_its_sections():
    text = "4.1 Therapeutic indications Gout. 4.3 Contraindications Asthma. 4.8 Undesirable effects Rare: rash (see 4.4"
    text += " Special warnings), fever. 4.9 Overdose Coma has been reported."
    assert (phrases(text, "indication"), phrases(text)) == (["Gout"], ["rash", "fever"])


def test_words_that_a_pdf_broke_are_mended():
    text = "4.8 Undesirable effects\nRare: Stevens-\nJohnson syndrome, toxic epi-\n"
    text += "dermal necrolysis, inﬂammation of\nthe liver"
    assert phrases(text) == ["Stevens-Johnson syndrome", "toxic epidermal necrolysis", "inflammation of the liver"]


def test_a_sub_section_on_another_topic_ends_at_the_next():
    text = "4.8 Undesirable effects\nRare: rash\nInteractions\nBleeding was seen.\nChildren\n"
    assert phrases(text + "It should be stopped if gout occurs.") == ["rash", "gout"]
