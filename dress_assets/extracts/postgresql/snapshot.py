"""Reading all rows of the chosen tables, as they stood at one moment. Nothing is created on the server."""

import time
from collections.abc import Callable, Generator, Sequence
from urllib.parse import quote

import pyarrow as pa

from dress_assets.extracts.postgresql.choosing import Choice
from dress_assets.extracts.postgresql.connection import LOCKED, NO_RIGHT, Connection, QueryError
from dress_assets.extracts.sources.typed_columns import quoted
from dress_assets.study.errors import DressError

_PATIENCE_MS = 30_000
_SECONDS_BETWEEN_TRIES = 0.25
_SENT_AS_THEY_ARE = ("int2", "int4", "int8", "float4", "float8")
_SETTING = "SELECT setting, source = 'client' FROM pg_catalog.pg_settings WHERE name = '{name}'"
_POLICIES_PASS_EVERY_ROW = """
    SELECT bool_or(polpermissive AND passes) AND bool_and(polpermissive OR passes) FROM (
        SELECT polpermissive, coalesce(pg_get_expr(polqual, polrelid) = 'true', false) AS passes
        FROM pg_catalog.pg_policy WHERE polrelid = {oid:d} AND polcmd IN ('r', '*') AND EXISTS (
            SELECT FROM unnest(polroles) role WHERE CASE role WHEN 0 THEN true ELSE pg_has_role(role, 'USAGE') END)
    ) policies"""


class Snapshot:
    """One read-only transaction. Every fault that can be known before a row is read is found on making it."""

    def __init__(self, server: Connection, choices: Sequence[Choice], say: Callable[[str], None]) -> None:
        self._server = server
        row_security, is_asked_for = self._setting("row_security")
        self._accepts_policies = row_security == "on" and is_asked_for
        self._begin(choices, say)
        self._under_policies = [choice for choice in choices if self._is_under_policies(choice)]
        self.warnings = self._judge_policies()

    def rows(self, choice: Choice) -> Generator[pa.RecordBatch, None, None]:
        """In whatever order the server finds them. With `row_security` off, it fails rather than hide one."""
        is_on = self._accepts_policies or choice in self._under_policies
        self._server.execute(f"SET LOCAL row_security = {is_on}", str(choice.relation))
        return self._server.stream(self._select(choice), str(choice.relation))

    def _setting(self, name: str) -> tuple[str, bool]:
        """Its value, and whether that is from `options` in the address, the service file or PGOPTIONS."""
        return self._server.fetch(_SETTING.format(name=name), "its settings")[0]

    def _as_option(self, setting: str) -> str:
        """As the user's form of address needs it written."""
        return f"options=-c{quote(setting) if self._server.name.startswith('postgresql://') else setting}"

    def _begin(self, choices: Sequence[Choice], say: Callable[[str], None]) -> None:
        """No lock is held while another is waited for, so whoever is loading the tables can finish."""
        timeout, is_asked_for = self._setting("lock_timeout")
        patience = int(timeout) if is_asked_for or int(timeout) else _PATIENCE_MS
        start, told = time.monotonic(), set()
        while locked := self._try_to_begin(choices):
            self._server.execute("ROLLBACK", locked)
            news = f"{self._server.name}: another session has locked {locked}"
            if patience and time.monotonic() - start > patience / 1000:
                raise DressError(
                    f"{news}, and has not freed it in {patience / 1000:g} s. Run again when it is not being loaded or "
                    f"altered, or wait longer with {self._as_option('lock_timeout=10min')} in the address. "
                    "The earlier results are untouched."
                )
            if locked not in told:
                told.add(locked)
                say(f"{news}. Waiting for it{f', for up to {patience / 1000:g} s' if patience else ''}.")
            time.sleep(_SECONDS_BETWEEN_TRIES)
        self._server.execute(f"SET LOCAL lock_timeout = {patience}", "the tables")

    def _try_to_begin(self, choices: Sequence[Choice]) -> str:
        """Returns the name of a table that is locked, if any is.

        TRUNCATE would show through a snapshot, which the first SELECT takes. So the tables are locked against that
        beforehand, as a SELECT locks them, where the user's rights allow.
        """
        begin = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
        for command in (begin, "SET LOCAL lock_timeout = 10", "SET LOCAL row_security = on"):
            self._server.execute(command, "the tables")
        relations = [choice.relation for choice in choices if choice.relation.can_be_locked]
        locks = [(relation, f"LOCK TABLE {relation.in_sql} IN ACCESS SHARE MODE") for relation in relations]
        for relation, command in locks + [(choice.relation, f"{self._select(choice)} LIMIT 0") for choice in choices]:
            if not self._succeeds(command, str(relation), unless=LOCKED):
                return str(relation)
        return ""

    def _is_under_policies(self, choice: Choice) -> bool:
        """The server knows, through any depth of views, whether row security applies."""
        what = str(choice.relation)
        for command in ("SAVEPOINT trial", "SET LOCAL row_security = off"):
            self._server.execute(command, what)
        is_free = self._succeeds(f"{self._select(choice)} LIMIT 0", what, unless=NO_RIGHT)
        self._server.execute("ROLLBACK TO trial", what)
        return not is_free

    def _judge_policies(self) -> list[str]:
        hidden = ", ".join(
            str(relation)
            for relation in (choice.relation for choice in self._under_policies)
            if self._server.fetch(_POLICIES_PASS_EVERY_ROW.format(oid=relation.oid), str(relation)) != [(True,)]
        )
        if hidden and not self._accepts_policies:
            raise DressError(
                f"{self._server.name}: row security may hide rows of {hidden} from this user, which would change the "
                "counts. Ask for BYPASSRLS, or for views that show every row. If the rows that you see are the whole "
                f"of your study, add {self._as_option('row_security=on')} to the address. "
                "The earlier results are untouched."
            )
        warning = f"Row security may have hidden rows of {hidden}. All counts are of the rows that this user can see."
        return [warning] if hidden else []

    def _succeeds(self, command: str, what: str, unless: str) -> bool:
        try:
            self._server.execute(command, what)
        except QueryError as fault:
            if fault.state != unless:
                raise
            return False
        return True

    def _select(self, choice: Choice) -> str:
        values = (f"{self._value(quoted(name), kind)} AS {quoted(name)}" for name, kind in choice.columns.items())
        return f"SELECT {', '.join(values)} FROM {choice.relation.in_sql}"

    def _value(self, column: str, kind: str) -> str:
        if kind in ("date", "timestamp", "timestamptz"):  # Arrow has no infinity
            return f"CASE WHEN isfinite({column}) THEN {column} WHEN {column} = 'infinity' THEN '9999-12-31' END"
        return f"{column}::{kind}" if kind in _SENT_AS_THEY_ARE else self._server.as_text(column)
