"""From the clean tables to counts. These are the only steps that open a shard after cleaning."""

import numpy as np
import pandas as pd

from dress_assets.counting.comparators import Question, count_comparators
from dress_assets.counting.passes import count_background, count_drugs
from dress_assets.counting.rules import Rules
from dress_assets.extracts.shards import CleanTables
from dress_assets.methods.columns import text, whole
from dress_assets.methods.dress.attributes import candidates_of
from dress_assets.methods.plus import markers_of
from dress_assets.pipeline.step import NOTES, Job, drug_step, extract_step
from dress_assets.pipeline.steps.stored import background_in, counts_in, products_in, vocabulary_in

SMALL_COHORT = 1000
"""Below this, an effect of 1 in 1,000 is not expected even once."""

_CLEAN = ["clean_patients", "clean_medical", "clean_therapy", "dictionaries"]
_RULES = ["risk_window_days", "least_lookback_days", "seed"]
_PASS_BYTES = 96 << 20
_EPISODE_COLUMNS = {
    "windows": whole("Episodes with the code in each of the OE ratio's four windows"),
    "months": whole("Episodes with the code in each month of the chronograph"),
    "firsts": whole("Episodes with a first-ever record after, and before; and with any record up to day 0"),
    "controls": whole("Patients with the code in their control window"),
}


def _tables(job: Job) -> CleanTables:
    return CleanTables(job["clean_patients"].folder, job["clean_medical"].folder, job["clean_therapy"].folder)


def _rules(job: Job) -> Rules:
    return Rules(job.settings.risk_window_days, job.settings.least_lookback_days, job.settings.seed)


def _codes(job: Job) -> int:
    return job["dictionaries"].facts["rows"]["codes"]


def _groups(job: Job) -> np.ndarray:
    return job["dictionaries"].load(products_in).products["group"].to_numpy(copy=True)


def _products_of(jobs: list[Job]) -> np.ndarray:
    products = jobs[0]["dictionaries"].load(products_in).products
    return np.array([products["code"].isin(job["drug_products"].table("products")["code"]) for job in jobs])


def _drugs_per_pass(job: Job) -> int:
    """Each task holds every drug's counts, which are about 60 numbers a code and one more per day at risk."""
    return int(np.clip(_PASS_BYTES // (4 * _codes(job) * (60 + job.settings.risk_window_days)), 1, 32))


@extract_step(
    inputs=_CLEAN, settings=_RULES, columns=_EPISODE_COLUMNS | {"ever": whole("Patients who ever have the code")}
)
def background_counts(job: Job) -> None:
    """One row per code: its counts round the episodes of any drug. They are the same for every drug."""
    counts = count_background(_tables(job), _codes(job), _groups(job), _rules(job), job.session.workers)
    counts.save(job.out)
    job.facts |= {"patients": int(counts.patients[0]), "episodes": int(counts.episodes)}


@drug_step(
    inputs=["dictionaries"],
    watches=lambda job: {f"[drugs.{job.drug}]": job.drug_settings.model_dump(exclude={"netdoctor_url"})},
    columns={
        "code": text("The product"),
        "name": text("Its name"),
        "reason": text("Why it counts as this drug"),
        "prescriptions": whole("Its valid rows in the delivery"),
    },
)
def drug_products(job: Job) -> None:
    """One row per product that makes the drug."""
    job.save("products", job["dictionaries"].load(products_in).find(job.drug_settings).reset_index(drop=True))


@drug_step(
    inputs=[*_CLEAN, "drug_products"],
    settings=_RULES,
    together=_drugs_per_pass,
    columns=_EPISODE_COLUMNS
    | {
        "cohort": whole("Cohort patients with the code in each window"),
        "onset": whole("Those with it after, by their first day"),
    },
    checks=["cohort_is_large_enough"],
)
def window_counts(jobs: list[Job]) -> None:
    """One row per code: its counts round the drug's first prescriptions and episodes. And the cohort's attrition."""
    shared = jobs[0]
    vocabulary, workers = shared["dictionaries"].load(vocabulary_in), shared.session.workers
    found = count_drugs(_tables(shared), vocabulary, _products_of(jobs), _rules(shared), workers)
    steps = ["prescribed the drug", "with a usable prescription", "whose first prescription is usable (the cohort)"]
    for job, counts in zip(jobs, found, strict=True):
        counts.save(job.out)
        job.save(f"{NOTES}/attrition", pd.DataFrame({"step": steps, "patients": counts.patients}))
        cohort = int(counts.patients[-1])
        job.facts |= {"cohort": cohort, "episodes": int(counts.episodes), "short_lookback": int(counts.short_lookback)}
        message = f"The cohort is small ({cohort:,} patients), so rare side effects are unlikely to show."
        job.check("cohort_is_large_enough", cohort >= SMALL_COHORT, message)


@drug_step(
    inputs=[*_CLEAN, "drug_products", "window_counts", "background_counts"],
    settings=_RULES,
    together=_drugs_per_pass,
    columns={
        "own": whole("The drug's episodes"),
        "others": whole("Other drugs' episodes"),
        "new_after": whole("Those with a first-ever record"),
    },
)
def comparator_counts(jobs: list[Job]) -> None:
    """One row per candidate: its first-ever records after other drugs' episodes that resemble this drug's."""
    shared = jobs[0]
    background, drugs = (
        shared["background_counts"].load(background_in),
        (counts_in(job["window_counts"]) for job in jobs),
    )
    questions = [Question(markers_of(drug, background), candidates_of(drug)) for drug in drugs]
    found = count_comparators(
        _tables(shared),
        _codes(shared),
        _groups(shared),
        _products_of(jobs),
        questions,
        _rules(shared),
        shared.session.workers,
    )
    for job, question, counts in zip(jobs, questions, found, strict=True):
        counts.save(job.out)
        markers = job["dictionaries"].load(vocabulary_in).codes.iloc[question.markers][["code", "description"]]
        job.save(f"{NOTES}/strata", markers.assign(episodes=counts.own[:-1], comparators=counts.others[:-1]))
