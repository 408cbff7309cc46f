"""Until `delivery` leaves DuckDB to `finding.list_sources`."""

from dress_assets.extracts.sources.source import Source


def is_duckdb(source: Source) -> bool:
    return False


def duckdb_tables(source: Source) -> list[Source]:
    return [source]
