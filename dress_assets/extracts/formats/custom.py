"""Any other source. `dress.toml` names its files; a column is looked for under its role's name unless mapped."""

from dress_assets.extracts.formats.layouts import Format, Layout


def _table(table: str, roles: str, needed: bool = True) -> Layout:
    columns = {role.removesuffix("?"): role for role in roles.split()}
    return Layout(table, rf"{table}\.(csv|parquet|duckdb_table)", f"{table}.csv", columns, needed=needed)


CUSTOM = Format(
    "custom",
    "a custom layout",
    "read",
    (
        _table("patients", "practice? patient flag? registered transferred? died?"),
        _table("events", "practice? patient flag? date code"),
        _table("prescriptions", "practice? patient flag? date code"),
        _table("terms", "key? code description"),
        _table("products", "code name substance? atc?"),
        _table("practices", "practice quality? collected?", needed=False),
    ),
)
