from itertools import combinations

import numpy as np
import pytest
from scipy import linalg, optimize

from dress_assets.methods.dress.metric import learn_metric
from dress_assets.methods.dress.pairs import whitening


def problem(seed, count=24, dimensions=4):
    chance = np.random.default_rng(seed)
    classes = np.array(["noise", "indication", "side_effect"] * (count // 3))
    centres = chance.normal(size=(3, dimensions))[np.arange(count) % 3]
    return (centres + chance.normal(size=(count, dimensions))) * 10.0 ** chance.integers(-1, 2, dimensions), classes


def differences(points, classes, alike):
    pairs = combinations(range(len(points)), 2)
    return np.array([points[i] - points[j] for i, j in pairs if (classes[i] == classes[j]) == alike])


def optimum_by_cutting_planes(unlike):
    """A linear programme in the entries of S, cut again wherever S has a negative eigenvalue."""
    size = unlike.shape[1]
    rows = [[*-np.outer(d, d).ravel(), 1] for d in unlike]
    while True:
        found = optimize.linprog(
            [0] * size**2 + [-1],
            rows,
            [0] * len(rows),
            [[*np.eye(size).ravel(), 0]],
            [1],
            [(-1, 1)] * size**2 + [(0, None)],
        )
        s = found.x[:-1].reshape(size, size)
        values, vectors = np.linalg.eigh(s + s.T)
        if values[0] > -1e-6:
            return found.x[-1]
        rows.append([*-np.outer(vectors[:, 0], vectors[:, 0]).ravel(), 0])


@pytest.mark.parametrize("seed", range(4))
def test_the_least_distance_is_within_one_per_cent_of_the_optimum(seed):
    points, classes = problem(seed)
    alike, unlike = differences(points, classes, True), differences(points, classes, False)
    scatter = alike.T @ alike
    root = linalg.sqrtm(scatter + 1e-6 * np.trace(scatter) / 4 * np.eye(4))
    optimum = optimum_by_cutting_planes(100 * unlike @ np.linalg.inv(root)) / 100**2

    metric = learn_metric(points, classes)

    assert ((unlike @ metric.mapping().T) ** 2).sum(axis=1).min() == pytest.approx(optimum, rel=0.01)
    assert metric.converged


AWKWARD = {
    "ratios of small counts": lambda r: r.integers(0, 6, (300, 9)) / r.integers(1, 5, (300, 9)),
    "constant attributes": lambda r: np.hstack([np.ones((300, 6)), r.integers(0, 4, (300, 3))]),
    "heavy tails": lambda r: r.lognormal(0, 3, (300, 9)),
    "nearly identical points": lambda r: r.integers(0, 2, (300, 9)) + 1e-9 * r.normal(size=(300, 9)),
    "all points identical": lambda r: np.ones((300, 9)),
    "two points": lambda r: r.normal(size=(2, 9)),
}


@pytest.mark.parametrize("make", AWKWARD.values(), ids=AWKWARD)
@pytest.mark.parametrize("seed", range(3))
def test_the_matrix_is_positive_semidefinite_with_trace_one(make, seed):
    chance = np.random.default_rng(seed)
    points = make(chance)
    classes = np.array(["a", "b", *chance.choice(["a", "b", "c"], len(points) - 2, p=[0.8, 0.1, 0.1])])
    metric = learn_metric(points, classes)
    assert metric.converged
    assert np.trace(metric.s) == pytest.approx(1)
    assert np.allclose(metric.s, metric.s.T)
    assert np.linalg.eigvalsh(metric.s)[0] >= -1e-12


def test_a_solver_that_is_stopped_early_says_how_far_it_may_be_from_the_optimum():
    points, classes = problem(0, count=600, dimensions=9)
    unlike = differences(points, classes, False)
    early, final = learn_metric(points, classes, most_rounds=1), learn_metric(points, classes)
    reached, best = (((unlike @ metric.mapping().T) ** 2).sum(axis=1).min() for metric in (early, final))
    assert not early.converged
    assert 0.01 < 1 - reached / best <= early.gap


def test_whitening_is_the_inverse_root_of_the_sum_over_alike_pairs():
    points, classes = np.random.default_rng(0).normal(size=(12, 3)), np.array(["a"] * 7 + ["b"] * 4 + ["c"])
    whitened = differences(points, classes, True) @ whitening(points, classes)
    assert np.allclose(whitened.T @ whitened, np.eye(3), atol=1e-5)


def test_the_printed_map_is_the_matrix_itself():
    metric = learn_metric(*problem(0))
    assert np.array_equal(metric.mapping("printed"), metric.s)
