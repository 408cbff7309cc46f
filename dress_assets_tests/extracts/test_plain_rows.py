import csv
import io
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dress_assets.extracts.text import delimited as text
from dress_assets.extracts.text.plain_rows import split_plain
from dress_assets.extracts.text.quotes import quotes_are_simple
from dress_assets_tests.extracts import deliveries


def tables_of(fields):
    return st.integers(2, 5).flatmap(
        lambda width: st.lists(st.lists(fields, min_size=width, max_size=width), min_size=1)
    )


bare_fields = st.text("ab é", max_size=20)
tables = tables_of(bare_fields)
quoted_tables = tables_of(bare_fields | st.text("ab, ", max_size=90).map('"{}"'.format))
line_ends = st.sampled_from(["\n", "\r\n"])


def written(rows, end, changes=()):
    characters = list("".join(",".join(row) + end for row in rows))
    for place, character in changes:
        characters[place % len(characters)] = character
    return "".join(characters)


def changes_to(characters):
    return st.lists(st.tuples(st.integers(0), st.sampled_from(["", *characters])), max_size=2)


def split(content, width, quoted=False):
    columns = split_plain(bytearray(content, "utf-8"), ",", width, range(width), quoted)
    return columns and [list(row) for row in zip(*(column.to_pylist() for column in columns.values()), strict=True)]


@given(tables, line_ends)
def test_plain_rows_give_their_fields(rows, end):
    assert split(written(rows, end), len(rows[0])) == rows


@given(quoted_tables, line_ends)
def test_simply_quoted_rows_give_the_fields_that_the_csv_module_does(rows, end):
    content = written(rows, end)
    assert split(content, len(rows[0]), quoted=True) == list(csv.reader(io.StringIO(content, newline="")))


def test_marks_are_ordinary_characters_where_nothing_is_quoted():
    assert split('"a,b"\n', 2) == [['"a', 'b"']]


@settings(max_examples=400)
@given(quoted_tables, line_ends, changes_to('"x,\n\r'))
def test_quotes_are_simple_only_round_whole_fields_on_one_line(rows, end, changes):
    content = written(rows, end, changes) + "\n"
    is_simple = re.fullmatch(r'(("[^"\r\n]*"|[^",\r\n]*)[,\r\n])*', content)
    assert quotes_are_simple(np.frombuffer(bytearray(content, "utf-8"), np.uint8), ord(",")) == bool(is_simple)


@pytest.mark.parametrize("padding", range(56, 66))
@pytest.mark.parametrize(("row", "is_simple"), [('"a",b', True), ('"a"b', False), ('a"b"', False), ('"a', False)])
def test_a_mark_is_judged_across_the_edge_of_a_block(padding, row, is_simple):
    content = bytearray(b"," * padding + row.encode() + b"\n")
    assert quotes_are_simple(np.frombuffer(content, np.uint8), ord(",")) == is_simple


@settings(max_examples=400)
@given(tables, line_ends, changes_to(",\n\r"))
def test_other_text_is_declined_and_never_misread(rows, end, changes):
    content = written(rows, end, changes)
    *lines, after_the_last = re.split("\r\n|\r|\n", content)
    if found := split(content, len(rows[0])):
        assert (found, after_the_last) == ([line.split(",") for line in lines], "")
    else:
        assert changes


def test_a_delivery_reads_the_same_with_it(read, clean, refusal, monkeypatch):
    monkeypatch.setattr(text, "_WORTH_COMPILED_BYTES", 0)
    for make in (deliveries.thin, deliveries.gold, deliveries.omop):
        assert read(make()).content == clean[make.__name__].content
    quoted = {name: deliveries.as_text(rows, quoting=csv.QUOTE_ALL) for name, rows in deliveries.thin().items()}
    assert read(quoted).content == clean["thin"].content
    files = deliveries.thin()
    files["study_med.csv"][5].append(files["study_med.csv"][6].pop())
    assert "study_med.csv, line 6" in refusal(files)
