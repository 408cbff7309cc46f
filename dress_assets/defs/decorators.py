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
from dress_assets.defs.metadata import Shown, metadata_of
from dress_assets.defs.resources import DRUGS, RECIPES, UNLOADED, StudyResource, faults_explained
from dress_assets.methods.columns import Column
from dress_assets.pipeline.caching import CachedFunction
from dress_assets.pipeline.observed import SOURCES
from dress_assets.pipeline.session import Session
from dress_assets.reports.escaping import for_markdown
from dress_assets.source_hash import files_behind, source_hash


def _cached_asset(
    by_drug: bool,
    *,
    group: str,
    columns: Mapping[str, Column],
    settings: Sequence[str] = (),
    drug_settings: Sequence[str] = (),
    inputs: Sequence[str] = (),
    deps: Sequence[str] = (),
    checks: Mapping[str, str] | None = None,
    show: Callable[[Stored], Shown] = lambda stored: {},
    drugs_per_pass: Callable[[Session], int] | None = None,
    before: Callable[[Session, str], list[str]] | None = None,
) -> Callable[[Callable[..., Any]], dg.AssetsDefinition]:
    """Only the `settings` and `drug_settings` that are named here can be read.

    `inputs` come as `Stored` keyword arguments, for an asset with too many to spell out. `checks` describes each
    check by name, and `show` gives what the UI shows. `CachedFunction` explains the last two.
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
            shares_a_pass=drugs_per_pass is not None,
        )
        cached = CachedFunction(function, arguments, RECIPES[key], drugs_per_pass, before)
        schema = dg.TableSchema([dg.TableColumn(name, each.type, each.meaning) for name, each in columns.items()])

        @dg.asset(
            name=key,
            description=function.__doc__,
            group_name=group,
            partitions_def=partitions,
            ins={name: dg.AssetIn(metadata={UNLOADED: True}) for name in names},
            deps=deps,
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
            with faults_explained(session, slug):
                session.adopt(slug)
                stored = cached(session, slug, given | {name: session.stored(name, slug) for name in deps})
            metadata = metadata_of(stored, session.account.computed.get((key, slug), []), show(stored))
            yield dg.Output(stored, metadata=metadata, data_version=dg.DataVersion(stored.record.version))
            for name, fault in stored.record.checks.items():
                warn, description = dg.AssetCheckSeverity.WARN, for_markdown(fault) or None
                yield dg.AssetCheckResult(check_name=name, passed=not fault, severity=warn, description=description)

        return asset

    return decorate


extract_asset = partial(_cached_asset, False)
"""An asset that all drugs share."""
drug_asset = partial(_cached_asset, True)
"""An asset with a partition for each drug."""
