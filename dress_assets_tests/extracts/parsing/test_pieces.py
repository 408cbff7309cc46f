import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from dress_assets.extracts.parsing.pieces import Runs, read_piece, write_piece

# Marks, and numbers on both sides of what fits in 16 bits.
values = st.sampled_from([-4, -1, 0, 1, 65_527, 65_528, 65_536, 70_000, 135_527, 135_528, 262_143])
runs = st.tuples(st.integers(0, 2**64 - 1), st.lists(values, min_size=1, max_size=2))


def as_runs(batch):
    keys, lists = zip(*batch, strict=True)
    columns = {"date": np.concatenate(lists).astype(np.int32)}
    return Runs(np.array(keys, np.uint64), np.array(list(map(len, lists)), np.int32), columns)


@given(st.lists(st.lists(runs, min_size=1, max_size=2), min_size=1, max_size=2), st.integers(1, 5))
def test_the_shards_get_back_every_row_once(tmp_path, batches, shards):
    write_piece(list(map(as_runs, batches)), tmp_path / "piece")
    found = read_piece(tmp_path / "piece", range(shards), shards).values()
    rows = [row for each in found for row in zip(each.row_keys().tolist(), each.columns["date"].tolist(), strict=True)]
    assert sorted(rows) == sorted((key, value) for batch in batches for key, run in batch for value in run)
