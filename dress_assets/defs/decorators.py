"""`@extract_asset` and `@drug_asset`: Dagster's `@asset`, with a cache.

An argument that is named after an asset or an observed source gets its value. If it is annotated as `Stored`, it gets
the value with its notes and warnings. The argument `step` gets a `StepContext`.
"""

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import dagster as dg

from dress_assets.cache.freshness import Recipe
from dress_assets.cache.store import Stored
from dress_assets.defs.lineage import AssetLog
from dress_assets.defs.metadata import SHOWN, Shown
from dress_assets.defs.partitions import DRUGS
from dress_assets.defs.resources import RECIPES, UNLOADED, StudyResource, faults_explained
from dress_assets.methods.columns import Column
from dress_assets.pipeline.caching import CachedFunction
from dress_assets.pipeline.observed import SOURCES
from dress_assets.pipeline.session import Session
from dress_assets.source_hash import files_behind, source_hash

FUNCTIONS: dict[str, CachedFunction] = {}
"""What each asset calls, and the job for many drugs too."""


def _cached_asset(
    by_drug: bool,
    *,
    group: str,
    columns: Mapping[str, Column],
    settings: Sequence[str] = (),
    drug_settings: Sequence[str] = (),
    inputs: Sequence[str] = (),
    deps: Sequence[str] = (),
    after: Sequence[str] = (),
    checks: Mapping[str, str] | None = None,
    show: Callable[[Stored], Shown] = lambda stored: {},
    shares_a_scan: bool = False,
    before: Callable[[Session, str], list[str]] | None = None,
) -> Callable[[Callable[..., Any]], dg.AssetsDefinition]:
    """Only the `settings` and `drug_settings` that are named here can be read.

    `inputs` come as `Stored` keyword arguments, for an asset with too many to spell out. It is computed again when
    its `deps` change, and only waits for those in `after`. `checks` describes each check by name, and `show` gives
    what the UI shows. `Recipe` and `CachedFunction` explain the last two.
    """
    partitions = DRUGS if by_drug else None

    def decorate(function: Callable[..., Any]) -> dg.AssetsDefinition:
        key, parameters = function.__name__, inspect.signature(function).parameters
        arguments = [*(name for name, each in parameters.items() if each.kind != each.VAR_KEYWORD), *inputs]
        names = [name for name in arguments if name != "step"]
        sources = [name for name in names if name in SOURCES]
        code = files_behind(function).union(*(files_behind(SOURCES[name].look) for name in sources))
        RECIPES[key] = Recipe(
            key=key,
            partitioned=by_drug,
            code=source_hash(code),
            inputs=[*(name for name in names if name not in SOURCES), *deps],
            noted_inputs=[
                name for name in names if name in inputs or Stored.__name__ in str(parameters[name].annotation)
            ],
            sources=sources,
            settings=list(settings),
            partition_settings=list(drug_settings),
            shares_a_scan=shares_a_scan,
            after=list(after),
        )
        FUNCTIONS[key], SHOWN[key] = CachedFunction(function, arguments, RECIPES[key], before), show
        schema = dg.TableSchema([dg.TableColumn(name, each.type, each.meaning) for name, each in columns.items()])

        @dg.asset(
            name=key,
            description=function.__doc__,
            group_name=group,
            partitions_def=partitions,
            ins={name: dg.AssetIn(metadata={UNLOADED: True}) for name in names},
            deps=[*deps, *after],
            io_manager_key="store",
            code_version=RECIPES[key].code,
            metadata={"dagster/column_schema": schema},
            check_specs=[
                dg.AssetCheckSpec(name, asset=key, description=description, partitions_def=partitions)
                for name, description in (checks or {}).items()
            ],
        )
        def asset(context: dg.AssetExecutionContext, study: StudyResource, **given: Any) -> Iterator[Any]:
            session, slug = study.session, context.partition_key if by_drug else ""
            log = AssetLog(session, context.instance, context)
            with faults_explained(), session.account.noting_faults(key, slug):
                session.adopt(slug)
                stored = FUNCTIONS[key](session, slug, given | {name: session.stored(name, slug) for name in deps})
            log.catch_up(["", slug], sources)
            version, tags = dg.DataVersion(stored.record.version), log.tags(key, slug)
            yield dg.Output(stored, metadata=log.metadata(key, slug), data_version=version, tags=tags)
            yield from (dg.AssetCheckResult(**check) for check in log.checks(key, slug))
            log.ledger.note(key, slug, context.run.run_id)
            log.ledger.save()

        return asset

    return decorate


extract_asset = partial(_cached_asset, False)
"""An asset that all drugs share."""
drug_asset = partial(_cached_asset, True)
"""An asset with a partition for each drug."""
