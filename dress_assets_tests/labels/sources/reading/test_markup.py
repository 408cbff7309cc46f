"""The trees that pages are parsed into."""

import warnings

import pytest

from dress_assets.labels.sources.reading.markup import parse_html, parse_xml
from dress_assets.labels.sources.reading.outline import outline
from dress_assets_tests.labels.sources.leaflets import phrases


@pytest.mark.parametrize("text", ["https://example.org/leaflet", "leaflet.html", '<?xml version="1.0"?><p>Rash</p>'])
def test_beautiful_soup_gives_no_warning(text):
    with warnings.catch_warnings(record=True, action="always") as given:
        parse_html(text)
    assert not given


def test_a_declared_encoding_does_not_change_the_text():
    assert parse_html('<meta charset="windows-1251"><p>Ménière').get_text() == "Ménière"


def test_no_text_is_lost_after_tags_misplaced_in_a_table():
    page = parse_html("<table><font><div>a<a><li></font></table>b<a><table><table>c<p><i></a></font><h2>d")
    assert page.get_text() == "abcd"


def test_comments_and_the_doctype_are_not_text():
    assert [block.text for block in outline(parse_html("<!DOCTYPE html><p>Ra<!-- Flu -->sh"))] == ["Rash"]


def test_tags_that_look_alike_are_told_apart():
    blocks = outline(parse_html("<table><tr><td>Rash<td>Rash"))
    assert [block.cell.columns for block in blocks] == [range(1), range(1, 2)]


def test_deep_tags_that_look_alike_are_read():
    deep = "<div>" * 1_400 + "<h2>Side effects</h2><ul><li>Rash</ul>" + "</div>" * 1_400
    assert phrases(deep * 2) == ["Rash"]


def test_formatting_that_every_paragraph_leaves_open_does_not_pile_up():
    page = parse_html("<p><font size=2>Ménière &lt;" * 2_000)
    assert len(page.find_all("font")) <= 4 * 2_000
    assert page.get_text() == "Ménière <" * 2_000


def test_xml_keeps_its_case_and_loses_its_namespace():
    root = parse_xml('<v3:document xmlns:v3="a"><v3:br/>a &amp; <content styleCode="bold">b</content></v3:document>')
    assert (root.name, root.get_text(), root.find("content")["styleCode"]) == ("document", "a & b", "bold")
