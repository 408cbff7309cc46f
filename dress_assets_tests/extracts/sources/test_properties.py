"""Seeded trials: what must not matter changes no byte, and damage never gives a traceback."""

import gzip
import random

import pytest

from dress_assets.extracts.checking import check_delivery
from dress_assets.study.errors import DressError
from dress_assets.study.settings import Settings
from dress_assets_tests.extracts import reading
from dress_assets_tests.extracts.deliveries import as_text, fixed_width, gold, omop, thin, zipped
from dress_assets_tests.extracts.formats.test_omop import as_parquet


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("make", [thin, gold, omop])
def test_row_order_parts_and_shards_change_no_byte(read, clean, make, seed):
    chance, files = random.Random(seed), {}
    for name, (header, *rows) in make().items():
        chance.shuffle(rows)
        parts = chance.randint(1, 3)
        files |= {f"{part}/{name}": [header, *rows[part::parts]] for part in range(parts)}
    found, expected = read(files, "naproxen", shards=(1, 2, 5, 31)[seed]), clean[make.__name__]
    assert found.content == expected.content
    assert found.attributes.to_csv() == expected.attributes.to_csv()


JUNK = [b'"', b",", b"\t", b"\n", b"\r", b"\0", b"\xff\xfe", b"\xe9", b"NA", b"1E+5", b"-", b".", b"/", b"0", b" "]
DELIVERIES = {
    "thin": thin,
    "fixed": fixed_width,
    "gold": gold,
    "omop": omop,
    "parquet": as_parquet,
    "gzip": lambda: {f"{name}.gz": gzip.compress(as_text(rows).encode(), mtime=0) for name, rows in thin().items()},
    "zip": lambda: {"all.zip": zipped(thin())},
}


def damage(folder, chance):
    path = chance.choice(sorted(path for path in folder.rglob("*") if path.is_file()))
    content = bytearray(path.read_bytes())
    for _ in range(chance.choice([1, 1, 2, 8])):
        place = chance.randrange(len(content) + 1)
        lost = chance.choice([0, 1, 1, 3, 20, len(content)])
        content[place : place + lost] = chance.choice([b"", chance.randbytes(1), chance.choice(JUNK), content[:40]])
    path.write_bytes(content)


def trial(folder, scratch, seed):
    """Whether a run, and whether `dress check`, accepts the damaged delivery."""
    damage(folder, random.Random(seed))
    try:
        passes_check = not check_delivery(folder, Settings(), [], scratch, reading.Inline(1), reading.TODAY).errors
    except DressError:
        passes_check = False
    try:
        return bool(reading.read(folder).events), passes_check
    except DressError:
        return False, passes_check


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("form", DELIVERIES)
def test_damage_gives_a_result_or_our_own_error_and_the_check_agrees(saved, tmp_path, form, seed):
    runs, passes_check = trial(saved(DELIVERIES[form]()), tmp_path, f"{form} {seed}")
    assert runs == passes_check
