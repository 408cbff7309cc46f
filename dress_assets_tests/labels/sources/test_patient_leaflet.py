"""The leaflets here are invented. What counts is which conditions of a dictionary they make known."""

import pandas as pd
import pytest

from dress_assets.labels.matching import make_matcher
from dress_assets_tests.labels.sources.leaflets import frequencies, phrases
from dress_assets_tests.labels.sources.markups import MARKUPS

LEAFLET = """
Package leaflet: Information for the patient
Examplex 20 mg tablets
= What is in this leaflet
1. What Examplex is and what it is used for
2. What you need to know before you take Examplex
3. How to take Examplex
4. Possible side effects
5. How to store Examplex
# 1. What Examplex is and what it is used for
Examplex belongs to a group of medicines called examplins. It is used to treat:
- gout
- sciatica
# 2. What you need to know before you take Examplex
= Do not take Examplex if you have:
- asthma
Some people get a hernia while taking it, and you can read more about this in section 4. Possible side effects are rare.
# 3. How to take Examplex
If you take too much, you may fall into a coma.
# 4. Possible side effects
Like all medicines, this medicine can cause side effects, although not everybody gets them.
= Stop taking Examplex and tell your doctor straight away if you notice:
- swelling of the face, lips or throat which may make it hard for you to swallow (angioedema)
- severe pain in the stomach that reaches through to your back. This could be a sign of pancreatitis
- your skin or the whites of your eyes turn yellow
- a widespread eruption with blisters around the mouth, nose and eyes (Stevens-Johnson syndrome)
Kidney failure is experienced uncommonly (up to 1 in 100 people) by those who take it. It is more likely if you have:
- diabetes
- heart failure
= Common (may affect up to 1 in 10 people)
- feeling sick (nausea). Ask a pharmacist if it lasts. Rare (up to 1 in 1,000 people): constipation, pemphigoid.
- Bleeding:
-- from your nose
-- in your brain
- low blood levels of:
-- sodium
-- potassium
= Not known (frequency cannot be estimated from the available data)
- fits, mainly in people who have had meningitis or schizophrenia
- headache - drink plenty of water to avoid dehydration
Other side effects such as a ringing sound in one or both ears, thinning hair (which grows back a few months after \
you have finished the course of tablets), psoriasis (mild or severe) and vitiligo (pale patches on the fingers or toes \
which are slow to fade and may spread), may also occur, and it is not known how often.
In the studies that have so far been made of this medicine in adults there were no reports of cataract or glaucoma.
= Additional side effects in children
Children may get nightmares.
= Reporting of side effects
If you get any side effects, talk to your doctor. You can also report them directly via the Yellow Card Scheme.
# 5. How to store Examplex
Keep it dry. Damp tablets can cause diarrhoea.
"""
LISTED = {"Angioedema", "Dysphagia", "Acute pancreatitis", "Jaundice", "Stevens-Johnson syndrome", "Renal failure"}
LISTED |= {
    "Nausea",
    "Constipation",
    "Pemphigoid",
    "Epistaxis",
    "Intracerebral haemorrhage",
    "Hyponatraemia",
    "Headache",
}
LISTED |= {"Hypokalaemia", "Convulsion", "Tinnitus", "Alopecia", "Psoriasis", "Vitiligo", "Nightmares"}
UNLISTED = {"Gout", "Sciatica", "Asthma", "Hernia", "Coma", "Diabetes", "Heart failure", "Meningitis", "Schizophrenia"}
UNLISTED |= {"Dehydration", "Cataract", "Glaucoma", "Diarrhoea", "Haematuria", "Muscle weakness", "Insomnia"}


@pytest.fixture(scope="module")
def known():
    terms = sorted(LISTED | UNLISTED)
    matcher = make_matcher(pd.DataFrame({"code": terms, "term": terms}))
    return lambda content, label="side_effect": {
        c for phrase in phrases(content, label) for c in matcher.match(phrase).codes
    }


def section(html):
    return f"<h2>4. Possible side effects</h2>{html}<h2>5. How to store Examplex</h2><p>It can cause coma."


