import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from dress_assets.methods.dress.clustering import LABELS, can_cluster, constrained_kmeans


def clusters_of(*places_and_seeds):
    places, seeds = zip(*places_and_seeds, strict=True)
    return constrained_kmeans(np.array(places, float)[:, None], np.array(seeds, object)).tolist()


def test_centres_move_with_the_free_points():
    # 5.5 starts nearer to the side effect. The points at 4.5 then draw the noise centre up to it.
    found = clusters_of((0, "noise"), (10, "side_effect"), (4.5, ""), (4.5, ""), (4.5, ""), (5.5, ""), (12, ""))
    assert found == ["noise", "side_effect", "noise", "noise", "noise", "noise", "side_effect"]


@given(st.lists(st.tuples(st.integers(-5, 5), st.sampled_from(["", "", *LABELS])), max_size=30))
def test_seeds_never_move_and_free_points_end_at_the_nearest_centre(rows):
    rows = [(0, "noise"), *rows]
    found = np.array(clusters_of(*rows))
    places = np.array([place for place, _ in rows])
    centres = {name: places[found == name].mean() for name in set(found)}
    assert centres.keys() == {seed for _, seed in rows} - {""}
    for (place, seed), cluster in zip(rows, found, strict=True):
        nearest = min(abs(place - centre) for centre in centres.values())
        assert cluster == seed if seed else abs(place - centres[cluster]) <= nearest + 1e-9


def test_clustering_needs_noise_and_one_other_label():
    cases = (["noise", "indication"], ["noise", "side_effect"], ["noise", ""], ["indication", "side_effect"])
    assert [can_cluster(np.array(seeds)) for seeds in cases] == [True, True, False, False]
