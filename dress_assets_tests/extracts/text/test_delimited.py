"""Delimited text as tools write it, wherever the chunks and parts happen to be cut."""

import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dress_assets.extracts.finding import list_sources
from dress_assets.extracts.sources.source import Expected
from dress_assets.extracts.text import chunks, delimited, quotes
from dress_assets.extracts.text.delimited import read_small_table
from dress_assets.extracts.text.headers import find_column, near_misses
from dress_assets.study.errors import DressError
from dress_assets_tests.extracts.deliveries import as_text

HEADER = ["id", "term", "note"]


def rows_of(saved, text, chunk_bytes=1 << 20, part_bytes=1 << 30, widths=None):
    [source] = list_sources(saved({"table.txt": text}))
    table, columns = source.open(Expected([["id"], ["term"]], widths or {})), {name: name for name in HEADER}

    def batches(spans):
        return [batch.columns.values() for span in spans for batch in table.batches(columns, span)]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chunks, "CHUNK_BYTES", chunk_bytes)
        try:
            found = batches(table.spans(part_bytes))
        except chunks.SplitInsideQuotes:
            found = batches([None])
    return [list(row) for batch in found for row in zip(*(column.to_pylist() for column in batch), strict=True)]


def tables(characters):
    return st.lists(st.tuples(st.just("1"), *[st.text(characters, max_size=6)] * 2).map(list), max_size=12)


CUTS = st.tuples(st.integers(30, 300), st.integers(30, 300))


@settings(max_examples=60)
@given(tables('a "'), st.sampled_from(["\n", "\r\n"]), CUTS)
def test_a_lone_mark_in_tab_separated_text_is_text(saved, rows, end, cuts):
    rows = [[cell + "x" if cell.startswith('"') and cell.endswith('"') else cell for cell in row] for row in rows]
    assert rows_of(saved, "".join("\t".join(row) + end for row in [HEADER, *rows]), *cuts) == rows


@settings(max_examples=60)
@given(tables('a"\n'), st.sampled_from(",\t"), st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), CUTS)
def test_quoted_fields_are_read_as_the_csv_module_wrote_them(saved, rows, delimiter, quoting, cuts):
    assert rows_of(saved, as_text([HEADER, *rows], delimiter, quoting=quoting), *cuts) == rows


@pytest.mark.parametrize("closing", ["", '"'])
def test_a_lone_mark_megabytes_from_the_end(saved, closing):
    rows = [[str(number), "a term of middling length", ""] for number in range(100_000)]
    rows[40_000][1], rows[-9][2] = '"Stray', f"12{closing}"
    assert rows_of(saved, "".join("\t".join(row) + "\n" for row in [HEADER, *rows])) == rows


@given(st.text('a ",\n\r', max_size=30))
def test_the_compiled_loops_agree_with_their_source(text):
    def answers():
        raw = bytearray(text, "ascii")
        return quotes.scan_quotes(raw, ",", 2), quotes.lines_are_rows(raw, len(raw), ",", 2)

    plain = answers()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(quotes, "_WORTH_COMPILING", 0)
        assert answers() == plain


ROWS = [["1", 'a "b" c', "x"], ["22", "d", "y"]]
PRINTOUTS = {
    "sqlcmd": 'id,term,note\r\n--,----,----\r\n1,a "b" c,x\r\n22,d,y\r\n\r\n(2 rows affected)\r\n',
    "Management Studio": 'id  term     note\n--- -------- ----\n1   a "b" c  x\n22  d        y\n\n(2 rows affected)\n\n'
    "Completion time: 2024-03-01T09:30:00.1+00:00\n",
    "psql": ' id |  term   | note \n----+---------+------\n  1 | a "b" c | x\n 22 | d       | y\n(2 rows)\n\n',
    "psql unaligned": 'id|term|note\n1|a "b" c|x\n22|d|y\n(2 Zeilen)',
    "COPY": 'id,term,note\n1,"a ""b"" c",x\n22,d,y\n\\.\n',
    "SQL*Plus": 'SQL> select * from t;\n\n ID,TERM   ,NOTE\n---,-------,----\n  1,a "b" c,x\n\n ID,TERM   ,NOTE\n'
    "---,-------,----\n 22,d      ,y\n\n2 rows selected.\n\nElapsed: 00:00:00.01\nSQL> spool off\n",
    "SQL*Plus with tabs": '\tID TERM    NOTE\n---------- ------- ----\n\t 1 a "b" c x\n\t22 d\t   y\n',
    "Spark's show": '+--+-------+----+\n|id|   term|note|\n+--+-------+----+\n| 1|a "b" c|   x|\n|22|      d|   y|\n'
    "+--+-------+----+\n",
    "Spark's CSV": 'id,term,note\n1,"a \\"b\\" c",x\n22,d,y\n',
    "parts joined": 'id,term,note\n1,a "b" c,x\nid,term,note\n22,d,y\n',
    "R's write.table": '"id" "term" "note"\n"1" 1 "a \\"b\\" c" "x"\n"2" 22 "d" "y"\n',
}


