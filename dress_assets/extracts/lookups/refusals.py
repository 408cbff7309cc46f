"""Faults in a dictionary's own rows that cannot be mended. Each row has its `file`, to name the place."""

import numpy as np
import pandas as pd

from dress_assets.extracts.lookups.code_damage import CURE, is_damaged_number
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.numbers import is_scientific, whole_number
from dress_assets.vocabulary.read_codes import are_well_formed


def whole_numbers(rows: pd.DataFrame, role: str) -> pd.Series:
    """The column without leading zeros or decimals. Refuses a number that has been rounded."""
    numbers = rows[role]
    if (unusual := ~numbers.str.fullmatch("[1-9][0-9]*|")).any():
        numbers = pd.Series(
            [whole_number(n) if odd else n for n, odd in zip(numbers.tolist(), unusual.tolist(), strict=True)],
            rows.index,
            "str",
        )
        for row in rows[numbers.map(is_scientific).astype(bool)].head(1).itertuples():
            raise DressError(f"{row.file.place_of(role, getattr(row, role))}: the code has been rounded. {CURE}")
    return numbers


def refuse_conflicts(rows: pd.DataFrame, key: str, meaning: list[str], hint: str = "") -> None:
    if rows[key].is_unique:
        return
    distinct = rows.drop_duplicates([key, *meaning])
    for row in distinct[distinct.duplicated(key)].head(1).itertuples():
        place = row.file.place_of("code", row.written) if row.written else row.file.place_of("key", row.key)
        raise DressError(
            f"{place}: {getattr(row, key)} is listed twice, with different meanings.{hint} "
            "Keep one edition of the dictionary, as the vendor sent it."
        )


def refuse_numbers_for_read_codes(terms: pd.DataFrame) -> None:
    terms = terms[~are_well_formed(terms["written"]) & (terms["written"] != "")]
    for row in terms[terms["written"].map(is_damaged_number).astype(bool)].head(1).itertuples():
        raise DressError(
            f"{row.file.place_of('code', row.written)}: a Read code has been turned into the number "
            f"{row.written}, and in the dictionary itself that cannot be mended. {CURE}"
        )


def refuse_folded_read_codes(terms: pd.DataFrame) -> None:
    """In a file whose codes have letters of one case only, one code with two terms was two codes."""
    terms = terms[terms["written"].str.len() == 7]
    for _, part in terms.groupby(np.fromiter(map(id, terms["file"].tolist()), np.int64), sort=False):
        letters = "".join(part["written"].tolist())
        if letters.isupper() or letters.islower():
            refuse_conflicts(part, "written", ["description"], " Were the codes upper-cased?")
