"""What is refused. The benchmark of leaflets times such files."""

import pytest

from dress_assets.labels.sources.layouts import read_leaflet
from dress_assets.labels.sources.reading import markup
from dress_assets.labels.sources.reading.faults import PageFault

ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
REFUSED = {
    "self-closed tags": ("<div/>" * 90_000, "deeper than the limit of 1,500"),
    "tags closed by another name": ("<div></span>" * 40_000, "deeper than"),
    "formatting left open": ("<p>" + "<b>" * 5_000, "deeper than"),
    "a long tag opened again and again": (f"<p><b id={'a' * 100_000}>" + "<i>" * 30 + "<p>a" * 500, "be mended"),
    "many tags": ("<p>" * 100_001, "100,000 tags"),
    "many tags of XML": ("<document>" + "<a/>" * 100_000, "100,000 tags"),
    "deep XML": ("<document>" + "<a>" * 2_000, "deeper than"),
    "deep JSON": ("[" * 200_000, "nests too deep"),
    "entities": (
        f'<?xml version="1.0"?><!DOCTYPE d [<!ENTITY e0 "a">{ENTITIES}]><document>&e9;</document>',
        "entities",
    ),
    "an outside entity": ('<!DOCTYPE d [<!ENTITY e SYSTEM "absent.txt">]><document>&e;</document>', "entities"),
    "a large file": (" " * (6 << 20), "5 MiB"),
    "much text": ("4.8 Undesirable effects\n" + "rash " * 300_000, "1,000,000 characters"),
    "many terms": ("<h2>Side effects</h2><ul>" + "".join(f"<li>rash {n}" for n in range(5_001)), "5,000 terms"),
    "XML cut short": ("<document>\n<a>", "cut short at line 2"),
    "JSON cut short": ('{"results":\n[', "cut short at line 2"),
    "a PDF": ("%PDF-1.7", "PDF"),
    "a web archive": (
        "MIME-Version: 1.0\nContent-Type: multipart/related;\n\n<h2>Side effects</h2><li>Ra=\nsh",
        "MHTML",
    ),
    "other JSON": ('{"results": 3}', "no uses or side effects"),
}


@pytest.mark.parametrize(("text", "words"), REFUSED.values(), ids=REFUSED)
def test_it_is_refused_with_its_reason(text, words):
    with pytest.raises(PageFault, match=words):
        read_leaflet(text.encode(), "a")


def test_mending_stops_when_its_time_is_up(monkeypatch):
    monkeypatch.setattr(markup, "_SECONDS", -1)
    with pytest.raises(PageFault, match="time limit"):
        markup.parse_html("<p>a")