@pytest.mark.parametrize("chunk_bytes", [40, 1 << 20])
@pytest.mark.parametrize("tool", PRINTOUTS)
def test_what_a_tool_prints_round_the_rows_is_passed_over(saved, tool, chunk_bytes):
    assert [[cell.strip() for cell in row] for row in rows_of(saved, PRINTOUTS[tool], chunk_bytes)] == ROWS


def test_a_printout_of_the_first_rows_only_is_refused(saved):
    with pytest.raises(DressError, match="line 7: the row has 1 fields"):
        rows_of(saved, PRINTOUTS["Spark's show"] + "only showing top 2 rows\n")


def test_a_note_that_looks_like_a_footer_is_kept(saved):
    rows = [["1", "a", "seen\n(2 cases)\nTime: 5 days\n"]]
    assert rows_of(saved, as_text([HEADER, *rows])) == rows


@pytest.mark.parametrize("delimiter", ",\t;|")
@pytest.mark.parametrize("header", [[["key", "words"]], []])
def test_delimited_text_is_not_taken_for_fixed_widths(saved, header, delimiter):
    with pytest.raises(DressError, match=r"table\.txt has no header with the columns id, term"):
        rows_of(saved, as_text([*header, ["1", "a"], ["22", "b"]], delimiter), widths={"id": 2, "term": 9, "note": 9})


def test_fixed_widths_may_hold_commas(saved):
    found = rows_of(saved, "1 a, b\n22cde\n", widths={"id": 2, "term": 9, "note": 9})
    assert found == [["1 ", "a, b", ""], ["22", "cde", ""]]


@pytest.mark.parametrize("name", ["med.flag", "med flag", "[medflag]", "`med_flag`", "ï..medflag", "x.medflag"])
def test_a_name_with_other_punctuation_is_the_same(name):
    assert find_column(["medflag"], ["patid", name]) == name


def test_a_tables_name_before_every_column_is_left_out():
    assert find_column(["patid"], ["medical.patid", "medical.medflag"]) == "medical.patid"
    assert find_column(["code"], ["label", "drug.code"]) is None


@pytest.mark.parametrize(
    ("name", "is_near"),
    [("medflg", True), ("mdeflag", True), ("flag", True), ("medflag_x", True), ("medid", False), ("medinfo", False)],
)
def test_a_near_name(name, is_near):
    assert near_misses({"flag": ["medflag"]}, [name]) == ({"flag": name} if is_near else {})


def small(saved, text, optional=("term", "code")):
    return read_small_table(saved({"drug.csv": text}) / "drug.csv", ["label"], optional)


def test_a_typed_row_may_lack_its_last_commas_or_have_too_many(saved):
    table = small(saved, "label,term,code\nindication,gout\nnoise,,1622.,,\nnone")
    assert table.to_numpy().tolist() == [["indication", "gout", "", 2], ["noise", "", "1622.", 3], ["none", "", "", 4]]


def test_a_typed_row_with_a_cell_too_many_is_refused(saved):
    with pytest.raises(DressError, match="line 3: the row has 4 fields"):
        small(saved, "label,term,code\nnoise,a,\nnoise,pain, joint,N09..\n")


def test_a_typed_column_is_read_under_another_name_or_named(saved):
    text = "label,Read Code\nnoise,1622.\n"
    assert small(saved, text, ["code|readcode"])["code"].tolist() == ["1622."]
    assert "no column 'code', and its column 'read code' was not read" in small(saved, text).attrs["warnings"][0]


def test_limits(saved, monkeypatch):
    with pytest.raises(DressError, match="more than 5,000 columns"):
        small(saved, "label" + ",x" * 100_000)
    monkeypatch.setattr(delimited, "LARGEST_SMALL_TABLE", 1 << 20)
    with pytest.raises(DressError, match="is over 1 MiB"):
        small(saved, "label\n" + "noise\n" * 200_000)
