"""Finding a delivery's format and the files of each table."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from dress_assets.extracts.completeness import Claims, doubts, missing_practice_files, missing_tables
from dress_assets.extracts.formats import FORMATS
from dress_assets.extracts.formats.layouts import Format
from dress_assets.extracts.sources.folders import Source, list_sources
from dress_assets.extracts.sources.table_files import PATIENT_TABLES, TableFile
from dress_assets.extracts.sources.typed_tables import duckdb_tables, is_duckdb
from dress_assets.study.errors import DressError, did_you_mean
from dress_assets.study.settings import Settings, TableSettings


@dataclass(frozen=True)
class Delivery:
    root: Path
    format: Format
    claims: Claims
    ignored: list[Source]

    def files(self, *tables: str) -> list[TableFile]:
        """Opens each, to find its header."""
        return [TableFile.open(source, layout) for source, layout in self.claims if layout.table in tables]

    def has(self, table: str) -> bool:
        return any(layout.table == table for _, layout in self.claims)

    @property
    def is_simulated(self) -> bool:
        return any(source.plain_name.name == "simulated.txt" for source in self.ignored)

    def warnings(self) -> list[str]:
        return list(doubts(self.format, self.claims, self.ignored))

    def check_whole(self) -> None:
        if missing := missing_tables(self.format, self.claims):
            raise DressError(
                f"{self.root} looks like {self.format.title}, but has no "
                + ", and no ".join(f"{layout.name} table ({layout.example})" for layout in missing)
                + f". Add the file, or give its name as files under [tables.{missing[0].name}] in dress.toml."
            )
        if lacking := missing_practice_files(self.claims):
            raise DressError(
                f"{self.root} lacks {len(lacking)} file(s) of a practice: the {', the '.join(lacking[:5])}. "
                "Add them, or remove the practice's other files."
            )


def find_delivery(root: Path, settings: Settings, leave_out: Collection[Path] = ()) -> Delivery:
    delivery = survey(root, settings, leave_out)
    delivery.check_whole()
    return delivery


def survey(root: Path, settings: Settings, leave_out: Collection[Path] = ()) -> Delivery:
    """What is there, even if tables are missing."""
    sources = [
        table
        for source in list_sources(root, leave_out)
        for table in (duckdb_tables(source) if is_duckdb(source) else [source])
    ]
    format = _choose_format(root, sources, settings)
    names = [layout.name for layout in format.layouts]
    for name in settings.tables.keys() - set(names):
        raise DressError(
            f"dress.toml: {format.title} has no table {name!r}.{did_you_mean(name, names)} "
            f"Its tables are {', '.join(names)}."
        )
    format = format.overridden(settings.tables)
    if format.name == "custom":
        format = replace(format, system=settings.code_system)
    claims = _claims(format, sources)
    claimed = {source for source, _ in claims}
    return Delivery(root, format, claims, [source for source in sources if source not in claimed])


def _choose_format(root: Path, sources: list[Source], settings: Settings) -> Format:
    if settings.format != "auto":
        return FORMATS[settings.format]
    # Only the files' names matter here; the rest of [tables] is checked against the format that is chosen.
    renamed: Mapping[str, TableSettings] = {name: TableSettings(files=t.files) for name, t in settings.tables.items()}
    if all(renamed.get(each.name, TableSettings()).files for each in FORMATS["custom"].layouts if each.needed):
        return FORMATS["custom"]
    found = {}
    for name, format in FORMATS.items():
        claims = _claims(format.overridden(renamed), sources)
        if any(layout.table in PATIENT_TABLES for _, layout in claims):
            found[name] = (len(missing_tables(format, claims)), -len(claims))
    if not found:
        raise DressError(
            f"{root} holds no THIN, CPRD GOLD or OMOP tables that we know by name. Name the folder that has all "
            "the tables, or map your files under [tables] in dress.toml (see docs/extracts.md)."
        )
    whole = [name for name, (missing, _) in found.items() if not missing]
    if len(whole) > 1:
        raise DressError(
            f"{root} holds more than one delivery ({', '.join(whole)}). "
            "Name the folder of one, or set format in dress.toml."
        )
    return FORMATS[min(found, key=lambda name: found[name])]


def _claims(format: Format, sources: list[Source]) -> Claims:
    layouts = sorted(format.layouts, key=lambda layout: not layout.globs)  # the user's word comes first
    pairs = ((s, next((each for each in layouts if each.claims(s.plain_name)), None)) for s in sources)
    return [(source, layout) for source, layout in pairs if layout]
