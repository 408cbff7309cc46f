"""What is asked of a server, and what a copy lacks if an earlier release asked for less."""

from collections.abc import Mapping

from dress_assets.extracts.formats.omop import OMOP
from dress_assets.extracts.layouts import Layout
from dress_assets.files import hash_value
from dress_assets.study.settings import Settings

Asked = Mapping[str, Mapping[str, str]]
"""The columns of each of OMOP's layouts, by role, before the user's changes."""


def _records(date: str, code: str) -> dict[str, str]:
    return {"patient": "person_id", "date": f"{date}|{date}time", "code": code}


FIRST_ASKED: Asked = {
    "person": {"patient": "person_id", "born": "year_of_birth?", "sex": "gender_concept_id?"},
    "observation_period": {
        "patient": "person_id",
        "registered": "observation_period_start_date",
        "transferred": "observation_period_end_date",
    },
    "death": {"patient": "person_id", "died": "death_date|death_datetime"},
    "condition_occurrence": _records("condition_start_date", "condition_concept_id"),
    "observation": _records("observation_date", "observation_concept_id") | {"value": "value_as_concept_id?"},
    "procedure_occurrence": _records("procedure_date", "procedure_concept_id"),
    "measurement": _records("measurement_date", "measurement_concept_id"),
    "drug_exposure": _records("drug_exposure_start_date", "drug_concept_id"),
    "concept": {
        "code": "concept_id",
        "description": "concept_name",
        "domain": "domain_id?",
        "vocabulary": "vocabulary_id?",
        "kind": "concept_class_id?",
        "source_code": "concept_code?",
    },
    "concept_ancestor": {
        "ancestor": "ancestor_concept_id",
        "descendant": "descendant_concept_id",
        "levels": "min_levels_of_separation",
    },
    "concept_relationship": {
        "code": "concept_id_1",
        "target": "concept_id_2",
        "relationship": "relationship_id",
        "invalid": "invalid_reason?",
    },
    "concept_synonym": {"code": "concept_id", "description": "concept_synonym_name"},
}
"""Of a copy whose record does not say. This is part of that record's format, so it never changes."""


def wanted_layouts(settings: Settings) -> list[Layout]:
    tables = settings.tables
    return [each.overridden(tables[each.name]) if each.name in tables else each for each in OMOP.layouts]


def now_asked() -> Asked:
    return {layout.name: dict(layout.columns) for layout in wanted_layouts(Settings())}


def request_of(public_address: str, settings: Settings, asked: Asked) -> str:
    """A hash of the address, the schemas, and the tables and columns with the user's changes."""
    tables = []
    for name in dict.fromkeys([*asked, *sorted(settings.tables)]):
        user = settings.tables.get(name)
        own = {role: column.strip().lower() for role, column in user.columns.items()} if user else {}
        tables.append((name, user.files if user else [], {**asked.get(name, {}), **own}))
    return hash_value([public_address, settings.cdm_schema, settings.vocabulary_schema, tables])


def not_asked(asked: Asked) -> dict[str, list[str]]:
    """For each layout, the names of columns that are asked for now and were not then."""
    then, now = (
        {name: {each for text in roles.values() for each in text.rstrip("?").split("|")} for name, roles in of.items()}
        for of in (asked, now_asked())
    )
    return {name: sorted(new) for name in now if (new := now[name] - then.get(name, set()))}
