"""One command's, or one run's, view of a study: its settings and sources as they stood, and what is up to date."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, Literal

from dress_assets.cache.freshness import Freshness, Recipe, in_order, upstream
from dress_assets.cache.identities import FileIdentities
from dress_assets.cache.store import Store, Stored
from dress_assets.extracts.postgresql.copies import is_current
from dress_assets.files import hash_value
from dress_assets.pipeline.account import Account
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
_MOST_NAMED = 10


@dataclass(frozen=True)
class Observed:
    """A source's value, with the hashes of all that it came from."""

    value: Any
    causes: dict[str, str]
    is_empty: bool
    """Whether the user has given nothing of its kind."""

    @property
    def version(self) -> str:
        return hash_value(self.causes)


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
        self.members = set(self.settings.drugs)
        """The study's own drugs. Its settings may also hold some that are only being looked at."""
        self.fetched: set[str] = set()
        self.account = Account()
        self._unconfirmed: set[str] = set()
        self._observed: dict[tuple[str, str], Observed] = {}

    def stored(self, key: str, slug: str = "") -> Stored:
        """The asset, which must be up to date: a result is never made from a stale input."""
        if (stored := self.freshness.of(key, slug).stored) is None:
            raise self.out_of_date(key, [slug])
        return stored

    def out_of_date(self, key: str, slugs: Sequence[str]) -> DressError:
        """Says for which of these drugs the asset is, and the change behind that."""
        named = []
        for slug in (slug for slug in slugs if self.freshness.of(key, slug).reasons):
            behind = upstream(self.recipes, [key])
            reasons = (self.freshness.of(each, slug).reasons for each in in_order(self.recipes) if each in behind)
            drug = f"for {slug} " if self.recipes[key].partitioned else ""
            named.append(f"{drug}({'; '.join(next(filter(None, reasons)))})")
        more = f", and for {len(named) - _MOST_NAMED} more" if len(named) > _MOST_NAMED else ""
        return DressError(
            f"{key} is out of date {', '.join(named[:_MOST_NAMED])}{more}. "
            "Launch the job update_study, use `dress run`, or materialise it too, with all that it is made from."
        )

    def value(self, key: str, slug: str = "") -> Any:
        return self.observe(key, slug).value if key in SOURCES else self.stored(key, slug).value

    def observe(self, key: str, slug: str = "") -> Observed:
        source = SOURCES[key]
        slug = slug if source.by_drug else ""
        if (key, slug) not in self._observed:
            seen: Observation = source.look(self.scope(slug, source.settings, source.drug_settings))
            versions = {name: hash_value(version) for name, version in seen.versions.items()}
            causes = self._settings(slug, source.settings, source.drug_settings) | versions
            self._observed[key, slug] = Observed(seen.value, causes, is_empty=not versions)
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

    def drug_named(self, partition: str) -> DrugSettings:
        """The drug that a new partition stands for. Once the extract has been read, it must have such a drug."""
        if partition != slug_of(partition):
            raise DressError(
                f"A partition is a drug's name in lower case, with _ for the rest. Use {slug_of(partition)}."
            )
        drug = DrugSettings(name=partition.replace("_", " "))
        if dictionary := self.freshness.of("drug_dictionary").stored:
            dictionary.value.find(drug)
        return drug

    def adopt(self, slug: str) -> None:
        """Make a partition that was added in the UI a drug of the study, if the extract has such a drug."""
        if slug and (slug not in self.settings.drugs or slug in self._unconfirmed):
            self.settings.drugs[slug] = drug = self.drug_named(slug)
            self._unconfirmed.add(slug)
            # The same run may still have to read the extract, and assets that do not need it can come first.
            if self.freshness.of("drug_dictionary").stored:
                self.admit({slug: drug})

    def admit(self, drugs: Mapping[str, DrugSettings]) -> None:
        """Add these to dress.toml."""
        self.study.remember_drugs(drug.name for drug in drugs.values())
        self.settings.drugs.update(drugs)
        self.members.update(drugs)
        self._unconfirmed.difference_update(drugs)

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
