import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from dress_assets.extracts.cleaning.keys import KeyIndex

keys = st.lists(st.integers(0, 2**64 - 1) | st.integers(0, 9), max_size=20)


@given(keys.map(sorted), keys)
def test_each_key_is_found_at_its_first_place(known, others):
    places = KeyIndex(np.array(known, np.uint64)).find(np.array(known + others, np.uint64))
    assert places.tolist() == [known.index(key) if key in known else -1 for key in known + others]
