import numpy as np
import pandas as pd
import pytest

from dress_assets.methods import plus


def test_the_false_discovery_rate_is_the_mean_doubt_of_the_codes_that_are_as_sure():
    assert plus.false_discovery_rates(np.array([0.5, 0.0, 0.1, 0.1])) == pytest.approx([0.175, 0, 0.2 / 3, 0.2 / 3])


def test_the_largest_expectation_counts_and_only_for_first_ever_records():
    """Half of the population's new records of these codes are first-ever ones. Code 0 is no candidate."""
    counts = pd.DataFrame({"observed": [20, 20, 20, 0], "new_before": [0, 0, 36, 0], "ever": 500}, index=[1, 2, 3, 4])
    codes = pd.DataFrame({"expected": [9, 4, 4, 4, 0], "similar": [9, 0, 36, 0, 0], "probability": [1, 0.9, 0.1, 0, 0]})
    codes = codes.assign(records=1000, condition=-1, evidence=0, near_illness=False, similar_records=0)
    found = plus.estimates(counts, codes)
    assert found["expected"].tolist() == pytest.approx([2, 20, 21, 0.1])
    assert found["ratio"][:2].tolist() == pytest.approx([20.5 / 2.5, 1])
    assert 5 < found["ratio_low"][0] < found["ratio"][0] < found["ratio_high"][0] < 12
    assert found["fdr"][:2].tolist() == pytest.approx([0.1, 0.5])
