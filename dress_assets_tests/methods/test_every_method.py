"""The same checks on every method that is listed."""

import numpy as np
import pytest

from dress_assets.methods.columns import counts_of
from dress_assets.methods.ranking import METHODS, rank_candidates
from dress_assets.methods.scores import Candidates
from dress_assets.pipeline.context import only
from dress_assets.running.runs import look_at
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study
from dress_assets.study.settings import Settings

pytestmark = pytest.mark.parametrize("name", METHODS)


@pytest.fixture(scope="module")
def candidates(finished):
    session = look_at(Study(finished))
    attributes, clusters, estimates = (
        session.value(key, "naproxen") for key in ("attribute_matrix", "clusters", "shrunk_ratios")
    )
    labels, found = (clusters[column].to_numpy(object) for column in ("label", "cluster"))
    return Candidates(attributes, labels, found, estimates, Settings())


def test_it_scores_every_candidate_from_its_own_settings_and_changes_nothing(name, candidates):
    method, before = METHODS[name], candidates.attributes.copy()
    scores = method.scores(candidates._replace(settings=only(Settings(), method.settings)))
    assert len(scores.score) == len(scores.removed_because) == len(before) and np.isfinite(scores.score).all()
    assert (scores.removed_because[before["irrelevant"]] != "").all()
    assert scores.columns.keys() == method.columns.keys()
    assert candidates.attributes.equals(before)


def test_chosen_it_gives_the_rank_by_falling_score(name, candidates):
    ranked = rank_candidates(candidates._replace(settings=Settings(method=name))).dropna(subset="rank")
    assert ranked["rank"].tolist() == ranked[f"rank_{name}"].tolist() == list(range(1, len(ranked) + 1))
    assert len(ranked) > 1 and ranked[f"score_{name}"].is_monotonic_decreasing


def test_its_columns_say_what_they_mean_and_name_real_counts(name, candidates):
    table = candidates.attributes.assign(**candidates.estimates, cohort=candidates.attributes["cases"])
    for column in (METHODS[name].score_column, *METHODS[name].columns.values()):
        assert column.meaning
        assert all(len(counts_of(count, table)) == len(table) for count in column.reveals or ())


def test_a_near_miss_of_its_name_is_named(name, candidates):
    with pytest.raises(DressError, match=f"Did you mean '{name}'"):
        rank_candidates(candidates._replace(settings=Settings(method=f"{name}s")))
