"""A drug's label file, as an observed source."""

from dress_assets.labels.label_file import find_label_file
from dress_assets.pipeline.context import Scope
from dress_assets.pipeline.observed.source import Observation, hashes_of, observed


@observed(group="labels", by_drug=True)
def label_file(scope: Scope) -> Observation:
    """The user's own labels for the drug, in labels/."""
    path = find_label_file(scope.study.labels, scope.slug)
    return Observation(path, hashes_of(scope, [path]))
