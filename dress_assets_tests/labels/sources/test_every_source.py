"""The checks that every source of labels passes. A new source needs only its sample here."""

import json
import random
import unicodedata
from contextlib import suppress
from pkgutil import iter_modules

import pytest

from dress_assets.labels import sources
from dress_assets.labels.sources import sider
from dress_assets.labels.sources.layouts import layouts, read_leaflet
from dress_assets.labels.sources.reading.document import Document
from dress_assets.labels.sources.reading.faults import PageFault


def aspect(name, html):
    return {"hasHealthAspect": f"http://schema.org/{name}HealthAspect", "hasPart": [{"text": html}]}


def spl_section(code, html):
    return f'<component><section><code code="{code}"/><text>{html}</text></section></component>'


# Each says that the drug is for gout, commonly causes Ménière’s disease, and is not for those with asthma.
SAMPLES = {
    "netdoctor": """<div class=article-body-content><h2>What is it used for?</h2><ul><li>Gout</ul>
        <h2>Who should not take it?</h2><ul><li>Asthma</ul>
        <h2>Side effects</h2><h3>Common</h3><ul><li>Ménière’s disease</ul></div>""",
    "smpc": """4.1 Therapeutic indications\nGout\n4.3 Contraindications\nAsthma
        \n4.8 Undesirable effects\nCommon: Ménière’s disease\n4.9 Overdose\nAsthma""",
    "patient_leaflet": """1. What Examplex is and what it is used for\nIt is used to treat gout.
        \n2. What you need to know before you take it\n• asthma\n4. Possible side effects
        \nCommon\n• Ménière’s disease""",
    "us_text": """1 INDICATIONS AND USAGE\nIt is indicated for gout.\n4 CONTRAINDICATIONS\nAsthma was reported.
        \n6 ADVERSE REACTIONS\nCommon: Ménière’s disease\n7 DRUG INTERACTIONS\nAsthma was reported.""",
    "nhs_pages": """<h2 id="what-its-for">What it is for</h2><p>It is used to treat gout.
        <h2 id="side-effects">Side effects</h2><h3>Common side effects</h3><ul><li>Ménière’s disease</ul>
        <h2 id="who-its-for">Who can take it</h2><ul><li>asthma</ul>""",
    "nhs_api": json.dumps(
        {
            "hasPart": [
                aspect("Overview", "<p>It is used to treat gout.</p>"),
                aspect("Contraindications", "<ul><li>asthma</li></ul>"),
                aspect("SideEffects", "<h3>Common side effects</h3><ul><li>Ménière’s disease</li></ul>"),
            ]
        },
        ensure_ascii=False,
        indent=1,
    ),
    "spl": '<?xml version="1.0" encoding="UTF-8"?>\n<document xmlns="urn:hl7-org:v3">'
    + spl_section("34067-9", "<paragraph>It is indicated for gout.</paragraph>")
    + spl_section("34070-3", "<paragraph>Asthma was reported.</paragraph>")
    + spl_section("34084-4", "<paragraph>Common: Ménière’s disease</paragraph>")
    + "</document>",
    "openfda": json.dumps(
        {
            "results": [
                {
                    "indications_and_usage": ["1 INDICATIONS AND USAGE It is indicated for gout."],
                    "contraindications": ["Asthma was reported."],
                    "adverse_reactions": ["6 ADVERSE REACTIONS Common: Ménière’s disease"],
                }
            ]
        },
        ensure_ascii=False,
        indent=1,
    ),
}
SIDER = {
    "meddra_all_se.tsv": "CID100000001\tCID000000001\tC1\tPT\tC1\tMénière’s disease\n"
    "CID100000002\tCID000000002\tC2\tPT\tC2\tAsthma\n",
    "meddra_all_indications.tsv": "CID100000001\tC3\tNLP_indication\tGout\tPT\tC3\tGout\n",
    "meddra_freq.tsv": "CID100000001\tCID000000001\tC1\tplacebo\t1%\t0.01\t0.01\tPT\tC1\tMénière’s disease\n"
    "CID100000001\tCID000000001\tC1\t\tcommon\t0.01\t0.1\tPT\tC1\tMénière’s disease\n",
}
SOURCES = sorted({module.name for module in iter_modules(sources.__path__) if not module.ispkg} - {"layouts"})


def terms_of(name, folder, encoding="utf-8", newline="\n"):
    if name != "sider":
        return read_leaflet(SAMPLES[name].replace("\n", newline).encode(encoding), "pages/a")
    for file, text in SIDER.items():
        (folder / file).write_text(text, encoding, newline=newline)
    return sider.listed_terms("CID100000001", folder)[0]


@pytest.mark.parametrize("name", SOURCES)
def test_it_gives_what_is_listed_with_its_origin_and_nothing_else(name, tmp_path):
    terms = terms_of(name, tmp_path)
    assert sorted((term.label, term.phrase.lower(), term.frequency.lower()) for term in terms) == [
        ("indication", "gout", ""),
        ("side_effect", "ménière’s disease", "common"),
    ]
    assert {term.source for term in terms} in ({"pages/a"}, {"SIDER CID100000001"})
    assert len({term.section for term in terms} - {""}) == 2


@pytest.mark.parametrize("name", SOURCES)
def test_it_reads_a_file_from_windows_alike(name, tmp_path):
    for encoding in ("utf-8-sig", "cp1252", *(["utf-16", "utf-16-le"] if name in layouts() else [])):
        assert terms_of(name, tmp_path, encoding, "\r\n") == terms_of(name, tmp_path)


@pytest.mark.parametrize("name", layouts())
def test_a_layout_reads_pasted_text_alike(name, tmp_path):
    text = unicodedata.normalize("NFD", SAMPLES[name])
    pasted = f"```json\n{text}\n```\n" if text.startswith("{") else f"\n\n{text}\n"
    assert read_leaflet(pasted.encode(), "pages/a") == terms_of(name, tmp_path)


@pytest.mark.parametrize("name", layouts())
def test_a_layout_fits_its_own_sample_better_than_any_other_does(name):
    document = Document(SAMPLES[name].encode(), "a")
    fits = {other: layout.fit(document) for other, layout in layouts().items()}
    assert fits.pop(name) > max(fits.values())


@pytest.mark.parametrize("name", layouts())
def test_a_damaged_leaflet_is_read_or_refused_and_never_gives_an_empty_phrase(name):
    rng, sample = random.Random(0), SAMPLES[name]
    for _ in range(100):
        start = rng.randrange(len(sample))
        damaged = sample[:start] + rng.choice(["", "(", "<table><td>", "\ue000", "[]", "\\ud800", ":"])
        with suppress(PageFault):
            terms = read_leaflet((damaged + sample[start + rng.choice([0, 5, 50, 5_000]) :]).encode(), "a")
            assert all(term.phrase.strip() and term.phrase.encode() for term in terms)
