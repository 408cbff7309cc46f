"""The pages here are invented. None is a copy of netdoctor's."""

import pytest

from dress_assets.labels.sources.layouts import read_leaflet
from dress_assets_tests.labels.sources.leaflets import phrases

TODAY = """<!doctype html><html><head><title>Side effects</title>
<script type="application/ld+json">{"headline": "Side effects", "about": "Scurvy"}</script></head>
<body class="has-sidebar"><nav><h2>Side effects</h2><ul><li>Plague</li></ul></nav>
<h1>Examplol: uses, dosage and side effects</h1>
<div class="article-body-content ad-enabled">
<ul><li><a href="#uses">What is it used for?</a></li><li><a href="#effects">Side effects</a></li></ul>
<h2 class="body-h2">What is examplol used for?</h2>
<ul><li>High blood pressure (<a href="/conditions/a1">hypertension</a>).</li>
<li><a href="/conditions/a2">Gout</a></li><li>Preventing migraine.</li></ul>
<h2 class="body-h2">Who should not take examplol?</h2><ul><li>People with asthma.</li></ul>
<h2 class="body-h2">What are the possible side effects of examplol?</h2>
<p>Medicines can affect people in different ways. The following are some of the known side effects.</p>
<h2 class="body-h3">Common (affect up to 1 in 10 people)</h2>
<ul><li>Feeling sick (nausea).</li><li class="ad-slot">Cures for baldness</li>
<li><strong>Dizziness.</strong> Do not drive if you are affected.</li></ul>
<div class="breaker-ad"><p>Advertisement - Continue Reading Below</p><ul><li>Back pain gel</li></ul></div>
<ul><li>Headache - see your doctor if it lasts.</li></ul>
<h4>Related Story</h4><ul><li><a href="/conditions/a3">Insomnia</a></li></ul>
<h2 class="body-h3">Skin and liver</h2><ul><li>Jaundice.</li><li>Tell your doctor about any fever.</li></ul>
<ul><li><a href="/a4">Ten facts about eczema</a></li><li><a href="/a5">Living with acne</a></li></ul>
<h2 class="body-h3">Warnings</h2><ul><li>Kidney disease.</li></ul>
<h2 class="body-h3">Rare</h2><ul><li>Hair loss.</li></ul>
<h2 class="body-h2">Can I take examplol with other medicines?</h2>
<h2 class="body-h3">Common</h2><ul><li>Warfarin.</li></ul>
</div><div><h2>Side effects of other things</h2><ul><li>Rickets</li></ul></div></body></html>"""

OLD = """<html><body><form><table><tr><td><ul><li><a href=/>Home</a><li><a href=/a>Asthma</a></ul><td>
<H1>Examplol</H1><H2>How does it work?</H2><P>It is used to treat nothing here.
<H2>What is it used for?</H2><UL><LI>Acute attacks of migraine.<LI>Gout.</UL>
<H2>Warning!</H2><UL><LI>May cause drowsiness.</UL><H2>Use with caution in</H2><UL><LI>Heart failure.
<H2>Side effects</H2><P>Just because a side effect is stated here does not mean that you will get it.
<P><B>Very common (affect more than 1 in 10 people)</B><UL><LI>Rash.<LI><font size=2>Cough.</UL>
<H3>Unknown frequency</H3><UL><LI>Disturbances of the gut such as diarrhoea or constipation.</UL>
<P>The side effects listed above may not include all of those reported.<P>Last updated 01.02.2012
<H2>How can this medicine affect other medicines?</H2><UL><LI>lithium</UL></table>"""


def read(html, label="side_effect"):
    return phrases(html, label)


def test_todays_layout():
    assert read(TODAY, "indication") == ["High blood pressure (hypertension)", "Gout", "migraine"]
    assert read(TODAY) == ["Feeling sick (nausea)", "Dizziness", "Headache", "Jaundice", "fever", "Hair loss"]


def test_the_old_layout_with_unclosed_tags():
    assert read(OLD, "indication") == ["Acute attacks of migraine", "Gout"]
    assert read(OLD) == ["Rash", "Cough", "Disturbances of the gut such as diarrhoea or constipation"]


@pytest.mark.parametrize(
    "heading", ["What is it used for?", "What is the medicine used for?", "WHAT IS&nbsp;NAPROXEN USED FOR", "Uses"]
)
def test_headings_of_uses(heading):
    assert read(f"<h3>{heading}</h3><ul><li>Gout.</ul>", "indication") == ["Gout"]


