import numpy as np

from dress_assets.counting.summing import parts_of
from dress_assets.vocabulary.tree import Grouping
from dress_assets_tests.counting.people import Person, shard_of


def test_a_part_keeps_its_own_days_of_supply_and_practices():
    people = [Person([(10 * n + day, "a") for day in range(n % 4)], [(5, "A"), (6, "A")]) for n in range(12)]
    shard = shard_of(people, ["A"], ["a"])
    shard = shard._replace(days_supply=shard.prescriptions.day + 1, practice=np.arange(12))
    parts = list(parts_of(shard, Grouping.of_pairs([0], [0], 1, 1), 5))
    assert len(parts) > 3
    for part in parts:
        assert part.days_supply.tolist() == (part.prescriptions.day + 1).tolist()
        assert part.practice.tolist() == part.patients.keys.tolist()
