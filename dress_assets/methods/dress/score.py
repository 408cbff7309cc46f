"""Step 5: the score of DRESS, and the codes that it removes."""

import numpy as np

from dress_assets.methods.columns import OVERLAP, decimal
from dress_assets.methods.scores import IRRELEVANT, Candidates, Method, Scores, first_reason


def dress(candidates: Candidates) -> Scores:
    attributes, clusters = candidates.attributes, candidates.clusters
    # (1 − expect) · ab_ratio_30, from the counts, so that exactly 1 is exactly 1.
    unexpected = ((attributes["after"] - attributes["both"]) / attributes["before"].clip(lower=1)).to_numpy()
    reasons = {
        "in the indication cluster": clusters == "indication",
        IRRELEVANT: attributes["irrelevant"],
        "fewer new cases after than cases before": unexpected < 1,
    }
    beta = np.where(clusters == "noise", candidates.settings.noise_beta, 1.0)
    return Scores(unexpected / beta, first_reason(reasons))


DRESS = Method("dress", "DRESS", dress, decimal("(1 − `expect`) · `ab_ratio_30` / β", OVERLAP), settings=["noise_beta"])
