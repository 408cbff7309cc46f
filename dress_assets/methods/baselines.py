"""The three methods that the paper compares itself with: the OE ratio, MUTARA and HUNT."""

import pandas as pd

from dress_assets.methods.columns import AGAINST_CONTROL_PERIOD, AGAINST_CONTROLS, estimate
from dress_assets.methods.scores import IRRELEVANT, Candidates, Method, Scores, first_reason


def oe_ratio(candidates: Candidates) -> Scores:
    attributes = candidates.attributes
    reasons = {
        IRRELEVANT: attributes["irrelevant"],
        "more raised before the prescription": attributes["zeta_1"] == 1,
        "more raised on the day of prescription": attributes["zeta_2"] == 1,
    }
    return Scores(attributes["ic_delta"].to_numpy(), first_reason(reasons))


def mutara(candidates: Candidates) -> Scores:
    attributes = candidates.attributes
    everyone = attributes["cases"] + attributes["controls"]
    score = _leverage(attributes, "case_unexpected") / everyone**2
    return Scores(score.to_numpy(), first_reason({IRRELEVANT: attributes["irrelevant"]}))


def hunt(candidates: Candidates) -> Scores:
    attributes = candidates.attributes
    plain, unexpected = (
        _leverage(attributes, cases).rank(ascending=False) for cases in ("case_any", "case_unexpected")
    )
    return Scores((plain / unexpected).to_numpy(), first_reason({IRRELEVANT: attributes["irrelevant"]}))


def _leverage(attributes: pd.DataFrame, cases_with_code: str) -> pd.Series:
    """Times N², which makes it a whole number: a·N − cases·(a + c)."""
    return attributes[cases_with_code] * attributes["controls"] - attributes["cases"] * attributes["control"]


OE_RATIO = Method("oe", "OE ratio", oe_ratio, estimate("`ic_delta`", AGAINST_CONTROL_PERIOD))
MUTARA = Method("mutara", "MUTARA", mutara, estimate("Its unexpected leverage", AGAINST_CONTROLS))
HUNT = Method(
    "hunt", "HUNT", hunt, estimate("Its rank by leverage, over its rank by unexpected leverage", AGAINST_CONTROLS)
)
