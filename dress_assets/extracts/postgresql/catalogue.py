"""What a server has. Its catalogue lists even what the user may not read, and looking there takes no lock."""

import re
from typing import NamedTuple

from dress_assets.extracts.postgresql.connection import Connection
from dress_assets.extracts.sources.typed_columns import quoted

_RELATIONS = """
    SELECT c.oid::int8, n.nspname::text, c.relname::text, greatest(c.reltuples, 0)::int8, pg_table_is_visible(c.oid),
        c.relkind IN ('r', 'p', 'v') AND has_table_privilege(c.oid, 'SELECT'), c.relispartition
    FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
    WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND c.relpersistence <> 't'
        AND n.nspname NOT IN ('pg_catalog', 'information_schema')
    ORDER BY 2, 3"""
_COLUMNS = """
    SELECT a.attname::text, coalesce(base.typname, t.typname)::text,
        has_column_privilege(a.attrelid, a.attnum, 'SELECT')
    FROM pg_catalog.pg_attribute a JOIN pg_catalog.pg_type t ON t.oid = a.atttypid
        LEFT JOIN pg_catalog.pg_type base ON base.oid = t.typbasetype
    WHERE a.attrelid = {oid:d} AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum"""
_NAME_IN_LIST = re.compile(r'"((?:[^"]|"")*)"|([^\s,]+)')


class Relation(NamedTuple):
    """A table or a view."""

    oid: int
    schema: str
    name: str
    rows: int
    """The server's estimate; 0 if it has none."""
    is_visible: bool
    """Whether it is what its bare name means in psql."""
    can_be_locked: bool
    is_partition: bool

    def __str__(self) -> str:
        return f"{self.schema}.{self.name}"

    @property
    def in_sql(self) -> str:
        return quoted(self.schema, self.name)


class Column(NamedTuple):
    name: str
    type: str
    may_be_read: bool


def relations(server: Connection) -> list[Relation]:
    return [Relation(*row) for row in server.fetch(_RELATIONS, "the list of tables")]


def columns(server: Connection, relation: Relation) -> list[Column]:
    return [Column(*row) for row in server.fetch(_COLUMNS.format(oid=relation.oid), str(relation))]


def search_path(server: Connection) -> list[str]:
    """As it is set. The server's own `current_schemas` leaves out, in silence, those that the user may not use."""
    [(path, user)] = server.fetch("SELECT current_setting('search_path'), current_user::text", "its settings")
    names = (exact.replace('""', '"') or bare.lower() for exact, bare in _NAME_IN_LIST.findall(path))
    return [user if name == "$user" else name for name in names]
