"""The user's code lists, as an observed source."""

import re

from dress_assets.pipeline.context import Scope
from dress_assets.pipeline.observed.source import Observation, hashes_of, observed

_CLUTTER = re.compile(r"[.~].*|readme.*|thumbs\.db|desktop\.ini", re.IGNORECASE)


@observed(group="counts", by_drug=False)
def outcome_files(scope: Scope) -> Observation:
    """The user's own outcomes: a code list for each, in outcomes/."""
    paths = sorted(path for path in scope.study.outcomes.glob("*") if not _CLUTTER.fullmatch(path.name))
    names = {path.relative_to(scope.study.root).as_posix(): "" for path in paths}
    return Observation(paths, names | hashes_of(scope, [path for path in paths if path.is_file()]))
