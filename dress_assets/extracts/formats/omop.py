"""OMOP CDM 5. A row of our patient table is an observation period, so a person can have several."""

from dress_assets.extracts.formats.layouts import PART, TEXT, Format, Layout

OTHER_TABLES = ("concept_class", "concept_recommended", "concept_relationship", "concept_synonym")
"""Tables that we do not read, though their names begin like one that we do."""


def _table(table: str, name: str, columns: dict[str, str], needed: bool = True) -> Layout:
    ending = rf"({TEXT}|(\.\w+)?\.parquet)"
    one_file = rf"([^/]*\.|cdm_|omop_)?{name}{PART}({ending}|\.duckdb_table)"
    folder_of_parts = rf"{name}(\.parquet)?/([^/]*=[^/]*/)*[^/]*{ending}"
    return Layout(table, f"{one_file}|{folder_of_parts}", name, columns, needed=needed, alias=name)


def _records(table: str, name: str, date: str, concept: str, needed: bool = True) -> Layout:
    return _table(table, name, {"patient": "person_id", "date": date, "code": concept}, needed)


OMOP = Format(
    "omop",
    "OMOP CDM 5",
    "omop",
    (
        _table("persons", "person", {"patient": "person_id"}, needed=False),
        _table(
            "patients",
            "observation_period",
            {
                "patient": "person_id",
                "registered": "observation_period_start_date",
                "transferred": "observation_period_end_date",
            },
        ),
        _records("events", "condition_occurrence", "condition_start_date", "condition_concept_id"),
        _records("events", "observation", "observation_date", "observation_concept_id", needed=False),
        _records("events", "procedure_occurrence", "procedure_date", "procedure_concept_id", needed=False),
        _records("prescriptions", "drug_exposure", "drug_exposure_start_date", "drug_concept_id"),
        _table(
            "concepts",
            "concept",
            {
                "code": "concept_id",
                "description": "concept_name",
                "domain": "domain_id?",
                "vocabulary": "vocabulary_id?",
                "kind": "concept_class_id?",
                "source_code": "concept_code?",
            },
        ),
        _table(
            "ancestors",
            "concept_ancestor",
            {
                "ancestor": "ancestor_concept_id",
                "descendant": "descendant_concept_id",
                "levels": "min_levels_of_separation",
            },
            needed=False,
        ),
    ),
)
