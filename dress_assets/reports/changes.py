"""What is new and what moved since the run before: in a drug's leads, and in its signals."""

from dataclasses import replace
from typing import Any

import pandas as pd

from dress_assets.reports.findings import Findings

_MOST_NAMED = 8
_HEADINGS = {"entered": "Entered the signals", "left": "Left the signals", "relabelled": "Stayed, with another label"}

_NEAR_THE_TOP = 10
_CHANGES = ("new", "gone", "relabelled", "moved")


def with_changes(now: Findings, before: Findings | None) -> Findings:
    """If the inputs are the same, as after a decision, it is still the same run, with the same time and changes."""
    if before is None:
        return now
    if (before.hashes, before.settings) == (now.hashes, now.settings):
        return replace(now, run_at=before.run_at, changes=before.changes, changed_since=before.changed_since)
    return replace(now, changes=lead_changes(before.leads, now.leads), changed_since=before.run_at)


def lead_changes(before: pd.DataFrame, now: pd.DataFrame) -> pd.DataFrame:
    """One row for each lead above the cut-off or near the top, in either run, whose place has changed.

    `change` is `new` or `gone` where it crossed the cut-off, else `relabelled` or `moved`. `words` says how.
    """
    kept = ["code", "window", "description", "rank", "status", "above_cut_off"]
    both = now[kept].merge(before[kept], "outer", on=["code", "window"], suffixes=("", "_before"))
    both = both.sort_values(["rank", "rank_before"]).assign(
        description=lambda rows: rows["description"].fillna(rows["description_before"])
    )
    found = [_change(row) for row in both.astype(object).where(both.notna(), None).itertuples()]
    both = both.assign(change=[change for change, _ in found], words=[words for _, words in found])
    both = both[both["change"] != ""].sort_values("change", key=lambda kinds: kinds.map(_CHANGES.index), kind="stable")
    return both[["code", "window", "description", "change", "rank_before", "rank", "words"]].reset_index(drop=True)


def describe_changes(changes: pd.DataFrame) -> list[str]:
    lines = [f"{row.code} {row.description}: {row.words}" for row in changes.head(_MOST_NAMED).itertuples()]
    return [*lines, f"And {len(changes) - _MOST_NAMED} more."] if len(changes) > _MOST_NAMED else lines


def _change(row: Any) -> tuple[str, str]:
    if row.rank is None:
        move = f"was at rank {row.rank_before:.0f}, and is no longer listed"
    elif row.rank_before is None:
        move = f"enters at rank {row.rank:.0f}"
    elif row.rank == row.rank_before:
        move = f"stays at rank {row.rank:.0f}"
    else:
        move = f"{'up' if row.rank < row.rank_before else 'down'} from rank {row.rank_before:.0f} to {row.rank:.0f}"

    if bool(row.above_cut_off) != bool(row.above_cut_off_before):
        if row.above_cut_off:
            return "new", f"new above the cut-off; {move}"
        return "gone", move if row.rank is None else f"now below the cut-off; {move}"
    if None in (row.rank, row.rank_before):
        return "", ""
    if row.status != row.status_before:
        return "relabelled", f"was {row.status_before}, and is now {row.status}; {move}"
    matters = row.above_cut_off or min(row.rank, row.rank_before) <= _NEAR_THE_TOP
    return ("moved", move) if matters and row.rank != row.rank_before else ("", "")


def describe_moves(moved: dict[str, Any]) -> list[str]:
    lines = [f"Cause: {'; '.join(moved['because'])}."]
    for group, heading in _HEADINGS.items():
        if codes := moved[group]:
            more = f"; and {len(codes) - _MOST_NAMED} more" if len(codes) > _MOST_NAMED else ""
            lines.append(f"{heading} ({len(codes)}): {'; '.join(map(' '.join, codes[:_MOST_NAMED]))}{more}")
    return lines if moved["entered"] or moved["left"] else [*lines, "No code entered or left the signals."]
