"""The delivery, as an observed source."""

from dress_assets.extracts.delivery import find_delivery
from dress_assets.pipeline.context import Scope
from dress_assets.pipeline.observed.source import Observation, observed


@observed(group="extract", by_drug=False, settings=["format", "tables", "code_system", "keep_merged_practices"])
def delivery(scope: Scope) -> Observation:
    """The licensed extract, as it was delivered. It is never written to."""
    found = find_delivery(scope.extract(), scope.settings, scope.study.own_folders)
    scope.identities.look_at(path for source, _ in found.claims for path in source.known_by)
    files: dict[str, object] = {source.name: source.identity(scope.identities.of) for source, _ in found.claims}
    return Observation(found, files | {"the list of other files": [found.is_simulated, found.warnings()]})
