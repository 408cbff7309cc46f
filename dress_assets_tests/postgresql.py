"""A real PostgreSQL server of our own, on loopback, for tests and benchmarks."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

PASSWORD = "s3cr@t/pass:word?#"
"""Of the user `reader`, who may only select."""

_OWNER = "postgres" if hasattr(os, "geteuid") and os.geteuid() == 0 else None  # the server refuses to run as root


def program(name):
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")) or [shutil.which("initdb")]
    if not found[-1]:
        raise RuntimeError("PostgreSQL is not installed. `make test` installs it; or install the package postgresql.")
    return Path(found[-1]).with_name(name)


@dataclass(frozen=True)
class Postgres:
    port: int
    folder: Path
    database: str = "postgres"

    def address(self, password=None, options=""):
        user = "reader" if password is None else f"reader:{password}"
        return f"postgresql://{user}@127.0.0.1:{self.port}/{self.database}{options}"

    @property
    def psql(self):
        """The command, as the server's owner."""
        owner = f"postgresql://owner@127.0.0.1:{self.port}/{self.database}?client_encoding=utf8"
        return [program("psql"), "--no-psqlrc", "--quiet", "-At", "--set", "ON_ERROR_STOP=1", owner]

    def sql(self, script):
        done = subprocess.run(self.psql, input=script, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def load(self, schema, tables, types=None):
        """Make a schema of `{table: CSV text}`, with OMOP's types but for those given, which `reader` may read."""
        schema = '"' + schema.replace('"', '""') + '"'
        script = [f"CREATE SCHEMA {schema}; GRANT USAGE ON SCHEMA {schema} TO reader;"]
        for table, text in tables.items():
            names = [name.strip('"').lower() for name in text.partition("\n")[0].strip().split(",")]
            columns = ", ".join(f'"{name}" {(types or {}).get(name) or _type_of(name)}' for name in names)
            script.append(f'CREATE TABLE {schema}."{table}" ({columns});')
            script.append(f'COPY {schema}."{table}" FROM STDIN (FORMAT csv, HEADER);\n{text.rstrip()}\n\\.')
        self.sql("\n".join([*script, f"GRANT SELECT ON ALL TABLES IN SCHEMA {schema} TO reader;"]))


def _type_of(name):
    if name.endswith(("concept_id", "person_id", "_of_separation", "year_of_birth")):
        return "bigint"
    return "date" if name.endswith("_date") else "varchar"


@contextmanager
def running(scratch=None):

    def run(*command):
        subprocess.run(command, check=True, capture_output=True, user=_OWNER, cwd=name)

    with tempfile.TemporaryDirectory(dir=scratch) as name:
        if _OWNER:
            shutil.chown(name, _OWNER)
        data = Path(name, "data")
        run(program("initdb"), "--no-sync", "--no-locale", "-EUTF8", "-Atrust", "-Uowner", data)
        (data / "pg_hba.conf").write_text(
            "host all owner 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n"
        )
        request = "req -x509 -nodes -subj /CN=127.0.0.1 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1"
        run("openssl", *request.split(), "-keyout", data / "server.key", "-out", data / "server.crt")
        with socket.create_server(("127.0.0.1", 0)) as free:
            server = Postgres(free.getsockname()[1], data)
        with (data / "postgresql.conf").open("a") as settings:
            settings.write(
                f"port={server.port}\nlisten_addresses='127.0.0.1'\nunix_socket_directories=''\nssl=on\n"
                "fsync=off\nautovacuum=off\nwal_level=minimal\nmax_wal_senders=0\n"
            )
        run(program("pg_ctl"), "start", "--wait", "-D", data, "-l", data / "log")
        try:
            server.sql(f"CREATE USER reader PASSWORD '{PASSWORD}'; REVOKE ALL ON DATABASE postgres FROM PUBLIC;")
            server.sql("GRANT CONNECT ON DATABASE postgres TO reader;")
            yield server
        finally:
            run(program("pg_ctl"), "stop", "--mode=immediate", "-D", data)
