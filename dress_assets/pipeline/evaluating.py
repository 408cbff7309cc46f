"""Handing a study's assets to the evaluation, and writing its results. Its held-out reruns are not stored."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from dress_assets.evaluation.calibration_plot import calibration_plot
from dress_assets.evaluation.held_out import Drug
from dress_assets.evaluation.known_codes import in_codes_of
from dress_assets.evaluation.reference_sets import with_drugs_of, with_outcomes_of
from dress_assets.evaluation.scoring import Evaluation, evaluate
from dress_assets.evaluation.truth import Truth
from dress_assets.methods.dress.attributes import labels_of
from dress_assets.methods.plus import first_ever_counts
from dress_assets.pipeline.publishing import remove_result, write_results
from dress_assets.pipeline.session import Session
from dress_assets.reports.tables import as_csv

NEEDED_TO_MATCH = ("dictionaries", "drug_dictionary", "code_tree")
"""The assets that `truth_in` reads."""

_OUTCOMES = "evaluation_outcomes.csv"


def truth_in(session: Session, truth: Truth) -> tuple[Truth, pd.DataFrame | None]:
    """The truth in the extract's own terms and, for a reference set, the codes that were taken for its outcomes."""
    vocabulary = session.value("dictionaries").vocabulary
    if not truth.is_reference_set:
        return in_codes_of(truth, vocabulary), None
    tree, codes = session.value("code_tree"), vocabulary.codes["code"].to_numpy()
    names = tree.nodes["code"][tree.nodes["kind"] == "outcome"]
    truth, outcomes = with_outcomes_of(truth, vocabulary, {n: list(codes[tree.codes_of(i)]) for i, n in names.items()})
    studied = [drug.name for drug in session.settings.drugs.values()]
    return with_drugs_of(truth, session.value("drug_dictionary"), vocabulary.has_concepts, studied), outcomes


def scored_drug(session: Session, slug: str) -> Drug:
    attributes, labels = session.value("attribute_matrix", slug), session.stored("label_set", slug)
    return Drug(
        attributes=attributes,
        labels=labels_of(attributes, labels.value),
        first_ever=first_ever_counts(session.value("window_counts", slug), session.value("background_counts")),
        evidence=session.value("lead_evidence", slug),
        listed=labels.notes["listed"],
        settings=session.settings,
    )


def evaluate_study(session: Session, truth: Truth, slugs: Sequence[str]) -> Evaluation:
    def drugs() -> Iterator[tuple[str, Drug]]:
        for done, slug in enumerate(slugs, start=1):
            yield slug, scored_drug(session, slug)
            session.forget(slug)
            session.workers.progress("Scoring", done, len(slugs))

    return evaluate(drugs(), truth, session.value("dictionaries").vocabulary, session.settings.lead_probability)


def write_evaluation(
    session: Session, evaluation: Evaluation, outcomes: pd.DataFrame | None, is_simulated: bool
) -> list[Path]:
    files = {
        "evaluation_ranks.csv": as_csv(evaluation.ranks),
        "evaluation.csv": as_csv(evaluation.summary),
        "evaluation_leads.csv": as_csv(evaluation.leads),
        "evaluation_leads_summary.csv": as_csv(evaluation.leads_summary),
        "evaluation_calibration.csv": as_csv(evaluation.calibration),
        "evaluation_calibration.svg": calibration_plot(evaluation.calibration, is_simulated).encode(),
    }
    if outcomes is None:
        remove_result(session, "", _OUTCOMES)
    else:
        files[_OUTCOMES] = as_csv(outcomes)
    write_results(session, "", files)
    return [session.study.results / name for name in files]
