"""One command's, or one run's, view of a study: its settings and sources as they stood, and what is up to date."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, Literal

from dress_assets.cache.freshness import Freshness, Recipe
from dress_assets.cache.identities import FileIdentities
from dress_assets.cache.store import Store, Stored
from dress_assets.extracts.sources.postgresql.copies import is_current
from dress_assets.files import hash_value
from dress_assets.pipeline.context import Scope, only
from dress_assets.pipeline.observed import SOURCES
from dress_assets.pipeline.observed.source import Observation
from dress_assets.study.addresses import is_address
from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study, slug_of
from dress_assets.study.settings import DrugSettings
from dress_assets.workers import DaskWorkers, Progress, Workers, no_progress

Fetching = Literal["never", "new", "all"]
"""Which of a drug's addresses may be requested."""


@dataclass(frozen=True)
class Observed:
    """A source's value, with the hashes of all that it came from."""

    value: Any
    causes: dict[str, str]

    @property
    def version(self) -> str:
        return hash_value(self.causes)


@dataclass
class Account:
    """What a session has done. "" stands for the extract among the drugs."""

    computed: dict[tuple[str, str], list[str]] = field(default_factory=dict)
    """By asset and drug, why it was computed."""
    failures: dict[str, str] = field(default_factory=dict)
    """By drug, what went wrong."""
    warnings: set[str] = field(default_factory=set)
    notices: set[str] = field(default_factory=set)

    def add(self, other: "Account") -> None:
        for name, part in vars(self).items():
            part |= getattr(other, name)


class Session:
    """Making one writes nothing. To compute, use `locking.open_session`."""

    def __init__(
        self,
        study: Study,
        recipes: Mapping[str, Recipe],
        fetching: Fetching = "never",
        progress: Progress = no_progress,
    ) -> None:
        self.study, self.recipes, self.fetching, self.today = study, recipes, fetching, date.today()
        self.store, self.settings = Store(study.store), study.settings()
        address, threads = self.settings.dask_scheduler, self.settings.threads
        self.workers = DaskWorkers(address, progress, threads) if address else Workers(threads, progress)
        self.identities = FileIdentities(study.store / "delivery_hashes.json", self.workers)
        self.freshness = Freshness(self.store, recipes, self._outside, self.today)
        self.waiting: list[str] = []
        """The drugs that a command is about to run. A pass over the shards for one of them serves all."""
        self.account = Account()
        self._unconfirmed: set[str] = set()
        self._observed: dict[tuple[str, str], Observed] = {}

    def stored(self, key: str, slug: str = "") -> Stored:
        """The asset, which must be up to date: a result is never made from a stale input."""
        stored, reasons = self.freshness.of(key, slug)
        if stored is None:
            raise DressError(
                f"{key} is out of date: {'; '.join(reasons)}. Materialise it too, with all that it is made from, "
                "or use `dress run`."
            )
        return stored

    def value(self, key: str, slug: str = "") -> Any:
        return self.observe(key, slug).value if key in SOURCES else self.stored(key, slug).value

    def observe(self, key: str, slug: str = "") -> Observed:
        source = SOURCES[key]
        slug = slug if source.by_drug else ""
        if (key, slug) not in self._observed:
            seen: Observation = source.look(self.scope(slug, source.settings, source.drug_settings))
            versions = {name: hash_value(version) for name, version in seen.versions.items()}
            causes = self._settings(slug, source.settings, source.drug_settings) | versions
            self._observed[key, slug] = Observed(seen.value, causes)
        return self._observed[key, slug]

    def forget(self, slug: str) -> None:
        """Look afresh at a drug's sources and assets, and free their memory."""
        for known in (self._observed, self.freshness.verdicts):
            for place in [place for place in known if place[1] == slug]:
                del known[place]

    def scope(self, slug: str = "", settings: Collection[str] = (), drug_settings: Collection[str] = ()) -> Scope:
        drug = only(self.settings.drugs[slug] if slug else DrugSettings(), drug_settings)
        declared = only(self.settings, settings)
        return Scope(self.study, self.store, slug, declared, drug, self.today, self.extract, self.identities)

    def extract(self) -> Path:
        address, place = self.settings.extract, self.study.extract(self.settings)
        if is_address(address) and not is_current(address, self.settings, place):
            raise DressError("The server's tables have not been read with these settings. `dress run` reads them.")
        return place

    def adopt(self, slug: str) -> None:
        """Make a partition that was added in the UI a drug of the study, if the extract has such a drug."""
        if slug and slug not in self.settings.drugs:
            if slug != slug_of(slug):
                raise DressError(
                    f"A partition is a drug's name in lower case, with _ for the rest. Use {slug_of(slug)}."
                )
            self.settings.drugs[slug] = DrugSettings(name=slug.replace("_", " "))
            self._unconfirmed.add(slug)
        # The same run may still have to read the extract, and assets that do not need it can come first.
        if slug in self._unconfirmed and (dictionary := self.freshness.of("drug_dictionary").stored):
            dictionary.value.find(self.settings.drugs[slug])
            self.study.remember_drugs([self.settings.drugs[slug].name])
            self._unconfirmed.remove(slug)

    def _outside(self, recipe: Recipe, slug: str) -> dict[str, str]:
        causes = self._settings(slug, recipe.settings, recipe.partition_settings)
        for key in recipe.sources:
            causes |= self.observe(key, slug).causes
        return causes

    def _settings(self, slug: str, settings: Collection[str], drug_settings: Collection[str]) -> dict[str, str]:
        named = {f"the setting {name}": v for name, v in self.settings.model_dump(include=set(settings)).items()}
        if drug_settings:
            own = self.settings.drugs[slug].model_dump(include=set(drug_settings))
            named |= {f"{name} in [drugs.{slug}]": value for name, value in own.items()}
        return {name: hash_value(repr(value)) for name, value in named.items()}  # the order of widths matters
