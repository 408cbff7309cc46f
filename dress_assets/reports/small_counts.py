"""Ways to hide a small count: masking, rounding and pooling. `disclosure` says which figure gets which."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from dress_assets.methods.columns import Column, Count, counts_of
from dress_assets.reports.findings import MARKER

_FITTED_DIGITS = 3
_ONSET_BLOCKS = 6


def are_large(counts: Sequence[Count], table: pd.DataFrame, min_cell: int) -> pd.Series:
    """For each row, whether none of the counts is small. One that the table lacks is taken to be small."""
    large = pd.Series(True, table.index)
    for count in counts:
        try:
            large &= (counts_of(count, table) >= min_cell).fillna(False).astype(bool)
        except KeyError:
            return pd.Series(False, table.index)
    return large


def hide_cells(
    table: pd.DataFrame, columns: Mapping[str, Column], counts: pd.DataFrame, has_figures: np.ndarray, min_cell: int
) -> pd.DataFrame:
    """The columns that declare their counts, without the cells that would give a small one away.

    `counts` follows the table's rows. A row that is not in `has_figures` keeps no number that rests on any count.
    """

    def hidden(values: pd.Series, column: Column) -> pd.Series:
        if not column.reveals:
            return values
        shown = are_large(column.reveals, counts, min_cell).to_numpy()
        if not pd.api.types.is_numeric_dtype(values):
            return values.where(shown, MARKER)
        values = values.astype("Int64" if values.dtype.kind in "iub" else float).where(shown & has_figures)
        return significant(values, _FITTED_DIGITS) if column.fitted else values

    declared = [name for name in table if name in columns and columns[name].reveals is not None]
    return pd.DataFrame({name: hidden(table[name], columns[name]) for name in declared})


def significant(numbers: Any, digits: int) -> Any:
    """An array or series, rounded to so many significant figures. Whole numbers with more stay whole."""
    plain = np.asarray(numbers, float)
    sizes = np.log10(np.abs(plain), np.zeros(plain.shape), where=np.isfinite(plain) & (plain != 0))
    scale = 10 ** (digits - 1 - np.floor(sizes)).clip(0, 12)
    return np.round(numbers * scale) / scale


def rounded(counts: Any, min_cell: int) -> np.ndarray:
    """To the nearest multiple of the threshold, and NaN where small. For counts that add up to one that is shown."""
    counts = np.asarray(counts, float)
    return np.where(counts >= min_cell, np.floor(counts / min_cell + 0.5) * min_cell, np.nan)


def pooled(onset: np.ndarray, min_cell: int) -> np.ndarray:
    """Blocks of days are joined until each pool is large. Its count stands on its last day, and the others are NaN."""
    days, total = onset.shape[1], onset.sum(axis=1)
    pools, pooled_so_far = np.full(onset.shape, np.nan), np.zeros_like(total)
    block = -(-days // _ONSET_BLOCKS)
    for end in range(block, days, block):
        pool = onset[:, :end].sum(axis=1) - pooled_so_far
        closes = (pool >= min_cell) & (total - pooled_so_far - pool >= min_cell)
        pools[closes, end - 1] = pool[closes]
        pooled_so_far += pool * closes
    pools[:, -1] = np.where(pooled_so_far > 0, total - pooled_so_far, np.nan)
    return pools
