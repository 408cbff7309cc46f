"""The NHS's pages and its content API. The pages here are invented, but for the replies in the shared data."""

import json

import pytest

from dress_assets.labels.sources.layouts import read_leaflet
from dress_assets_tests.labels.sources.leaflets import frequencies, phrases

ONE_PAGE = """<div class=nhsuk-cookie-banner><h2>About cookies</h2></div><main><h1>Examplol</h1>
<h2 id="what-its-for">What examplol is for</h2><p>Examplol is used to treat gout. Gout can cause kidney stones.
<p>It can help:<ul><li>prevent migraine and stroke</ul>
<h2>How to take examplol</h2><ul><li>too much gives you cramp</ul>
<h2 id="side-effects">Side effects of examplol</h2><h3>Common side effects</h3><p>These include:
<ul><li>a headache<li>feeling sick (nausea)</ul>
<h4><span class=nhsuk-u-visually-hidden>Non-urgent advice: </span>Speak to a doctor if:</h4>
<ul><li>you have side effects that do not go away</ul>
<h3>Serious side effects</h3><ul><li>hepatitis, which can cause yellow skin – this may be hard to see</ul>
<p>You are more likely to get these if you have:<ul><li>kidney disease</ul>
<h2 id="who-its-for">Who can take examplol</h2><ul><li>you have asthma</ul></main>"""

OWN_PAGE = """<main class=nhsuk-main-wrapper><h1>Side effects of examplol</h1><h2>Common side effects</h2>
<p>There are things you can do to help cope with them:</p>
<details><summary>Farting</summary><p>Beans can cause wind.<ul><li>eat slowly</ul></details>
<details><summary>Seeing stars</summary><p>Too little water can cause dehydration.</details>
<h2>Serious side effects</h2><p>Call 111 if you:<ul><li>get black poo – this can be a sign of a stomach ulcer</ul>
<h2>Serious allergic reaction</h2><p>In rare cases, it's possible to have anaphylaxis after a dose.
<h3>Call 999 now if:</h3><ul><li>your lips become swollen</ul>
<h2>More in Examplol</h2><ul><li><a href="/a">Pregnancy and fertility</a></ul></main>"""


def test_a_medicine_on_one_page():
    assert phrases(ONE_PAGE, "indication") == ["gout", "migraine", "stroke"]
    common = dict.fromkeys(["headache", "feeling sick (nausea)"], "Common")
    assert frequencies(ONE_PAGE) == common | {"hepatitis": "", "yellow skin": ""}


def test_a_page_of_side_effects_gives_its_headings_and_not_their_advice():
    assert phrases(OWN_PAGE) == [
        *("Farting", "Seeing stars", "black poo", "stomach ulcer"),
        *("Serious allergic reaction", "anaphylaxis", "your lips become swollen"),
    ]


def test_a_page_about_a_medicine_gives_its_uses_and_not_its_key_facts():
    page = """<h1>About examplol</h1><p>It's used for:<ul><li>period pain<li>tennis elbow</ul>
        <p>It is not used to treat colds.<h2>Key facts</h2><ul><li>It is used with care in asthma.</ul>"""
    assert (phrases(page, "indication"), phrases(page)) == (["period pain", "tennis elbow"], [])


def test_a_sentence_after_the_uses_is_no_use():
    page = "<h1>About examplol</h1><p>It is used to treat gout.<p>It makes some people feel sleepy."
    assert phrases(page, "indication") == ["gout"]


def test_a_front_page_gives_what_its_embedded_json_lists():
    part = {"hasHealthAspect": "http://schema.org/SideEffectsHealthAspect", "description": "Side effects include rash."}
    page = f"<script type=application/ld+json>{json.dumps({'hasPart': [part]})}</script><main class=nhsuk-main><p>Links"
    assert phrases(page) == ["rash"]


@pytest.mark.parametrize(
    ("name", "use", "listed", "unlisted"),
    [
        ("acrivastine-no-params", "hay fever", ["dry mouth", "angina", "anaphylaxis"], ["prostate", "kidney"]),
        ("acrivastine-modules-true", "eczema", ["dizzy", "pustulosis"], ["epilepsy", "pregnan"]),
        ("zopiclone-no-params", "insomnia", ["metallic taste", "amnesia", "delusions"], ["apnoea", "myasthenia"]),
    ],
)
def test_real_replies_of_the_content_api(public_data, name, use, listed, unlisted):
    terms = read_leaflet((public_data / "leaflets" / f"medicines-{name}.json").read_bytes(), "a")
    effects = " | ".join(term.phrase for term in terms if term.label == "side_effect")
    assert [word for word in listed + unlisted if word in effects] == listed
    assert any(use in term.phrase for term in terms if term.label == "indication")
