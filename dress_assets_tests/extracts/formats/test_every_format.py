"""The checks that every format must pass. Its files are made from its own layouts, so a new one needs no test data."""

from datetime import date

import pytest

from dress_assets.extracts.checking import check_delivery
from dress_assets.extracts.delivery import find_delivery
from dress_assets.extracts.formats import known_formats
from dress_assets.extracts.identifying import identifiers_of
from dress_assets.study.settings import Settings
from dress_assets_tests.extracts import reading

CODE, PRODUCT = "17380", "91001998"  # each can be a key or a concept, and the first a Read code too
PEOPLE = [
    {"patient": "1001", "registered": "20000101", "transferred": "20101231", "born": "1950", "sex": "2"},
    {"patient": "2001", "registered": "20000101", "transferred": "20101231", "died": "20070301", "sex": "1"},
]
TERM = {"key": CODE, "code": CODE, "description": "Breathless"}
ROWS = {
    "patients": PEOPLE,
    "persons": PEOPLE,
    "deaths": PEOPLE[1:],
    "practices": [{"quality": "19900101", "collected": "20121231"}],
    "events": [
        {"patient": "1001", "date": "20050601", "code": CODE},
        {"patient": "1001", "date": "20050601", "code": CODE},
        {"patient": "1001", "date": "20000601", "code": CODE},
        {"patient": "2001", "date": "20070302", "code": CODE},
        {"patient": "2001", "date": "20050601", "code": "?"},
        {"patient": "2001", "date": "99991231", "code": CODE},
        {"patient": "3001", "date": "20050601", "code": CODE},
    ],
    "prescriptions": [
        {"patient": "1001", "date": "20050520", "code": PRODUCT},
        {"patient": "1001", "date": "20110101", "code": PRODUCT},
    ],
    "terms": [TERM],
    "products": [{"code": PRODUCT, "name": "Naproxen 250mg tablets"}],
    "concepts": [TERM, {"code": PRODUCT, "description": "Naproxen 250mg tablets"}],
}


def files_of(format, roles=lambda layout, role: True, order=list):
    """A file for each table, named after its layout's example."""
    practice = "a9000" if any("<practice>" in layout.example for layout in format.layouts) else "1"
    files = {}
    for layout in {each.table: each for each in reversed(format.layouts) if each.table in ROWS}.values():
        name = file_name(layout).replace("<practice>", practice)
        given = {"practice": practice, "flag": "".join(layout.keep[:1])}
        chosen = [role for role in layout.columns if roles(layout, role) and (role != "flag" or layout.keep)]
        rows = [
            {layout.names(role)[0]: (given | row).get(role, "") for role in chosen} for row in order(ROWS[layout.table])
        ]
        if layout.widths and not name.endswith(".csv"):
            lines = ("".join(row.get(field, "").ljust(n) for field, n in layout.widths.items()) for row in rows)
            files[name] = "".join(f"{line}\n" for line in lines)
        else:
            files[name] = [list(rows[0]), *(list(row.values()) for row in rows)]
    return files


def file_name(layout):
    name = layout.example.split(" or ")[0].replace("*", "s")
    return name if "." in name else f"{name}.csv"


@pytest.fixture(scope="module", params=known_formats())
def format(request):
    return known_formats()[request.param]


@pytest.fixture(scope="module")
def folder(format, saved):
    return saved(files_of(format))


@pytest.fixture(scope="module")
def found(folder):
    return reading.read(folder)


def test_it_is_detected_and_passes_the_check(format, folder, tmp_path):
    checked = check_delivery(folder, Settings(), [], tmp_path, reading.Inline(1), date(2026, 1, 1))
    assert (checked.format, checked.errors, checked.ignored) == (format.title, [], [])


def test_it_gives_the_same_patients_and_records(found):
    assert found.follow_up == [("2000-12-31", "2007-03-01"), ("2000-12-31", "2010-12-31")]
    assert found.people == [(0, 1, "2007-03-01"), (1950, 2, "")]
    assert (found.events, found.history) == ([("2005-06-01", CODE)], [("2000-06-01", CODE)])
    assert found.prescriptions == [("2005-05-20", PRODUCT), ("2011-01-01", PRODUCT)]
    assert found.dictionaries.vocabulary.describe(CODE) == "Breathless"
    assert found.dictionaries.products["name"].tolist() == ["Naproxen 250mg tablets"]


def test_every_row_is_accounted_for(found):
    once = dict.fromkeys(["kept", "repeated row", "no code", "no date", "unknown patient"], 1)
    assert found.outcomes["events"] == {**once, "outside follow-up": 2}


def test_the_order_of_rows_and_the_shards_change_nothing(format, read, found):
    assert read(files_of(format, order=reversed), shards=3).content == found.content


def test_optional_columns_can_be_left_out(format, read, found):
    files = files_of(format, lambda layout, role: role == "flag" or not layout.is_optional(role))
    assert read(files).events[0] == found.events[0]


def test_a_missing_table_is_named(format, refusal):
    for layout in (each for each in format.layouts if each.needed):
        lost = file_name(layout).replace("<practice>", "a9000")
        assert f"no {layout.name} table" in refusal({k: v for k, v in files_of(format).items() if k != lost})


def test_keys_lead_back_to_the_identifiers(folder, found):
    keys = found.shards[0].patients.keys
    born = dict(zip(keys.tolist(), found.shards[0].patients.birth_year.tolist(), strict=True))
    identifiers = identifiers_of(find_delivery(folder, Settings()), keys)["patient"]
    assert {patient: born[key] for key, patient in identifiers.items()} == {"1001": 1950, "2001": 0}
