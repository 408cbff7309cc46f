"""From the delivery to the clean tables."""

import json

import numpy as np

from dress_assets.extracts.cleaning.dictionaries import read_dictionaries
from dress_assets.extracts.cleaning.patients import write_patients
from dress_assets.extracts.cleaning.records import clean_records
from dress_assets.extracts.cleaning.tally import HIGH_SHARE, faulty_share, judge, tally_table
from dress_assets.extracts.parsing.index import parse_extract
from dress_assets.methods.columns import flag, text, whole
from dress_assets.pipeline.code_version import code_version
from dress_assets.pipeline.step import NOTES, Job, extract_step
from dress_assets.pipeline.steps.stored import parsed_in

_LAYOUT = ["format", "tables", "code_system", "date_order"]
_RECORD = {"patient": whole("The patient's number within the shard"), "day": whole("Days since 1800-01-01")}


def _delivery_files(job: Job) -> dict[str, object]:
    delivery = job.session.delivery
    files: dict[str, object] = {source.name: job.session.identity(source) for source, _ in delivery.claims}
    return files | {"the list of other files": [delivery.is_simulated, delivery.warnings()]}


@extract_step(
    settings=["format", "tables"],
    watches=_delivery_files,
    columns={
        "file": text("Its place in the delivery"),
        "table": text("The table that it is part of"),
        "bytes": whole("Its size"),
    },
)
def raw_extract(job: Job) -> None:
    """The delivery, as last observed: one row per file that holds a table. It is never written to."""
    delivery = job.session.delivery
    (job.out / "files.json").write_text(json.dumps(_delivery_files(job)))
    job.warnings += delivery.warnings()
    job.facts |= {
        "format": delivery.format.title,
        "simulated": delivery.is_simulated,
        "files": [[source.name, layout.name, source.size] for source, layout in delivery.claims],
    }


@extract_step(
    inputs=["raw_extract"],
    settings=_LAYOUT,
    columns={
        "key": whole("A hash of the patient"),
        "date": whole("The day, or why there is none"),
        "value": whole("The code's number"),
    },
)
def parsed_extract(job: Job) -> None:
    """The large tables as numbers, before cleaning. Each file is read once, and again only if it changes."""
    session, reader = job.session, code_version(parsed_extract.compute)
    parsed = parse_extract(
        session.delivery,
        session.store.parts,
        lambda source: session.identity(source) + reader,
        job.settings.date_order,
        session.workers,
    )
    session.store.sweep_parts(keep={entry.folder for entry in parsed.entries})
    (job.out / "index.json").write_text(parsed.to_json())
    job.files_elsewhere = parsed.seals()
    job.facts["rows"] = {entry.table: parsed.rows(entry.table) for entry in parsed.entries}


@extract_step(
    inputs=["raw_extract", "parsed_extract"],
    settings=[*_LAYOUT, "trust_code_case"],
    columns={"code": text("An event code or a product"), "description": text("Its preferred term, or its name")},
)
def dictionaries(job: Job) -> None:
    """One row per event code in the records, per term, and per product."""
    found = read_dictionaries(job.session.delivery, parsed_in(job["parsed_extract"]), job.settings.trust_code_case)
    tables = {"codes": found.vocabulary.codes, "terms": found.vocabulary.terms, "products": found.products}
    for name, table in tables.items():
        job.save(name, table)
    job.save("spellings", found.spellings)
    job.warnings += found.warnings
    job.facts |= {"system": found.vocabulary.system, "rows": {name: len(table) for name, table in tables.items()}}


@extract_step(
    inputs=["raw_extract", "parsed_extract"],
    settings=[*_LAYOUT, "first_year_days", "shards"],
    columns={
        "key": whole("A hash of the patient"),
        "start": whole("The first day of follow-up"),
        "end": whole("Its last day"),
        "accepted": flag("Whether the patient's flag and dates are valid"),
    },
    checks=["few_rows_dropped"],
)
def clean_patients(job: Job) -> None:
    """One row per patient and period of follow-up, in Parquet shards."""
    parsed = parsed_in(job["parsed_extract"])
    tally, job.warnings = write_patients(job.session.delivery, parsed, job.settings, job.out, job.session.workers)
    _account(job, "patients", tally)


_CLEANED_FROM = ["parsed_extract", "dictionaries", "clean_patients"]


@extract_step(
    inputs=_CLEANED_FROM, columns={**_RECORD, "code": whole("The event code's number")}, checks=["few_rows_dropped"]
)
def clean_medical(job: Job) -> None:
    """One row per patient, day and event code, within follow-up, in Parquet shards of whole patients."""
    _clean(job, "events")


@extract_step(
    inputs=_CLEANED_FROM, columns={**_RECORD, "code": whole("The product's number")}, checks=["few_rows_dropped"]
)
def clean_therapy(job: Job) -> None:
    """One row per patient, day and product, those outside follow-up too, in Parquet shards of whole patients."""
    _clean(job, "prescriptions")


def _clean(job: Job, table: str) -> None:
    parsed, spellings = parsed_in(job["parsed_extract"]), job["dictionaries"].table("spellings")
    _account(
        job, table, clean_records(parsed, table, spellings, job["clean_patients"].folder, job.out, job.session.workers)
    )


def _account(job: Job, table: str, tally: np.ndarray) -> None:
    job.warnings += judge(table, tally, parsed_in(job["parsed_extract"]).files_of(table))
    job.save(f"{NOTES}/cleaning", tally_table(table, tally))
    share = faulty_share(tally)
    message = (
        f"{share:.0%} of the {table} were dropped for a flag, date, patient or code. `dress check` gives the reasons."
    )
    job.check("few_rows_dropped", share <= HIGH_SHARE, message)
