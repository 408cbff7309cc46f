"""The steps as Dagster assets, and the two jobs that run them."""

import os
from collections.abc import Iterator
from functools import cache
from typing import Any

import dagster as dg

from dress_assets.pipeline.builder import Builder, Built, building
from dress_assets.pipeline.code_version import code_version
from dress_assets.pipeline.metadata import metadata_of
from dress_assets.pipeline.session import Fetching
from dress_assets.pipeline.step import Step
from dress_assets.pipeline.steps import STEPS
from dress_assets.pipeline.store import Artefact
from dress_assets.reports.escaping import for_markdown, for_terminal
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study

DRUGS = dg.DynamicPartitionsDefinition(name="drug")
FETCHING_TAG = "dress/fetching"
OFFLINE_VARIABLE = "DRESS_OFFLINE"

_CHECKS = {
    "few_rows_dropped": "At most a fifth of the rows are dropped for a flag, date, patient or code.",
    "cohort_is_large_enough": "The cohort has at least 1,000 patients.",
    "enough_seeds": "Each of the three labels has at least three codes.",
    "solver_converged": "The learned metric is proven to be within 1% of the optimum.",
}


def builder_resource(study: Study) -> dg.ResourceDefinition:
    """A run's builder. It holds the study's lock, so runs take turns and only one ever makes requests."""

    @dg.resource(description="Brings artefacts up to date in the study's store.")
    def builder(context: dg.InitResourceContext) -> Iterator[Builder]:
        assert context.run and context.log
        log = context.log

        def progress(work: str, done: int, total: int) -> None:
            if done in (0, total // 2) and total > 10:
                log.info(f"{work}: {done} of {total}")

        with building(study, _fetching(context.run), progress, log.info) as built:
            yield built

    return builder


def _fetching(run: dg.DagsterRun) -> Fetching:
    if os.environ.get(OFFLINE_VARIABLE):
        return "never"
    is_asked_for = not run.asset_selection or dg.AssetKey("netdoctor_scrape") in run.asset_selection
    return "all" if is_asked_for and run.tags.get(FETCHING_TAG) != "new" else "new"


def as_asset(step: Step) -> dg.AssetsDefinition:
    partitions = DRUGS if step.by_drug else None
    columns = [dg.TableColumn(name, *column) for name, column in step.columns.items()]

    @dg.asset(
        name=step.key,
        description=step.compute.__doc__,
        deps=_nearest_inputs(step),
        partitions_def=partitions,
        group_name="dress",
        code_version=code_version(step.compute),
        metadata={"dagster/column_schema": dg.TableSchema(columns), "reads": ", ".join(step.inputs) or "files"},
        check_specs=[
            dg.AssetCheckSpec(name, asset=step.key, description=_CHECKS[name], partitions_def=partitions)
            for name in step.checks
        ],
        required_resource_keys={"builder"},
    )
    def asset(context: dg.AssetExecutionContext) -> dg.MaterializeResult:
        return _materialise(step, context)

    return asset


def _nearest_inputs(step: Step) -> list[str]:
    """Without those that another input is made from: the lineage is the same, and the graph can be read."""
    implied = {key for name in step.inputs for key in _ancestors(name)}
    return [key for key in step.inputs if key not in implied]


@cache
def _ancestors(key: str) -> frozenset[str]:
    return frozenset(STEPS[key].inputs).union(*map(_ancestors, STEPS[key].inputs))


def _materialise(step: Step, context: dg.AssetExecutionContext) -> dg.MaterializeResult:
    builder: Builder = context.resources.builder
    drug, known = context.partition_key if step.by_drug else "", set(builder.built)
    try:
        if drug and drug not in builder.session.settings.drugs:  # a partition that was added in the UI
            builder.adopt(drug)
        artefact = builder.get(step.key, drug)
    except DressError as fault:
        raise dg.Failure(for_terminal(str(fault)), allow_retries=False) from None
    finally:
        for (key, partition), built in builder.built.items():
            if built.reasons and key != step.key and (key, partition) not in known:
                _log_on_the_way(context, key, partition or None, built)
    return dg.MaterializeResult(
        metadata=metadata_of(step.key, builder.built[step.key, drug]),
        data_version=dg.DataVersion(artefact.record.version),
        check_results=[dg.AssetCheckResult(**check) for check in _checks(artefact)],
    )


def _log_on_the_way(context: dg.AssetExecutionContext, key: str, drug: str | None, built: Built) -> None:
    """An input that had to be brought up to date has no step of its own in this run."""
    tags = {"dagster/data_version": built.artefact.record.version}
    context.log_event(dg.AssetMaterialization(key, partition=drug, metadata=metadata_of(key, built), tags=tags))
    for check in _checks(built.artefact):
        context.instance.report_runless_asset_event(dg.AssetCheckEvaluation(dg.AssetKey(key), partition=drug, **check))


def _checks(artefact: Artefact) -> list[dict[str, Any]]:
    warn = dg.AssetCheckSeverity.WARN
    return [
        {"check_name": name, "passed": not fault, "severity": warn, "description": for_markdown(fault) or None}
        for name, fault in artefact.facts.get("checks", {}).items()
    ]


def _job(name: str, by_drug: bool, description: str):  # type: ignore[no-untyped-def]  # Dagster keeps the type private
    keys = [key for key, step in STEPS.items() if step.by_drug == by_drug]
    return dg.define_asset_job(name, dg.AssetSelection.assets(*keys), description=description)


EXTRACT_JOB = _job("read_extract", False, "Reads, cleans and counts what all drugs share.")
DRUG_JOB = _job("find_signals", True, "Brings one drug's signals and report up to date.")
