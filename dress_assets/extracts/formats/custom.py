"""Any other source. `dress.toml` names its files; a column is looked for under its role's name unless mapped."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Self

from dress_assets.extracts.formats.base import Format
from dress_assets.extracts.layouts import Layout, product_columns
from dress_assets.study.settings import Settings, TableSettings


class Custom(Format):
    patients_move = True

    def configured(self, settings: Settings) -> Self:
        return replace(super().configured(settings), system=settings.code_system)

    def is_chosen_by(self, tables: Mapping[str, TableSettings]) -> bool:
        return all(each.name in tables and tables[each.name].files for each in self.layouts if each.needed)


def _table(table: str, roles: str, needed: bool = True) -> Layout:
    columns = {role.removesuffix("?").split("|")[0]: role for role in roles.split()}
    return Layout(table, rf"{table}\.(csv|parquet|duckdb_table)", f"{table}.csv", columns, needed=needed)


CUSTOM = Custom(
    "custom",
    "a custom layout",
    "read",
    (
        _table("patients", "practice? patient flag? registered transferred? died? born|yob|year_of_birth? sex|gender?"),
        _table("events", "practice? patient flag? date code result? number|value? operator? range_low? range_high?"),
        _table(
            "prescriptions", "practice? patient flag? date code days_supply|duration? end_date? quantity? daily_dose?"
        ),
        _table("terms", "key? code description"),
        replace(_table("products", ""), columns=product_columns(code="code", name="name")),
        _table("practices", "practice quality? collected?", needed=False),
    ),
)
