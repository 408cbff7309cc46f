"""Worked examples of which lead is which effect, and of the figures that follow."""

import pandas as pd
import pytest

from dress_assets.evaluation.lead_figures import calibration, lead_figures
from dress_assets.evaluation.lead_scores import pool, score_leads


def leads(*rows):
    """Each row is a code, the codes under it and a probability, and perhaps a status."""
    table = pd.DataFrame([(*row, "new")[:4] for row in rows], columns=["code", "codes", "probability", "status"])
    is_new = table["status"] == "new"
    return table.assign(window="1-30", rank_new=is_new.cumsum().where(is_new).astype("Int64"))


def truth(*codes, controls=(), **columns):
    rows = pd.DataFrame({"code": [*codes, *controls], "is_side_effect": [True] * len(codes) + [False] * len(controls)})
    return rows.assign(**{"slug": "a", "effect": rows["code"], "kind": "", "class_effect": False} | columns)


def ranks(scores):
    return dict(zip(scores.effects["effect"], scores.effects["rank_new"].fillna(0), strict=True))


def values(scores, **how):
    return lead_figures(scores, **how).set_index(["figure", "kind"])["value"].to_dict()


def test_a_lead_is_an_effect_if_they_share_three_characters():
    table = leads(("J680.", "J680.", 0.9), ("K04%", "K040. K04z.", 0.8), ("k04..", "k04..", 0.7))
    scores = score_leads({"a": table}, truth("K04..", "J67..", "J6%"))
    assert ranks(scores) == {"K04..": 2, "J67..": 0, "J6%": 1}
    assert scores.leads["right"].tolist() == [True, True, False]


def test_a_broad_branch_is_credited_with_its_commonest_code_alone():
    table = leads(("K%", "K190. K04..", 0.9), ("J6%", "J680. J670.", 0.8))
    scores = score_leads({"a": table}, truth("K04..", "J68..", "J670."))
    assert ranks(scores) == {"K04..": 0, "J68..": 2, "J670.": 0}
    assert scores.leads["right"].tolist() == [False, True]


def test_concepts_match_by_ancestry_and_never_by_their_digits():
    ancestry = {"1921": "1921|700|1", "1922": "1922|800|1", "55": "55|1922|800|1"}
    table = leads(("1%", "1921 55", 0.9), ("55", "55", 0.6))
    assert ranks(score_leads({"a": table}, truth("1922", "700", "1923"), ancestry=ancestry)) == {
        "1922": 2,
        "700": 1,
        "1923": 0,
    }


def test_codes_outside_the_read_tree_match_only_themselves():
    table = leads(("123456789", "123456789", 0.9), ("medcode:17", "medcode:17", 0.9))
    found = ranks(score_leads({"a": table}, truth("123..", "123456780", "medcode:18", "medcode:17")))
    assert list(found.values()) == [0, 0, 0, 2]


def test_a_listed_effect_is_ranked_without_its_label_but_is_not_a_new_lead():
    listed = leads(("K04..", "K04..", 0.99, "known"), ("J68..", "J68..", 0.8))
    unlisted = leads(("J68..", "J68..", 0.8), ("K04..", "K04..", 0.6))
    scores = score_leads(
        {"a": listed}, truth("K04..", "J68.."), lambda _, codes: unlisted if "K04.." in codes else listed
    )
    assert scores.effects[["rank_new", "probability"]].to_numpy().tolist() == [[2, 0.6], [1, 0.8]]
    assert scores.leads["code"].tolist() == ["J68.."]


@pytest.mark.parametrize(("kind", "right"), [("fatal", True), ("rare", False)])
def test_death_is_right_only_for_a_drug_with_a_fatal_effect(kind, right):
    scores = score_leads({"a": leads(("death", "", 0.9))}, truth("G30..", kind=kind))
    assert (scores.leads["right"].item(), ranks(scores)) == (right, {"G30..": 0})


def test_a_users_outcome_is_scored_by_its_own_row():
    table = leads(("J680.", "J680.", 0.9), ("bleeding", "J680. J110.", 0.4))
    assert score_leads({"a": table}, truth("J680.", outcome="bleeding")).effects["probability"].item() == 0.4


def test_an_effect_that_is_not_looked_for_is_still_right():
    rows = truth("K04..", "198..")
    scores = score_leads({"a": leads(("198..", "198..", 0.9))}, rows, scored=rows["code"] == "K04..")
    assert (ranks(scores), scores.leads["right"].item()) == ({"K04..": 0}, True)


def test_every_figure_of_a_worked_example():
    noise = [(f"M{number}..", f"M{number}..", 0.2) for number in range(10, 22)]
    flagged = [(code, code, chance) for code, chance in (("K04..", 0.95), ("C34..", 0.9), ("J68..", 0.5))]
    table = leads(*flagged, *noise, ("G30..", "G30..", 0.15))
    kinds, shared = ["rare", "late", "rare", "rare", "", "", ""], [True, False, True, False, False, False, False]
    rows = truth(
        "K04..", "J68..", "G30..", "F26..", controls=["C34..", "N05..", "K040."], kind=kinds, class_effect=shared
    )
    harmful = score_leads({"a": table}, rows)
    harmless = score_leads({"a": leads(("C34..", "C34..", 0.6))}, truth(controls=["N05.."]))

    found = values(pool([harmful, harmless]))
    assert [found[f"top_{top}", "all"] for top in (10, 20, 100)] == [2 / 4, 3 / 4, 3 / 4]
    assert [found["top_10", kind] for kind in ("rare", "late", "shared by the class")] == [1 / 3, 1, 1 / 2]
    assert [found["flagged_per_drug", kind] for kind in ("drugs with effects", "drugs with none")] == [3, 1]
    assert [found[f"share_true_at_{least}", "all"] for least in (0.5, 0.9)] == [2 / 3, 1 / 2]

    found = values(harmful, only_pairs=True)  # K040. is no control: it is in an effect's branch
    assert [found[name, "all"] for name in ("auc", "sensitivity", "specificity")] == [(2 + 1 + 1 + 0.5) / 8, 0.5, 0.5]
    assert not any(name.startswith(("flagged", "share")) for name, _ in found)

    bands = calibration(harmful).query("among == 'new leads'")
    assert bands[["from", "right", "of"]].to_numpy().tolist() == [[0.1, 1 / 13, 13], [0.5, 1, 1], [0.9, 0.5, 2]]
    assert bands["stated"].iloc[-1] == pytest.approx(0.925)


def test_a_drug_with_no_leads_has_figures():
    scores = score_leads({"a": leads()}, truth("K04.."))
    assert (values(scores)["top_100", "all"], len(calibration(scores))) == (0, 0)
