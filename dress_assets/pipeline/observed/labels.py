"""A drug's label file, as an observed source."""

from dress_assets.labels.finding import find_label_file, unread_files
from dress_assets.pipeline.context import Scope
from dress_assets.pipeline.observed.source import Observation, hashes_of, observed


@observed(group="labels", by_drug=True)
def label_file(scope: Scope) -> Observation:
    """The user's own labels for the drug, in labels/."""
    path = find_label_file(scope.study.labels, scope.slug)
    near = files_passed_over(scope)
    return Observation(path, hashes_of(scope, [path]) | ({"the files in labels/": near} if near else {}))


def files_passed_over(scope: Scope) -> list[str]:
    """Warnings about files with nearly the drug's name. The study's other drugs are read only if there are some."""
    folder = scope.study.labels
    return unread_files(folder, scope.slug) and unread_files(folder, scope.slug, scope.study.settings().drugs)
