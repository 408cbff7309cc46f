"""A study folder: its settings and its paths."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import tomlkit
from filelock import FileLock
from pydantic import ValidationError
from tomlkit.exceptions import TOMLKitError

from dress_assets.files import write_whole
from dress_assets.study.addresses import QUOTE_IT, is_address, path_or_address, without_password
from dress_assets.study.errors import DressError, did_you_mean
from dress_assets.study.settings import DrugSettings, Settings, TableSettings

LONGEST_NAME = 100
_LARGEST_SETTINGS_BYTES = 10 << 20


def slug_of(name: str) -> str:
    """The drug's name as a file name and partition key. It cannot lead outside the study."""
    if is_address(name):
        raise DressError(f"A drug's name looks like a server's address, or a part of one. {QUOTE_IT}")
    slug = re.sub(r"[^a-z0-9]", "_", name.strip().lower())
    if not slug.strip("_") or len(slug) > LONGEST_NAME:
        raise DressError(
            f"{name[:LONGEST_NAME]!r} cannot be a drug's name: it needs a letter or digit, "
            f"and at most {LONGEST_NAME} characters."
        )
    return slug


@dataclass(frozen=True)
class Study:
    root: Path

    @classmethod
    def at(cls, folder: str | os.PathLike[str] | None = None) -> "Study":
        """The folder given, else `DRESS_STUDY`, else `./data`. It need not exist yet."""
        folder = path_or_address(Path(folder or os.environ.get("DRESS_STUDY") or "data"))
        if isinstance(folder, str):
            raise DressError(f"A study is a folder, but this one looks like a server's address. {QUOTE_IT}")
        root = folder.expanduser().resolve()
        if root.is_file():
            raise DressError(f"{root} is a file, but a study is a folder. Name the folder with --study.")
        return cls(root)

    @property
    def settings_file(self) -> Path:
        return self.root / "dress.toml"

    @property
    def labels(self) -> Path:
        return self.root / "labels"

    @property
    def pages(self) -> Path:
        return self.root / "pages"

    @property
    def outcomes(self) -> Path:
        return self.root / "outcomes"

    @property
    def decisions_file(self) -> Path:
        return self.root / "decisions.csv"

    @property
    def history(self) -> Path:
        return self.root / "history"

    @property
    def results(self) -> Path:
        return self.root / "results"

    @property
    def store(self) -> Path:
        return self.root / "store"

    @property
    def server_copy(self) -> Path:
        return self.store / "postgresql"

    @property
    def dagster_home(self) -> Path:
        """`dagster/`, unless that holds files of the user's and is no Dagster home."""
        usual, other = self.root / "dagster", self.root / "dagster_home"
        is_taken = usual.is_file() or (
            usual.is_dir() and any(not path.name.startswith(".") for path in usual.iterdir())
        )
        is_home = (usual / "dagster.yaml").exists() or (usual / "history" / "runs.db").exists()
        return other if is_taken and not is_home else usual

    @property
    def kept(self) -> Path:
        return self.root / "kept"

    @property
    def own_folders(self) -> list[Path]:
        """Never part of a delivery, even if they lie inside it."""
        return [
            self.labels,
            self.pages,
            self.outcomes,
            self.history,
            self.results,
            self.kept,
            self.store,
            self.dagster_home,
        ]

    def settings(self) -> Settings:
        """Read afresh. `drugs` comes keyed by slug, each with its `name` filled in; `extract` has no secret."""
        try:
            settings = Settings.model_validate(self._document().unwrap())
        except ValidationError as faults:
            raise DressError(f"{self.settings_file}: {_explain(faults)}") from None
        drugs: dict[str, DrugSettings] = {}
        for key, drug in settings.drugs.items():
            if slug_of(key) in drugs:
                raise DressError(f"{self.settings_file} has two sections for the drug {slug_of(key)}. Merge them.")
            drugs[slug_of(key)] = drug.model_copy(update={"name": drug.name or key.replace("_", " ")})
        extract = without_password(settings.extract) if is_address(settings.extract) else settings.extract
        return settings.model_copy(update={"drugs": drugs, "extract": extract})

    def written_extract(self) -> str:
        """With any password that the user has typed into the file, so it is for connecting only."""
        return str(self._document().get("extract", ""))

    def extract(self, settings: Settings) -> Path:
        """Where its tables are read from: for a server, our copy of them."""
        if is_address(settings.extract):
            return self.server_copy
        if not settings.extract:
            raise DressError(
                f"The study {self.root} has no extract yet. Name one with `dress run DRUG --extract PATH`, "
                "or try `dress demo`."
            )
        return (self.root / Path(settings.extract).expanduser()).resolve()

    def remember_extract(self, extract: Path) -> None:
        extract, settings = extract.expanduser().resolve(), self.settings()
        if not settings.extract or self.extract(settings) != extract:
            with self._editing() as document:
                inside = extract.is_relative_to(self.root)
                document["extract"] = (extract.relative_to(self.root) if inside else extract).as_posix()

    def remember_server(self, address: str) -> None:
        if self.settings().extract != without_password(address):
            with self._editing() as document:
                document["extract"] = without_password(address)

    def remember_drugs(self, names: Iterable[str]) -> list[str]:
        """Add the drugs that the study lacks, and return their slugs."""
        known = self.settings().drugs
        new = {slug_of(name): name.strip().lower() for name in names if slug_of(name) not in known}
        if new:
            with self._editing() as document:
                drugs = document.setdefault("drugs", tomlkit.table(is_super_table=True))
                for slug, name in new.items():
                    drugs[slug] = {} if name == slug.replace("_", " ") else {"name": name}
        return list(new)

    @contextmanager
    def _editing(self) -> Iterator[tomlkit.TOMLDocument]:
        """Whatever else the user wrote stays, comments too."""
        self.store.mkdir(parents=True, exist_ok=True)
        with FileLock(self.store / "settings.lock"):
            document = self._document()
            yield document
            write_whole(self.settings_file, tomlkit.dumps(document))

    def _document(self) -> tomlkit.TOMLDocument:
        if not self.settings_file.exists():
            return tomlkit.document()
        if self.settings_file.stat().st_size > _LARGEST_SETTINGS_BYTES:
            raise DressError(f"{self.settings_file} is over {_LARGEST_SETTINGS_BYTES >> 20} MiB. Is it the right file?")
        try:
            return tomlkit.parse(_decode(self.settings_file.read_bytes()))
        except TOMLKitError as fault:
            raise DressError(
                f"{self.settings_file}: {fault}. Mend that line: text needs quotation marks, "
                "and a Windows path needs single ones or forward slashes."
            ) from None


def _decode(raw: bytes) -> str:
    """As Notepad and PowerShell save it, too."""
    try:
        return raw.decode("utf-16" if raw.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def _explain(faults: ValidationError) -> str:
    fault = faults.errors()[0]
    place = [str(part) for part in fault["loc"]]
    if fault["type"] != "extra_forbidden":
        return f"the setting {'.'.join(place)} is wrong. {fault['msg']}."
    section = Settings if len(place) == 1 else DrugSettings if place[0] == "drugs" else TableSettings
    if section is not Settings and place[-1] in Settings.model_fields:
        return f"{place[-1]} stands in [{'.'.join(place[:-1])}]. Move it above the first [section]."
    if section is Settings and place[-1] in DrugSettings.model_fields:
        return f"{place[-1]} belongs to one drug. Move it under a heading such as [drugs.naproxen]."
    advice = did_you_mean(place[-1], section.model_fields) or " See docs/settings.md for the list."
    return f"there is no setting {'.'.join(place)}.{advice}"
