import numpy as np
import pytest
from scipy import special, stats

from dress_assets.methods.leads.likelihood import COMPLICATION, RISKS, SIDE_EFFECT, USUAL_SIZES, Cells, log_split


@pytest.mark.parametrize("cases", [0, 3, 400])
def test_a_count_is_negative_binomial_with_both_doubts(cases):
    found = Cells(*map(np.array, (cases, 2.0, 0.15**2, 10_000))).log_chance(RISKS, 0.25)
    mean, variance = 2 + 10_000 * RISKS, (0.15 * 2) ** 2 + (0.25 * 10_000 * RISKS) ** 2
    shape = mean**2 / variance
    expected = stats.nbinom.logpmf(cases, shape, shape / (shape + mean)) + special.gammaln(cases + 1)
    assert found == pytest.approx(expected, rel=1e-3)


def test_a_split_is_beta_binomial():
    shares = np.array([0.2, 0.7])
    expected = stats.betabinom.logpmf(3, 10, 25 * shares, 25 * (1 - shares)) - np.log(special.comb(10, 3))
    assert log_split(np.array(3), np.array(10), shares) == pytest.approx(expected)


@pytest.mark.parametrize("timing", [SIDE_EFFECT, COMPLICATION])
def test_the_two_ways_to_average_over_timing_agree(timing):
    early, late = by_window = np.random.default_rng(0).random((2, len(RISKS)))
    assert timing.joint().sum() == pytest.approx(1)
    assert timing.by_size(np.outer(early, late)) @ USUAL_SIZES == pytest.approx(timing.average(by_window[None])[0])
