"""What the UI shows about an asset. Counts only: never a patient's row or identifier."""

import base64
from collections.abc import Callable
from typing import Any, NamedTuple

import dagster as dg
import pandas as pd

from dress_assets.cache.store import Stored
from dress_assets.reports.escaping import for_markdown
from dress_assets.reports.tables import as_markdown

Shown = dict[str, Any]
"""By title: a data frame, a list of sentences, a `Picture`, or whatever Dagster takes as metadata."""
_MOST_ROWS = 20


class Picture(NamedTuple):
    svg: str


SHOWN: dict[str, Callable[[Stored], Shown]] = {}
"""What each of our assets shows besides its facts. Its decorator puts it here."""


def metadata_of(key: str, stored: Stored, because: list[str]) -> dict[str, Any]:
    """`because` is empty if the asset was reused."""
    facts = {name: fact for name, fact in stored.facts.items() if isinstance(fact, int | float | str)}
    status = {"status": "computed" if because else "reused", "because": because, "warnings": stored.warnings}
    everything = status | facts | SHOWN[key](stored)
    return {title: _drawn(title, each) for title, each in everything.items() if not isinstance(each, list) or each}


def _drawn(title: str, shown: Any) -> Any:
    if isinstance(shown, pd.DataFrame):
        more = f"\n\nand {len(shown) - _MOST_ROWS:,} more" if len(shown) > _MOST_ROWS else ""
        return dg.MetadataValue.md(as_markdown(shown.head(_MOST_ROWS)) + more)
    if isinstance(shown, Picture):
        encoded = base64.b64encode(shown.svg.encode()).decode()
        return dg.MetadataValue.md(f"![{title}](data:image/svg+xml;base64,{encoded})")
    if isinstance(shown, list):
        return dg.MetadataValue.md("\n".join(f"- {for_markdown(line)}" for line in shown))
    return shown
