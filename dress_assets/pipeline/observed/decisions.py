"""A drug's decisions, as an observed source."""

from dress_assets.pipeline.context import Scope
from dress_assets.pipeline.observed.source import Observation, observed
from dress_assets.review.decisions import DecisionLog, read_decisions

DECISIONS = "a decision"
"""As the reasons for a run name them."""


@observed(group="results", by_drug=True)
def decisions(scope: Scope) -> Observation:
    """The drug's rows of decisions.csv. A decision on another drug changes nothing here."""
    log = read_decisions(scope.study)
    own = DecisionLog(log.of(scope.slug), log.warnings)
    return Observation(own, {DECISIONS: own} if any(own) else {})
