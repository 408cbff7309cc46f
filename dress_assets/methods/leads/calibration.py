"""Empirical calibration, after Schuemie and others (2014): how far off the estimates of negative controls are."""

from typing import NamedTuple

import numpy as np

from dress_assets.methods.leads.likelihood import USUAL_DOUBT, Cells

_LEAST_EXPECTED = 3
"""Below this, a ratio's logarithm is far from normal."""
_USUAL_WEIGHT = 4
"""`USUAL_DOUBT` counts for as much as this many controls that were measured exactly."""
_DOUBTS = (0.08, 0.6)


class Null(NamedTuple):
    """The normal distribution of the error in a log ratio, beyond that of counting."""

    mean: float = 0.0
    sd: float = USUAL_DOUBT
    controls: int = 0

    def apply(self, cells: Cells) -> Cells:
        """A mean below zero is not applied: extra visits bring complaints, and need not bring family histories."""
        return cells._replace(expected=cells.expected * np.exp(max(self.mean, 0)), doubt=cells.doubt + self.sd**2)


def fit_null(log_ratios: np.ndarray, errors: np.ndarray, usual_weight: float = 0) -> Null:
    """By maximum likelihood. The mean has a closed form for each SD, and the SD is found on ever finer grids."""
    low, high = 1e-6, 5.0
    for _ in range(5):
        sds = np.linspace(low, high, 41)
        precisions = 1 / (sds[:, None] ** 2 + errors**2)
        means = precisions @ log_ratios / (precisions.sum(axis=1) + usual_weight / sds**2)
        misfit = (precisions * (log_ratios - means[:, None]) ** 2 - np.log(precisions)).sum(axis=1)
        best = int(np.argmin(misfit + usual_weight * ((means**2 + USUAL_DOUBT**2) / sds**2 + np.log(sds**2))))
        low, high = sds[max(best - 1, 0)], sds[min(best + 1, len(sds) - 1)]
    return Null(float(means[best]), float(sds[best]), len(log_ratios))


def calibrate(controls: Cells) -> Null:
    """From the drug's negative controls, by code and window. With few, it stays near `USUAL_DOUBT`."""
    usable = controls.expected >= _LEAST_EXPECTED
    if not usable.any():
        return Null()
    cases, expected, doubt, _ = controls.pick(usable)
    ratios = (cases + 0.25) / expected
    # Below 1 the root stands in for the logarithm, which makes far too much of a count that is small by chance.
    log_ratios = np.where(ratios > 1, np.log(ratios), 2 * (np.sqrt(ratios) - 1))
    null = fit_null(log_ratios, np.sqrt(1 / expected + doubt), _USUAL_WEIGHT)
    return Null(null.mean, float(np.clip(null.sd, *_DOUBTS)), int(usable.any(axis=-1).sum()))
