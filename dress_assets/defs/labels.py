"""Step 2: from the label file and the listed terms to labelled codes."""

from collections import Counter
from pathlib import Path

import pandas as pd

from dress_assets.cache.store import Stored
from dress_assets.defs.decorators import drug_asset, extract_asset
from dress_assets.defs.metadata import Shown
from dress_assets.extracts.cleaning.dictionaries import Dictionaries
from dress_assets.files import hash_file
from dress_assets.labels.assign import assign_labels
from dress_assets.labels.label_file import read_label_file, unread_columns
from dress_assets.labels.listed import ListedTerm
from dress_assets.labels.matching.index import TermIndex
from dress_assets.methods.columns import text
from dress_assets.pipeline.context import StepContext
from dress_assets.pipeline.observed.labels import files_passed_over
from dress_assets.reports.label_sheet import label_sheet

FEW_SEEDS = 3


@extract_asset(
    group="labels",
    columns={"code": text("An event code"), "term": text("One of its terms"), "meaning": text("That term's parts")},
)
def term_index(dictionaries: Dictionaries) -> TermIndex:
    """One row per term of the dictionary, with what it means. It is worked out once, so that a label edit is quick."""
    return TermIndex.build(dictionaries.vocabulary.terms)


def _show_labels(stored: Stored) -> Shown:
    reasons = stored.notes["reasons"]
    return {
        "side effects and indications": reasons[reasons["label"] != "noise"],
        "rows of the label file that label no candidate": stored.notes["unused"],
        "matches turned down": len(stored.notes["rejected"]),
        "phrases that matched nothing": stored.notes["unmatched"],
    }


@drug_asset(
    group="method",
    settings=["matching", "side_effect_ratio", "indication_ratio"],
    drug_settings=["name"],
    columns={"code": text("A labelled candidate"), "label": text("side_effect, indication or noise")},
    checks={"enough_seeds": "Each of the three labels has at least three codes."},
    show=_show_labels,
)
def label_set(
    attribute_matrix: pd.DataFrame,
    label_file: Path | None,
    netdoctor_scrape: list[ListedTerm],
    dictionaries: Dictionaries,
    term_index: TermIndex,
    step: StepContext,
) -> pd.DataFrame:
    """Step 2. One row per labelled candidate. Its notes give the reasons, and all that is listed for the drug."""
    rows = read_label_file(label_file) if label_file else []
    name = f"labels/{label_file.name if label_file else f'{step.slug}.csv'}"
    found = assign_labels(
        attribute_matrix,
        dictionaries.vocabulary,
        step.drug.name,
        rows,
        netdoctor_scrape,
        label_file=name,
        matching=step.settings.matching,
        side_effect_ratio=step.settings.side_effect_ratio,
        indication_ratio=step.settings.indication_ratio,
        index=term_index,
    )
    step.warnings += files_passed_over(step) + (unread_columns(label_file) if label_file else []) + found.warnings
    step.notes |= {"reasons": found.labels, "rejected": found.rejected, "unmatched": found.unmatched}
    step.notes |= {
        "listed": found.listed,
        "loose": found.loose,
        "suggestions": found.suggestions,
        "unused": found.unused,
    }
    step.notes["rows"] = label_sheet(label_file, rows, dictionaries.vocabulary)
    step.notes["file"] = {name: hash_file(label_file)} if label_file else {}
    seeds = Counter(found.labels["label"].tolist())
    step.facts |= {f"seeds: {label}": count for label, count in sorted(seeds.items())}
    message = (
        f"There are few labels: {seeds['side_effect']} side effect(s), {seeds['indication']} indication(s) and "
        f"{seeds['noise']} noise. Add some to {name}, or save the drug's leaflet as pages/{step.slug}.html."
    )
    step.check(
        "enough_seeds", min(seeds[label] for label in ("side_effect", "indication", "noise")) >= FEW_SEEDS, message
    )
    return found.labels[["code", "label"]]