@pytest.mark.parametrize("markup", MARKUPS)
def test_the_whole_section_is_read_whatever_its_markup_and_no_other(markup, known):
    saved = MARKUPS[markup](LEAFLET)
    assert known(saved) == LISTED
    assert known(saved, "indication") == {"Gout", "Sciatica"}


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("Psoriasis is experienced uncommonly by those who take it.", {"Psoriasis"}),
        ("angioedema, seen rarely. These are its signs:", {"Angioedema"}),
        ("Stop at once and see a doctor if you have blood in your urine.", {"Haematuria"}),
        ("If pemphigoid or nausea occurs, ask your doctor.", {"Pemphigoid", "Nausea"}),
        ("Do not take any more tablets if you develop muscle pain or weakness.", {"Muscle weakness"}),
        ("It may cause a rare but serious condition called vitiligo (see section 2).", {"Vitiligo"}),
        ("Up to 1 in 10 people get a headache or cannot sleep.", {"Headache", "Insomnia"}),
        ("After some months, the level of sodium in your blood may fall.", {"Hyponatraemia"}),
        ("Medicines such as Examplex may be linked to a small risk of heart failure.", {"Heart failure"}),
        ("If you have asthma, you may be at risk of gout.", {"Gout"}),
        ("In patients with asthma, gout and nausea have been seen.", {"Gout", "Nausea"}),
        ("When it is used to treat gout, nausea is common.", {"Nausea"}),
        ("It is not known to cause gout, but it can cause nausea.", {"Nausea"}),
        ("Gout can occur, especially if you have other risk factors.", {"Gout"}),
        ("Gout does not happen often.", {"Gout"}),
        ("Gout has not been reported.", set()),
        ("Neither gout nor nausea has been seen.", set()),
        ("The following have not been seen: gout; nausea.", set()),
        ("Headache was no more common than with a dummy tablet.", set()),
        ("Do not take Examplex if you have asthma.", set()),
        ("Ask your doctor before taking it if you have gout.", set()),
        ("Tell your doctor if you have ever had gout.", set()),
        ("The risk is higher in people with asthma, diabetes or gout.", set()),
        ("Asthma and diabetes are risk factors for this.", set()),
        ("These signs can also be caused by diabetes.", set()),
        ("It is not thought that the tablets cause gout.", set()),
        ("None of the patients in the trials developed gout.", set()),
        ("This is not a sign of gout.", set()),
        ("If your asthma does not improve, see your doctor.", set()),
        ("In animal studies, high doses caused gout.", set()),
        ("Nausea is common, so see your doctor if it does not get better.", {"Nausea"}),
        ("These do not usually need attention: nausea, vitiligo.", {"Nausea", "Vitiligo"}),
        ("Common side effects: - nausea - vitiligo - gout", {"Nausea", "Vitiligo", "Gout"}),
        ("fits in people with asthma If you get psoriasis tell your doctor", {"Convulsion", "Psoriasis"}),
        ("Gout and risk of cataract.", {"Gout", "Cataract"}),
        ("It may cause worsening of pre-existing psoriasis.", {"Psoriasis"}),
        ("Your kidneys may not work (renal failure).", {"Renal failure"}),
        ("Coma has followed an overdose.", set()),
        ("Your doctor may do tests to check for diabetes.", set()),
    ],
)
def test_a_sentence_beside_a_list_gives_only_what_it_lists(sentence, expected, known):
    assert known(section(f"<ul><li>yawning</ul><p>{sentence}")) == expected


@pytest.mark.parametrize(
    ("stem", "items", "expected"),
    [
        ("Bleeding including:", ["blood in the urine", "from your nose"], {"Haematuria", "Epistaxis"}),
        ("Bleeding", ["in the brain"], {"Intracerebral haemorrhage"}),
        ("Inflammation of:", ["the eye (iritis)", "the pancreas"], {"Acute pancreatitis"}),
        ("Difficulty:", ["sleeping", "swallowing"], {"Insomnia", "Dysphagia"}),
        ("Kidneys:", ["failure"], {"Renal failure"}),
        ("Low levels of a salt called sodium, with:", ["nausea"], {"Hyponatraemia", "Nausea"}),
    ],
)
@pytest.mark.parametrize("form", ["<ul><li>{}<ul><li>{}</ul><li>gout</ul>", "<ul><li>{}<li>{}<li>gout</ul>"])
def test_an_item_is_read_with_the_line_above_it(stem, items, expected, form, known):
    assert known(section(form.format(stem, "<li>".join(items)))) >= expected | {"Gout"}


def test_the_sentences_that_every_leaflet_has_give_no_phrase():
    text = """Like all medicines, this medicine can cause side effects, although not everybody gets them. Do not be
        alarmed by this list. If any of the side effects gets serious, please tell your doctor or pharmacist. This
        includes any side effects not listed in this leaflet. Most are mild and go away after a few days."""
    assert phrases(section(f"<p>{text}<ul><li>rash</ul>")) == ["rash"]


@pytest.mark.parametrize(
    "html",
    [
        "<p>Common (may affect up to 1 in 10 people): rash<br>Rare: may affect up to 1 in 1,000 people<br>gout",
        "<ul><li>Common: rash. Ask your doctor. Rare (1 in 1,000): gout</ul>",
        "<p><b>Common</b> rash<p><b>Rare side effects</b>Gout",
        "<table><tr><th>Part<th>Common<th>Rare<tr><td>Skin<td>rash<td><tr><td>Joints<td><td>gout</table>",
        "<table><tr><td>rash<td>Common<tr><td>gout<td>Rare</table>",
        "<dl><dt>Common<dd>rash</dl><aside><h4>Rare</h4>gout¹</aside>",
    ],
)
def test_a_term_has_its_frequency(html):
    stated = {phrase.lower(): band for phrase, band in frequencies(section(html)).items()}
    assert stated == {"rash": "Common", "gout": "Rare"}


def test_the_text_of_a_web_page_is_read_without_its_advice_or_its_other_sections():
    text = """Side effects of examplol\nCommon side effects\nThere are things you can do to help cope with them:
        \nHeadaches\nMake sure you rest. Dehydration can make it worse.\nSerious side effects\nCall 111 if:
        \nyou have chest pain\nWho can take it\nasthma\nCan I drive?\nIt may cause drowsiness with alcohol."""
    assert phrases(text) == ["Headaches", "chest pain"]


def test_a_title_at_the_head_of_each_page_starts_no_other_leaflet():
    pages = ["Naproxen tablets\n1. What it is for\nIt treats gout.", "4. Possible side effects\n• rash", "• fever"]
    text = "".join(f"Package leaflet: Information for the user\n{page}\n" for page in pages)
    assert (phrases(text, "indication", "naproxen"), phrases(text, drug="naproxen")) == (["gout"], ["rash", "fever"])
