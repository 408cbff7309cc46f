import numpy as np
import pandas as pd
import pytest

from dress_assets.methods.leads.explanations import Likelihoods
from dress_assets.methods.leads.likelihood import RISKS
from dress_assets.methods.leads.weighing import _caused


def odds_of_the_first(*bayes_factors):
    """Each condition has this evidence for a class effect of any size."""
    caused = np.zeros((len(bayes_factors), 2, len(RISKS)))
    caused[:, 1] = np.array(bayes_factors)[:, None]
    found = Likelihoods(caused, np.zeros((len(caused), 2)), np.zeros((len(caused), 1)), np.ones(len(caused)), [])
    return _caused(found, pd.DataFrame({"prior": [1e-3] * len(caused), "status": "new", "superseded": False}), 0)[
        0
    ].sum()


def test_weak_conditions_do_not_vouch_for_each_other():
    assert odds_of_the_first(*[50] * 250) == pytest.approx(odds_of_the_first(50))


def test_clear_effects_make_another_more_likely_but_only_so_far():
    alone, few, many = (odds_of_the_first(50, *[1e9] * others) for others in (0, 3, 200))
    assert alone < few < many < 3 * alone
