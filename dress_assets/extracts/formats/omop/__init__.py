"""OMOP CDM 5. A row of our patient table is an observation period, so a person can have several."""

from dress_assets.extracts.formats.base import FEMALE, MALE, UNKNOWN, Format
from dress_assets.extracts.formats.omop.reader import ConceptReader
from dress_assets.extracts.layouts import PART, TEXT, Layout
from dress_assets.vocabulary.numbers import whole_number

_OTHER_TABLES = """care_site cdm_source cohort cohort_attribute cohort_definition concept_class concept_cpt4
    concept_recommended condition_era cost device_exposure domain dose_era drug_era drug_strength episode episode_event
    fact_relationship location metadata note note_nlp payer_plan_period provider relationship
    source_to_concept_map specimen visit_detail visit_occurrence vocabulary"""
_SCHEMA = r"([^/]*\.|cdm_|omop_|dbo_|public_)?"
"""What exports put before a table's name."""
_GENDER_CONCEPTS = {"8507": MALE, "8532": FEMALE} | dict.fromkeys(("8521", "8551", "8570"), UNKNOWN)
_NUMBER = {
    "number": "value_as_number?",
    "operator": "operator_concept_id?",
    "range_low": "range_low?",
    "range_high": "range_high?",
}
_SUPPLY = {
    "days_supply": "days_supply?",
    "end_date": "drug_exposure_end_date|drug_exposure_end_datetime?",
    "quantity": "quantity?",
    "daily_dose": "daily_dose?",
}


class Omop(Format):
    dictionary_reader = ConceptReader
    has_periods = True
    other_files = rf"{_SCHEMA}({'|'.join(_OTHER_TABLES.split())})(_data_table)?\b.*"

    def sex(self, written: str) -> int | None:
        return _GENDER_CONCEPTS.get(whole_number(written), super().sex(written))


def _table(table: str, name: str, needed: bool = True, /, **columns: str) -> Layout:
    ending = rf"({TEXT}|(\.\w+)?\.parquet)"
    one_file = rf"{_SCHEMA}{name}(_data_table)?{PART}({ending}|\.duckdb_table)"  # as SQL Developer names it
    folder_of_parts = rf"{name}(\.parquet|\.csv)?/([^/]*=[^/]*/)*[^/]*{ending}"
    return Layout(table, f"{one_file}|{folder_of_parts}", name, columns, needed=needed, alias=name)


def _records(table: str, name: str, date: str, concept: str, needed: bool = True, /, **more: str) -> Layout:
    return _table(table, name, needed, patient="person_id", date=f"{date}|{date}time", code=concept, **more)


OMOP = Omop(
    "omop",
    "OMOP CDM 5",
    "omop",
    (
        _table(
            "persons",
            "person",
            False,
            patient="person_id",
            born="year_of_birth?",
            sex="gender_concept_id?",
            died="death_datetime|death_date?",
            site="care_site_id?",
        ),
        _table(
            "patients",
            "observation_period",
            patient="person_id",
            registered="observation_period_start_date",
            transferred="observation_period_end_date",
        ),
        _table("deaths", "death", False, patient="person_id", died="death_date|death_datetime"),
        _records("events", "condition_occurrence", "condition_start_date", "condition_concept_id"),
        _records(
            "events",
            "observation",
            "observation_date",
            "observation_concept_id",
            False,
            value="value_as_concept_id?",
            **_NUMBER,
        ),
        _records("events", "procedure_occurrence", "procedure_date", "procedure_concept_id", False),
        _records(
            "events",
            "measurement",
            "measurement_date",
            "measurement_concept_id",
            False,
            result="value_as_concept_id?",
            **_NUMBER,
        ),
        _records(
            "prescriptions",
            "drug_exposure",
            "drug_exposure_start_date",
            "drug_concept_id",
            route="route_concept_id?",
            **_SUPPLY,
        ),
        _table(
            "concepts",
            "concept",
            code="concept_id",
            description="concept_name",
            domain="domain_id|domain?",
            vocabulary="vocabulary_id|vocabulary?",
            kind="concept_class_id|concept_class?",
            source_code="concept_code?",
        ),
        _table(
            "ancestors",
            "concept_ancestor",
            False,
            ancestor="ancestor_concept_id",
            descendant="descendant_concept_id",
            levels="min_levels_of_separation",
        ),
        _table(
            "relationships",
            "concept_relationship",
            False,
            code="concept_id_1",
            target="concept_id_2",
            relationship="relationship_id",
            invalid="invalid_reason?",
        ),
        _table("synonyms", "concept_synonym", False, code="concept_id", description="concept_synonym_name"),
    ),
)