@pytest.mark.parametrize(
    "html",
    [
        "<h2>Side-effects<ul><li>Rash<li>Cough</ul>",
        "<p><b>Side effects</b><br>Rash<br>Cough<p><b>Dosage</b><br>One tablet",
        "<p><b>Side effects</b><ul><li>Rash<li>Cough<p><b>Warning!</b><ul><li>Asthma",
        "<h2>Side effects</h2><p>• Rash<br>• Cough",
        "<h2>Side effects</h2><ul><li>Common:<ul><li>Rash</ul><li>Rare: Cough</ul>",
        "<h2>Side effects</h2><table><tr><th>Frequency<tr><td>Common<td>Rash<tr><td>Rare<td>Cough</table>",
        "<h2>Side effects</h2><h2>Common side effects</h2><p>Rash.<h2>Rare</h2><p>Cough.<h2>Notes</h2><p>Flu",
        "<h2>Side effects</h2><ul><li>Rash<li>Cough</ul><p>Do not take it if you have:<ul><li>Asthma</ul>",
        "<h2>Side effects</h2><ul><li>Rash<li>Cough</ul><h3>Reporting side effects</h3><ul><li>By post</ul>",
        "<h2>Side effects</h2><ul><li>Rash</ul><p><b>Advertisement</b><ul><li>Cough<li>Take 250mg daily</ul>",
        "<h2>Side effects</h2><ul><li>Rash</ul><p>Related articles:<ul><li>On acne</ul><ul><li>Cough</ul>",
        "<h2>Side effects</h2><ul><li>Rash</ul><h2>Affects up to 1 in 100 people</h2><ul><li>Cough</ul>",
        "<div class=advert>Sale<h2>Side effects</h2><ul><li>Rash<li>Cough</ul>",
        "<h1>Examplol side effects</h1><div class=article-body-content><h2>Rare</h2><li>Rash<li>Cough",
        "<div class=article-body-content><h2>Side effects</h2>Rash</div><div class=article-body-content>Cough",
        "<h2>Side effects</h2><ul><li><a href=/conditions/1>Rash</a><li><a href=/conditions/2>Cough</a></ul>",
        "<h2>Side effects</h2><ul><li>Rash<!-- Flu --><sup>1</sup><li>" + "<span>" * 1100 + "Cough",
    ],
    ids=lambda html: html[:70],
)
def test_other_markup(html):
    assert read(html) == ["Rash", "Cough"]


@pytest.mark.parametrize(
    ("sentence", "phrases"),
    [
        ("Common side effects include rash, cough and fever. Tell your doctor.", ["rash, cough and fever"]),
        ("The most common side effects of examplol are rash and cough.", ["rash and cough"]),
        ("Some people may experience rash, so keep out of the sun.", ["rash"]),
        ("It can also cause hair loss.", ["hair loss"]),
        ("Examplol may make you feel dizzy.", ["feeling dizzy"]),
        ("Rarely, jaundice has been reported.", ["jaundice"]),
        ("Side effects are usually mild.", []),
        ("It does not usually cause weight gain.", []),
        ("An overdose can cause fits.", []),
        ("Taking it with warfarin can cause bleeding.", []),
        ("See your doctor if you have asthma.", []),
    ],
)
def test_side_effects_in_sentences(sentence, phrases):
    assert read(f"<h2>Side effects</h2><p>{sentence}</p>") == phrases


@pytest.mark.parametrize(
    ("sentence", "phrases"),
    [
        ("Examplol is used to treat gout and arthritis.", ["gout and arthritis"]),
        ("It is prescribed for the relief of period pain.", ["period pain"]),
        ("Examplol relieves back pain.", ["back pain"]),
        ("It is used for gout. The usual dose is 250mg for pain.", ["gout"]),
        ("It is not used to treat asthma.", []),
    ],
)
def test_uses_in_sentences(sentence, phrases):
    assert read(f"<h2>What is it used for?</h2><p>{sentence}</p>", "indication") == phrases


def test_a_term_has_its_section_and_its_frequency():
    origins = {term.phrase: term[3:] for term in read_leaflet(TODAY.encode(), "a")}
    assert origins["Gout"] == ("What is examplol used for?", "")
    assert origins["Hair loss"] == ("What are the possible side effects of examplol?", "Rare")
    assert [origins[phrase][1] for phrase in ("Dizziness", "Jaundice")] == ["Common", ""]
