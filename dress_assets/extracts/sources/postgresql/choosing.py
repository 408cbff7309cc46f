"""Which of a server's tables and columns are to be read."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from dress_assets.extracts.formats.layouts import PATIENT_TABLES, Layout
from dress_assets.extracts.sources.files import plain_name
from dress_assets.extracts.sources.postgresql.server import Relation, Server
from dress_assets.extracts.sources.table_files import columns_for
from dress_assets.extracts.sources.typed_columns import header_of, spellings
from dress_assets.study.errors import DressError, did_you_mean


class Choice(NamedTuple):
    relation: Relation
    known_as: str
    header: list[str]
    columns: dict[str, str]
    """The needed ones, each with its type."""


def choose_tables(server: Server, layouts: Sequence[Layout], cdm_schema: str, vocabulary_schema: str) -> list[Choice]:
    """Every fault that can be known before a row is read is found here."""
    relations = server.relations()
    schemas = sorted({relation.schema for relation in relations})
    if cdm_schema:
        cdm = _schema(server, "cdm_schema", cdm_schema, schemas)
    else:
        cdm = _only_schema(server, relations, next(layout for layout in layouts if layout.table == "patients"))
    vocabulary = _schema(server, "vocabulary_schema", vocabulary_schema, schemas) if vocabulary_schema else cdm
    choices = []
    for layout in layouts:
        setting, schema = ("cdm", cdm) if layout.table in PATIENT_TABLES else ("vocabulary", vocabulary)
        found = [relation for relation in _claimed(layout, relations) if relation.schema == schema]
        if not found and layout.needed:
            others = [relation.schema for relation in _claimed(layout, relations)]
            raise DressError(
                f"{server.name}: the schema {schema!r} has no table {layout.example}. Set {setting}_schema in "
                f"dress.toml to the one that has it{f', such as {others[0]!r}' if others else ''}."
            )
        if len(found) > 1 and not layout.globs:
            raise DressError(f"{server.name} has both {found[0]} and {found[1]}. Ask for one of them to be renamed.")
        choices += [_choice(server, relation, layout) for relation in found]
    return choices


def _claimed(layout: Layout, relations: Sequence[Relation]) -> Iterator[Relation]:
    """Only the very name will do: on a server, `drug_exposure_2019` is more often a backup than a part."""
    for relation in relations:
        if layout.claims(plain_name(relation.name)) if layout.globs else relation.name.lower() == layout.name:
            yield relation


def _schema(server: Server, setting: str, name: str, schemas: Collection[str]) -> str:
    alike = [name] if name in schemas else [schema for schema in schemas if schema.lower() == name.lower()]
    if len(alike) != 1:
        raise DressError(
            f"{server.name} has no schema {name!r} with tables in it.{did_you_mean(name, schemas, 3)} "
            f"Correct {setting} in dress.toml."
        )
    return alike[0]


def _only_schema(server: Server, relations: Sequence[Relation], periods: Layout) -> str:
    found = list(_claimed(periods, relations))
    schemas = sorted({each.schema for each in found if each.is_on_search_path} or {each.schema for each in found})
    if not schemas:
        raise DressError(f"{server.name} has no table {periods.example}, so it holds no OMOP tables. Check its name.")
    if len(schemas) > 1:
        raise DressError(
            f"{server.name} has OMOP tables in the schemas {', '.join(map(repr, schemas[:10]))}. "
            "Name one as cdm_schema in dress.toml."
        )
    return schemas[0]


def _choice(server: Server, relation: Relation, layout: Layout) -> Choice:
    types = server.columns(relation)
    needed = spellings(str(relation), list(types), columns_for(layout, str(relation), header_of(types)))
    columns = {name: types[name] for name in sorted(needed.values())}
    server.check_right(relation, columns)
    return Choice(relation, relation.name if layout.globs else f"{relation.name}.parquet", list(types), columns)
