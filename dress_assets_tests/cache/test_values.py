import json
from datetime import date

import numpy as np
import pandas as pd
import pytest

from dress_assets.cache.values import load_value, save_value
from dress_assets.labels.listed import ListedTerm
from dress_assets.study.folder import Study


def test_a_value_comes_back_as_it_was_also_after_the_store_moves(tmp_path):
    store, table = (
        tmp_path / "store",
        pd.DataFrame({"rank": pd.array([1, None], "Int64"), "code": ["0111.", ""]}, [4, 7]),
    )
    store.mkdir()
    arrays = [
        np.arange(6, dtype=np.int32).reshape(2, 3).T,
        np.array(2.5),
        np.zeros((0, 3)),
        np.array(["a", ""], object),
    ]
    plain = {(1, "a"): [ListedTerm("noise", "x", "y"), None, {"b", "a"}, date(2020, 2, 29), ["table", "0.parquet"]]}
    save_value((table, arrays, plain, Study(store / "a" / "shards"), store / "parts"), store / "a", store)

    moved = store.rename(tmp_path / "moved")
    loaded = load_value(moved / "a", moved)
    pd.testing.assert_frame_equal(loaded[0], table)
    for found, array in zip(loaded[1], arrays, strict=True):
        np.testing.assert_array_equal(found, array, strict=True)
    assert loaded[2:] == (plain, Study(moved / "a" / "shards"), moved / "parts")


@pytest.mark.parametrize(("module", "name"), [("os", "system"), ("dress_assets.files", "write_whole")])
def test_loading_calls_nothing_but_our_data_classes(tmp_path, module, name):
    (tmp_path / "value.json").write_text(json.dumps(["class", module, name, {}]))
    with pytest.raises(TypeError, match="not one of our data classes"):
        load_value(tmp_path, tmp_path)
