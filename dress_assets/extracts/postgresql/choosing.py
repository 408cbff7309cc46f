"""Which of a server's tables and columns are to be read. Whatever is passed over, and may be meant, is named."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from dress_assets.extracts.layouts import NUMBER_ROLES, PATIENT_TABLES, Layout, is_of_use
from dress_assets.extracts.postgresql import catalogue
from dress_assets.extracts.postgresql.catalogue import Relation
from dress_assets.extracts.postgresql.connection import Connection
from dress_assets.extracts.sources.table_files import columns_for
from dress_assets.extracts.sources.typed_columns import header_of, spellings
from dress_assets.extracts.unpacking import plain_name
from dress_assets.study.errors import DressError, did_you_mean

_MOST_NAMED = 10


class Choice(NamedTuple):
    relation: Relation
    known_as: str
    header: list[str]
    columns: dict[str, str]
    """The needed ones, each with its type. Those that may hold fractions are read as text, which keeps them exact."""


class _Home(NamedTuple):
    """Where the patients' tables are, or the vocabulary's."""

    schema: str
    setting: str
    is_named: bool
    rivals: set[str]
    """The schemas that hold another such set of tables."""


def choose_tables(
    server: Connection, layouts: Sequence[Layout], cdm_schema: str, vocabulary_schema: str
) -> tuple[list[Choice], list[str]]:
    """Also returns warnings."""
    chooser = _Chooser(server)
    first = {layout.table: layout for layout in layouts}
    cdm = chooser.cdm(cdm_schema, first["patients"])
    vocabulary = chooser.vocabulary(vocabulary_schema, first["concepts"], cdm)
    choices = [
        chooser.choice(relation, layout)
        for layout in layouts
        for relation in chooser.tables(layout, cdm if layout.table in PATIENT_TABLES else vocabulary)
    ]
    return choices, chooser.warnings


class _Chooser:
    def __init__(self, server: Connection) -> None:
        self.server, self.relations, self.path = server, catalogue.relations(server), catalogue.search_path(server)
        self.warnings: list[str] = []

    def cdm(self, name: str, periods: Layout) -> _Home:
        found = self._claimed(periods)
        rivals = {each.schema for each in found}
        if name:
            return _Home(self._schema("cdm_schema", name), "cdm_schema", True, rivals)
        visible = {each.schema for each in found if each.is_visible}
        schemas = sorted(visible or {each.schema for each in found if not each.is_partition} or rivals)
        if not schemas:
            raise DressError(
                f"{self.server.name} has no table {periods.example}, so it holds no OMOP tables. Check its name."
            )
        if len(schemas) > 1:
            raise DressError(
                f"{self.server.name} has OMOP tables in the schemas {', '.join(map(repr, schemas[:_MOST_NAMED]))}. "
                "Name one as cdm_schema in dress.toml."
            )
        return _Home(schemas[0], "cdm_schema", False, rivals)

    def vocabulary(self, name: str, concepts: Layout, cdm: _Home) -> _Home:
        rivals = {each.schema for each in self._claimed(concepts)}
        if name:
            return _Home(self._schema("vocabulary_schema", name), "vocabulary_schema", True, rivals)
        schema = next((schema for schema in (cdm.schema, *self.path) if schema in rivals), cdm.schema)
        return _Home(schema, "vocabulary_schema", False, rivals)

    def tables(self, layout: Layout, home: _Home) -> list[Relation]:
        """From its home; or else, unless the user has named that, from the search path. Two sets are never mixed."""
        claimed = self._claimed(layout)
        holders = {each.schema for each in claimed}
        strays = holders - home.rivals - {home.schema}
        on_path = [] if home.is_named else [schema for schema in self.path if schema in holders]
        schema = home.schema if home.schema in holders else next((s for s in on_path if s in strays), home.schema)
        found = [each for each in claimed if each.schema == schema]
        if not found and layout.needed:
            raise DressError(
                f"{self.server.name}: the schema {schema!r} has no table {layout.example}. Set {home.setting} in "
                f"dress.toml to the one that has it{f', such as {min(holders)!r}' if holders else ''}."
            )
        if len(found) > 1 and not layout.globs:
            raise DressError(
                f"{self.server.name} has both {found[0]} and {found[1]}. Ask for one of them to be renamed."
            )
        if schema != home.schema:
            self.warnings.append(
                f"The schema {home.schema!r} has no table {layout.example}, so {found[0]} was read, which is on the "
                f"search path. If that is not meant, set {home.setting} in dress.toml."
            )
        elif found and layout.table in PATIENT_TABLES and on_path and on_path[0] != schema:
            self.warnings.append(
                f"{found[0]} was read, but psql would first find the one in the schema {on_path[0]!r}. "
                f"Set {home.setting} in dress.toml to say which is meant."
            )
        elif not found and (others := [each for each in claimed if each.schema in {*strays, *on_path}]):
            self.warnings.append(
                f"The schema {schema!r} has no table {layout.example}, and {_listed(others)} was not read. If that "
                f"belongs with these tables, the counts are wrong without it: ask for a view of it in {schema!r}, or "
                f"put both schemas on the search path and leave {home.setting} out of dress.toml."
            )
        elif not found and (alike := [each for each in self.relations if _is_alike(each, schema, layout)]):
            self.warnings.append(
                f"The schema {schema!r} has no table {layout.example}, and {_listed(alike)} was not read. "
                f"If that is the one, give its name as files under [tables.{layout.name}] in dress.toml."
            )
        return found

    def choice(self, relation: Relation, layout: Layout) -> Choice:
        """An optional column that the user may not read is left out. Any other fails when it is selected."""
        columns = {column.name: column for column in catalogue.columns(self.server, relation)}
        found = spellings(str(relation), list(columns), columns_for(layout, str(relation), header_of(columns)))
        needed = {role: name for role, name in found.items() if is_of_use(role, found)}
        barred = {name for role, name in needed.items() if layout.is_optional(role) and not columns[name].may_be_read}
        if barred:
            self.warnings.append(
                f"This user may not read {', '.join(sorted(barred))} in {relation}, which was read without them. "
                "That can change the counts: ask for SELECT on them, and run `dress run --reread`."
            )
        types = {name: columns[name].type for name in sorted({*needed.values()} - barred)}
        fractions = {name: "text" for role, name in needed.items() if role in NUMBER_ROLES and name in types}
        return Choice(
            relation,
            relation.name if layout.globs else f"{relation.name}.parquet",
            [name for name in columns if name not in barred],
            types | fractions,
        )

    def _claimed(self, layout: Layout) -> list[Relation]:
        """Only the very name will do: on a server, `drug_exposure_2019` is more often a backup than a part."""
        if layout.globs:
            return [each for each in self.relations if not each.is_partition and layout.claims(plain_name(each.name))]
        return [each for each in self.relations if each.name.lower() == layout.name]

    def _schema(self, setting: str, name: str) -> str:
        schemas = sorted({relation.schema for relation in self.relations})
        alike = [name] if name in schemas else [schema for schema in schemas if schema.lower() == name.lower()]
        if len(alike) != 1:
            raise DressError(
                f"{self.server.name} has no schema {name!r} with tables in it.{did_you_mean(name, schemas, 3)} "
                f"Correct {setting} in dress.toml."
            )
        return alike[0]


def _is_alike(relation: Relation, schema: str, layout: Layout) -> bool:
    """A plural, or a name that would do for the table's file, such as `cdm_death` or `death_2019`."""
    return relation.schema == schema and layout.claims(plain_name(f"{relation.name.lower().removesuffix('s')}.csv"))


def _listed(relations: Collection[Relation]) -> str:
    return " or ".join(list(map(str, relations))[:_MOST_NAMED])
