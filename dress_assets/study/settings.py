"""Everything that `dress.toml` can hold. The settings page of the manual is made from these models."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

SMALL_COHORT = 1000
"""Below this, an effect of 1 in 1,000 is not expected even once."""


def _as_texts(value: Any) -> Any:
    """One value stands for a list of one, and a code may be written as a whole number."""
    items = value if isinstance(value, list) else [value]
    return [str(item) if type(item) is int else item for item in items]


Texts = Annotated[list[str], BeforeValidator(_as_texts)]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)


class DrugSettings(_Section):
    name: str = Field(default="", description="The ingredient's name, where it differs from the section's.")
    netdoctor_url: Texts = Field(default=[], description="The address of its netdoctor page, or a list of them.")
    leaflet_url: Texts = Field(default=[], description="The address of another leaflet, or a list of them.")
    routes: Texts = Field(
        default=[], description="The routes that count, or `all`. By default the systemic ones, if the drug has any."
    )
    products: Texts = Field(default=[], description="Product codes that make the drug, in place of matching its name.")
    add_products: Texts = Field(default=[], description="Product codes to add.")
    exclude_products: Texts = Field(default=[], description="Product codes to leave out.")


class TableSettings(_Section):
    files: Texts = Field(default=[], description="Patterns for the table's files, such as `visits_*.csv`.")
    columns: dict[str, str] = Field(default={}, description='The name of each column, such as `{ date = "seen_on" }`.')
    widths: dict[str, Annotated[int, Field(ge=1, le=10_000)]] = Field(
        default={}, description="For fixed-width text: every field with its width, in order."
    )
    keep: Texts = Field(default=[], description="The values of the `flag` column that mark a valid row.")


class Settings(_Section):
    extract: str = Field(default="", description="A folder, a zip, a DuckDB file or a `postgresql://` address.")
    cdm_schema: str = Field(default="", description="PostgreSQL: the schema of the OMOP tables.")
    vocabulary_schema: str = Field(default="", description="PostgreSQL: the vocabulary's schema, if it is another.")
    format: str = Field(default="auto", description="The delivery's format.")
    code_system: Literal["read", "plain"] = Field(
        default="read", description="For the `custom` format: Read codes, or others whose first characters form a tree."
    )
    date_order: Literal["auto", "day_first", "month_first"] = Field(
        default="auto", description="How to read 01/02/2010. `auto` settles it from the whole column."
    )
    time_zone: str = Field(default="", description="The zone of the practices, for times that are written in another.")
    shifted_dates: bool = Field(
        default=False, description="The dates were moved into the future to hide identities, as in MIMIC."
    )
    keep_merged_practices: bool = Field(
        default=False, description="Aurum: keep practices that were merged into others."
    )
    trust_code_case: bool = Field(default=False, description="Accept Read codes that seem to have lost their case.")

    first_year_days: int = Field(default=365, ge=0, le=36_500, description="Days from registration to follow-up.")
    risk_window_days: int = Field(default=30, ge=1, le=365, description="The days counted after, and before, day 0.")
    late_window_days: int = Field(default=180, ge=1, le=365, description="The last day on which a late effect counts.")
    least_lookback_days: int = Field(
        default=0, ge=0, le=36_500, description="Follow-up that a prescription needs before it, to be usable."
    )
    seed: int = Field(default=0, ge=0, lt=2**63, description="Places the windows of MUTARA's controls.")

    irrelevant: Texts | None = Field(
        default=None, description="Branches that replace the built-in irrelevant ones. `!` marks an exception."
    )
    matching: Literal["words", "substring"] = Field(
        default="words", description="How phrases match terms. `substring` is the paper's way."
    )
    side_effect_ratio: float = Field(default=1.5, ge=0, description="The least `ab_ratio_30` of a matched side effect.")
    indication_ratio: float = Field(
        default=1.0, ge=0, description="A matched indication's `ab_ratio_30` is below this."
    )
    mapping: Literal["whitened", "printed"] = Field(
        default="whitened", description="The map into the learned space. `printed` is the paper's formula."
    )
    noise_beta: float = Field(default=3.0, gt=0, description="β: divides the DRESS score in the noise cluster.")
    method: str = Field(default="dress_plus", description="The method that gives `rank`.")
    signals: int = Field(default=100, ge=1, description="How many of the top codes are signals.")
    lead_probability: float = Field(default=0.5, ge=0, le=1, description="The cut-off for leads that are worth a look.")

    scrape_cron: str = Field(default="0 3 * * 1", description="When `dress ui` fetches the addresses again, in UTC.")
    request_timeout_seconds: float = Field(default=20.0, gt=0, description="How long to wait for a page.")
    request_delay_seconds: float = Field(default=2.0, ge=0, description="The pause between requests.")
    request_retries: int = Field(default=3, ge=0, le=10, description="How often to repeat a failed request.")

    shards: int = Field(default=0, ge=0, le=9999, description="Shards per clean table. 0 gives one per 4 million rows.")
    threads: int = Field(default=0, ge=0, le=1024, description="Local threads. 0 gives one per core, and at most 8.")
    dask_scheduler: str = Field(default="", description="The address of a Dask scheduler, to use in place of threads.")

    classes: dict[str, Texts] = Field(default={}, description="Classes of your own: for each name, its ingredients.")
    drugs: dict[str, DrugSettings] = {}
    tables: dict[str, TableSettings] = {}
