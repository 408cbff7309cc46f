"""Step 2, and the pages that feed it."""

import json
from collections import Counter
from datetime import date
from pathlib import Path

from dress_assets.files import hash_file
from dress_assets.labels import netdoctor
from dress_assets.labels.assign import assign_labels
from dress_assets.labels.label_file import find_label_file, read_label_file
from dress_assets.methods.columns import text
from dress_assets.pipeline.step import NOTES, Job, drug_step
from dress_assets.pipeline.steps.stored import terms_in, vocabulary_in
from dress_assets.study.folder import Study

FEW_SEEDS = 3


def watched_files(study: Study, drug: str) -> dict[str, str]:
    """The drug's label file and saved pages, each with its hash."""
    return _hashes(study, [find_label_file(study.labels, drug), *netdoctor.saved_pages(study.pages, drug)])


def _hashes(study: Study, paths: list[Path | None] | list[Path]) -> dict[str, str]:
    return {path.relative_to(study.root).as_posix(): hash_file(path) for path in paths if path}


def _history(job: Job) -> Path:
    return job.session.study.history / f"{job.drug}.json"


def addresses_due(job: Job) -> list[str]:
    urls, fetching = job.drug_settings.netdoctor_url, job.session.fetching
    return urls if fetching == "all" else netdoctor.untried(urls, _history(job)) if urls and fetching == "new" else []


def _fetch(job: Job) -> bool:
    if due := addresses_due(job):
        netdoctor.fetch(due, _history(job), job.session.client, date.today())
    return bool(due)


def _pages(job: Job) -> dict[str, object]:
    study, urls = job.session.study, job.drug_settings.netdoctor_url
    fetched = {url: netdoctor.fetched_state([url], _history(job)) for url in urls}
    return {**_hashes(study, netdoctor.saved_pages(study.pages, job.drug)), **fetched}


@drug_step(
    watches=_pages,
    refresh=_fetch,
    columns={
        "label": text("side_effect or indication"),
        "phrase": text("As the page lists it"),
        "source": text("The page or address"),
    },
)
def netdoctor_scrape(job: Job) -> None:
    """One row per use or side effect on the drug's netdoctor pages. Materialising it fetches its addresses again."""
    pages = netdoctor.saved_pages(job.session.study.pages, job.drug)
    listing = netdoctor.read_listing(pages, job.drug_settings.netdoctor_url, _history(job), date.today())
    (job.out / "terms.json").write_text(json.dumps(listing.terms))
    job.warnings += listing.warnings
    job.facts["versions"] = listing.versions


def _label_file(job: Job) -> dict[str, object]:
    study = job.session.study
    return {"the drug's name": job.drug_settings.name, **_hashes(study, [find_label_file(study.labels, job.drug)])}


@drug_step(
    inputs=["attribute_matrix", "netdoctor_scrape", "dictionaries"],
    settings=["matching", "side_effect_ratio", "indication_ratio"],
    watches=_label_file,
    columns={
        "code": text("A labelled candidate"),
        "label": text("side_effect, indication or noise"),
        "rule": text("code, adverse, irrelevant or phrase"),
        "phrase": text("What matched"),
        "source": text("Where that came from"),
    },
    checks=["enough_seeds"],
)
def label_set(job: Job) -> None:
    """Step 2. One row per labelled candidate, with the rule, the phrase and the source that gave the label."""
    path = find_label_file(job.session.study.labels, job.drug)
    rows, name = (read_label_file(path), f"labels/{path.name}") if path else ([], f"labels/{job.drug}.csv")
    found = assign_labels(
        job["attribute_matrix"].table("attributes"),
        job["dictionaries"].load(vocabulary_in),
        job.drug_settings.name,
        rows,
        terms_in(job["netdoctor_scrape"]),
        label_file=name,
        matching=job.settings.matching,
        side_effect_ratio=job.settings.side_effect_ratio,
        indication_ratio=job.settings.indication_ratio,
    )
    job.save("labels", found.labels[["code", "label"]])
    for note, table in (("reasons", found.labels), ("rejected", found.rejected), ("unmatched", found.unmatched)):
        job.save(f"{NOTES}/{note}", table)
    seeds = Counter(found.labels["label"].tolist())
    job.warnings += found.warnings
    job.facts |= {
        "seeds": dict(sorted(seeds.items())),
        "rows": [(row.label, row.term, row.code) for row in rows],
        "file": _hashes(job.session.study, [path]),
    }
    message = (
        f"There are few labels: {seeds['side_effect']} side effect(s), {seeds['indication']} indication(s) and "
        f"{seeds['noise']} noise. Add some to {name}, or save the drug's netdoctor page as pages/{job.drug}.html."
    )
    job.check(
        "enough_seeds", min(seeds[label] for label in ("side_effect", "indication", "noise")) >= FEW_SEEDS, message
    )
