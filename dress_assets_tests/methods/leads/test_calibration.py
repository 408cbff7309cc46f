import numpy as np
import pandas as pd
import pytest

from dress_assets.methods.leads.calibration import Null, calibrate, fit_null
from dress_assets.methods.leads.likelihood import Cells


def test_the_null_of_ohdsis_example(shared):
    rows = pd.read_csv(shared / "data" / "reference_sets" / "calibration_sccs.csv").query("groundTruth == 0")
    null = fit_null(rows["logRr"].to_numpy(), rows["seLogRr"].to_numpy())
    assert null == pytest.approx((0.7922, 0.2834, 45), abs=2e-4)


def test_with_equal_errors_the_null_has_a_closed_form():
    log_ratios = np.array([-0.5, 0.1, 0.4, 1.2])
    null = fit_null(log_ratios, np.full(4, 0.3))
    assert null == pytest.approx((log_ratios.mean(), np.sqrt(log_ratios.var() - 0.3**2), 4), abs=1e-5)


def test_the_doubt_is_recovered_from_counts():
    random, expected = np.random.default_rng(0), np.full((500, 1), 40.0)
    cases = random.poisson(expected * random.lognormal(0.2, 0.35, expected.shape))
    assert calibrate(Cells(cases, expected, np.zeros(1), np.ones(1))) == pytest.approx((0.2, 0.35, 500), abs=0.04)


def test_controls_with_too_few_records_leave_the_usual_doubt():
    assert calibrate(Cells(np.full((9, 2), 5), np.full((9, 2), 0.1), np.zeros(1), np.ones(1))) == Null()
