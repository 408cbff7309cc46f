"""From the delivery to the clean tables and the dictionaries."""

from pathlib import Path

import numpy as np
import pandas as pd

from dress_assets.cache.store import Stored
from dress_assets.defs.decorators import extract_asset
from dress_assets.defs.metadata import Shown
from dress_assets.extracts.cleaning.dictionaries import Dictionaries, read_dictionaries
from dress_assets.extracts.cleaning.odd_dates import piled_dates
from dress_assets.extracts.cleaning.patients import next_change, write_patients
from dress_assets.extracts.cleaning.records import clean_records
from dress_assets.extracts.cleaning.supply import supply_table
from dress_assets.extracts.cleaning.tally import HIGH_SHARE, describe_faults, faulty_share, judge, tally_table
from dress_assets.extracts.delivery import Delivery
from dress_assets.extracts.parsing.index import ParsedExtract, parse_extract
from dress_assets.extracts.shards import patients_in, period_of
from dress_assets.methods.columns import flag, text, whole
from dress_assets.pipeline.context import StepContext
from dress_assets.vocabulary.drugs import DrugDictionary

_RECORD = {"patient": whole("The patient's number within the shard"), "day": whole("Days since 1800-01-01")}
_CHECKS = {"few_rows_dropped": "At most a fifth of the rows are dropped for a flag, date, patient or code."}


def _rows(stored: Stored) -> Shown:
    return {"rows": stored.notes["cleaning"]}


@extract_asset(
    group="extract",
    columns={
        "file": text("Its place in the delivery"),
        "table": text("The table that it is part of"),
        "bytes": whole("Its size"),
    },
    show=lambda stored: {"files": stored.value},
)
def raw_extract(delivery: Delivery, step: StepContext) -> pd.DataFrame:
    """One row per file of the delivery that holds a table."""
    step.warnings += delivery.warnings()
    step.notes |= {"format": delivery.format.title, "simulated": delivery.is_simulated}
    step.facts |= step.notes
    files = [(source.name, layout.name, source.size) for source, layout in delivery.claims]
    return pd.DataFrame(files, columns=["file", "table", "bytes"])


@extract_asset(
    group="extract",
    deps=["raw_extract"],
    settings=["date_order", "time_zone", "shifted_dates"],
    columns={
        "key": whole("A hash of the patient"),
        "date": whole("The day, or why there is none"),
        "value": whole("The code's number"),
    },
)
def parsed_extract(delivery: Delivery, step: StepContext) -> ParsedExtract:
    """The large tables as numbers, before cleaning. Each file is read once, and again only if it changes."""
    parsed = parse_extract(
        delivery,
        step.store.parts,
        lambda source: source.identity(step.identities.of) + step.code_version,
        step.settings,
        step.workers,
    )
    step.warnings += parsed.warnings
    step.store.sweep_parts(keep={entry.folder for entry in parsed.entries})
    step.files_elsewhere = parsed.seals()
    step.facts |= {f"rows: {entry.table}": parsed.rows(entry.table) for entry in parsed.entries}
    return ParsedExtract.from_json(parsed.root, parsed.to_json())


@extract_asset(
    group="extract",
    settings=["trust_code_case"],
    columns={"code": text("An event code or a product"), "description": text("Its preferred term, or its name")},
)
def dictionaries(delivery: Delivery, parsed_extract: ParsedExtract, step: StepContext) -> Dictionaries:
    """One row per event code in the records, per term, and per product."""
    found = read_dictionaries(delivery, parsed_extract, step.settings.trust_code_case)
    step.warnings += found.warnings
    step.facts |= {"codes": len(found.vocabulary.codes), "products": len(found.products)}
    return found


@extract_asset(
    group="extract",
    settings=["classes"],
    columns={"name": text("An ingredient"), "class_name": text("Its class"), "prescriptions": whole("Its valid rows")},
    show=lambda stored: {"ingredients": len(stored.value.ingredients)},
)
def drug_dictionary(dictionaries: Dictionaries, step: StepContext) -> DrugDictionary:
    """Every product's ingredients and route, and every ingredient's class."""
    drugs = DrugDictionary.resolve(dictionaries.products)
    step.warnings += drugs.warnings_of_no_classes(step.settings.classes)
    return drugs


@extract_asset(
    group="extract",
    settings=["date_order", "first_year_days", "shards"],
    columns={
        "key": whole("A hash of the patient"),
        "start": whole("The first day of follow-up"),
        "end": whole("Its last day"),
        "accepted": flag("Whether the patient's flag and dates are valid"),
        "birth_year": whole("0 if it is not known"),
        "sex": whole("0 if it is not known, 1 for male and 2 for female"),
        "death": whole("Its day, or -1"),
        "practice": whole("The practice's number, or 0 if it is not known"),
    },
    checks=_CHECKS,
    show=_rows,
)
def clean_patients(delivery: Delivery, parsed_extract: ParsedExtract, step: StepContext) -> Path:
    """One row per patient and period of follow-up, in a folder of Parquet shards."""
    tally, step.warnings = write_patients(
        delivery, parsed_extract, step.settings, step.folder, step.workers, step.today
    )
    step.expires = next_change(delivery, parsed_extract, step.settings.date_order, step.today)
    step.notes["patients"] = patients_in(step.folder)
    return _accounted(step, parsed_extract, "patients", tally)


@extract_asset(
    group="extract", columns={**_RECORD, "code": whole("The event code's number")}, checks=_CHECKS, show=_rows
)
def clean_medical(
    parsed_extract: ParsedExtract, dictionaries: Dictionaries, clean_patients: Path, step: StepContext
) -> Path:
    """One row per patient, day and event code, in a folder of Parquet shards of whole patients."""
    cleaned = clean_records(parsed_extract, "events", dictionaries.spellings, clean_patients, step.folder, step.workers)
    folder = _accounted(step, parsed_extract, "events", cleaned.tally)
    step.notes["period"] = period_of(folder)
    return folder


@extract_asset(
    group="extract",
    columns={
        **_RECORD,
        "code": whole("The product's number"),
        "days_supply": whole("Its own days of supply, or 0 for the product's usual days"),
    },
    checks=_CHECKS,
    show=lambda stored: {**_rows(stored), "days of supply": stored.notes["supply"]},
)
def clean_therapy(
    parsed_extract: ParsedExtract, dictionaries: Dictionaries, clean_patients: Path, step: StepContext
) -> Path:
    """One row per patient, day and product, those outside follow-up too, in shards of whole patients."""
    spellings = dictionaries.spellings
    cleaned = clean_records(parsed_extract, "prescriptions", spellings, clean_patients, step.folder, step.workers)
    step.notes["supply"] = supply_table(cleaned.repeats)
    return _accounted(step, parsed_extract, "prescriptions", cleaned.tally)


def _accounted(step: StepContext, parsed: ParsedExtract, table: str, tally: np.ndarray) -> Path:
    """Note what became of every row, and return the folder of shards."""
    step.warnings += judge(table, tally, parsed.files_of(table))
    step.warnings += piled_dates(parsed, table, *(("persons", "deaths") if table == "patients" else ()))
    step.notes["cleaning"] = tally_table(table, tally)
    message = f"{describe_faults(tally, parsed.files_of(table))} `dress check` counts each reason."
    step.check("few_rows_dropped", faulty_share(tally) <= HIGH_SHARE, message)
    return step.folder
