"""Finding a delivery's format and the files of each table."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from dress_assets.extracts.completeness import Claims, doubts, missing_practice_files, missing_tables
from dress_assets.extracts.finding import list_sources
from dress_assets.extracts.formats import known_formats
from dress_assets.extracts.formats.base import Format
from dress_assets.extracts.layouts import PATIENT_TABLES, TEXT, Layout
from dress_assets.extracts.sources.source import Source
from dress_assets.extracts.sources.table_files import TableFile
from dress_assets.extracts.unread import advice, lookalikes
from dress_assets.study.errors import DressError, did_you_mean
from dress_assets.study.settings import Settings, TableSettings

_ANY_ENDING = re.compile(rf"({TEXT}|\.(dat|dsv|rpt|lst)|(\.snappy)?\.parquet)+$")
"""Also those that SQL Developer, Management Studio and SQL*Plus give, and `.csv.txt`."""


@dataclass(frozen=True)
class Delivery:
    root: Path
    format: Format
    claims: Claims
    ignored: list[Source]
    unused_settings: tuple[str, ...] = ()
    """Warnings about settings that this format has no use for."""

    def files(self, *tables: str) -> list[TableFile]:
        """Opens each, to find its header."""
        return [TableFile.open(source, layout) for source, layout in self.claims if layout.table in tables]

    def has(self, table: str) -> bool:
        return any(layout.table == table for _, layout in self.claims)

    @property
    def is_simulated(self) -> bool:
        return any(source.plain_name.name == "simulated.txt" for source in self.ignored)

    def warnings(self) -> list[str]:
        of_sources = dict.fromkeys(warning for source, _ in self.claims for warning in source.warnings)
        return [*self.unused_settings, *of_sources, *doubts(self.format, self.claims, self.ignored)]

    def check_whole(self) -> None:
        if missing := missing_tables(self.format, self.claims):
            near = [source for source, layout in lookalikes(self.format, self.ignored) if layout in missing]
            lacks_both = {"terms", "products"} <= {layout.table for layout in missing}
            raise DressError(
                f"{self.root} looks like {self.format.title}, but has no "
                + ", and no ".join(f"{layout.name} table ({layout.example})" for layout in missing)
                + (". Its dictionaries are missing" if lacks_both else "")
                + f". Add the file, or give its name as files under [tables.{missing[0].name}] in dress.toml."
                + advice(near)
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
    sources = list_sources(root, leave_out)
    format = _choose_format(root, sources, settings).configured(settings)
    claims = _with_other_endings(format, sources, _claims(format, sources))
    claimed = {source for source, _ in claims}
    unused = f"dress.toml: code_system is not used, since {format.title} has its own. Remove it."
    is_unused = settings.code_system not in (format.system, Settings.model_fields["code_system"].default)
    return Delivery(root, format, claims, [each for each in sources if each not in claimed], (unused,) * is_unused)


def _choose_format(root: Path, sources: list[Source], settings: Settings) -> Format:
    formats = known_formats()
    if settings.format != "auto":
        return _named(settings.format)
    for format in formats.values():
        if format.is_chosen_by(settings.tables):
            return format
    # Only the files' names matter here; the rest of [tables] is checked against the format that is chosen.
    renamed = {name: TableSettings(files=table.files) for name, table in settings.tables.items()}
    named = {name: format.with_tables(renamed) for name, format in formats.items()}
    found = {name: _claims(format, sources) for name, format in named.items()}
    if all(missing_tables(formats[name], claims) or not claims for name, claims in found.items()):
        found = {name: _with_other_endings(named[name], sources, claims) for name, claims in found.items()}
    found = {name: claims for name, claims in found.items() if any(t.table in PATIENT_TABLES for _, t in claims)}
    if not found:
        near = [source for format in formats.values() for source, _ in lookalikes(format, sources)]
        raise DressError(
            f"{root} holds no tables that we know by name, of any format ({', '.join(formats)}). Name the folder that "
            f"has all the tables, or map your files under [tables] in dress.toml (see docs/extracts.md).{advice(near)}"
        )
    missing = {name: len(missing_tables(formats[name], claims)) for name, claims in found.items()}
    whole = [name for name in found if not missing[name]]
    if len(whole) > 1:
        raise DressError(
            f"{root} holds more than one delivery ({', '.join(whole)}). "
            "Name the folder of one, or set format in dress.toml."
        )
    if whole:
        return formats[whole[0]]
    # Formats can name their files alike, so of a part of a delivery the columns must tell.
    return formats[min(found, key=lambda name: (-_tables_that_fit(found[name]), missing[name], -len(found[name])))]


def _named(name: str) -> Format:
    formats = known_formats()
    if name not in formats:
        containing = [each for each in formats if each.split("_")[0] in name.lower()]
        near = (
            f" Did you mean {' or '.join(map(repr, containing))}?"
            if containing
            else did_you_mean(name.lower(), formats)
        )
        raise DressError(f"dress.toml: there is no format {name!r}.{near} The formats are auto, {', '.join(formats)}.")
    return formats[name]


def _claims(format: Format, sources: list[Source]) -> Claims:
    layouts = sorted(format.layouts, key=lambda layout: not layout.globs)  # the user's word comes first
    return [(source, layout) for source in sources if (layout := _claimant(format, layouts, source.plain_name))]


def _with_other_endings(format: Format, sources: list[Source], claims: Claims) -> Claims:
    """If that makes the delivery whole, a table with no file takes those that differ only in their ending."""
    if not missing_tables(format, claims):
        return claims
    claimed, filled = {source for source, _ in claims}, {layout.name for _, layout in claims}
    layouts = [layout for layout in format.layouts if layout.name not in filled and not layout.globs]
    more = []
    for source in sources:
        stem, has_ending = _ANY_ENDING.subn("", str(source.plain_name))
        names = [PurePosixPath(stem + ending) for ending in (".csv", ".txt") if has_ending and source not in claimed]
        if layout := next(filter(None, (_claimant(format, layouts, name) for name in names)), None):
            more.append((source, layout))
    return claims if missing_tables(format, claims + more) else claims + more


def _claimant(format: Format, layouts: Sequence[Layout], name: PurePosixPath) -> Layout | None:
    layout = next((each for each in layouts if each.claims(name)), None)
    return layout if layout and (layout.globs or not format.is_other_file(name)) else None


def _tables_that_fit(claims: Claims) -> int:
    """Judged by the header of one file of each."""
    fitting = 0
    for source, layout in {layout.name: (source, layout) for source, layout in claims}.values():
        with suppress(DressError):
            TableFile.open(source, layout)
            fitting += 1
    return fitting
