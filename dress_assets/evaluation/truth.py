"""A truth file: `drug,code`, and optionally `effect`, `is_side_effect` and `kind`."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from dress_assets.extracts.text.delimited import read_small_table
from dress_assets.study.errors import DressError
from dress_assets.study.folder import slug_of
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.read_codes import ReadDictionary

PAPER_PAIRS = Path(__file__).with_name("paper_pairs.csv")

DEATH = "death"
"""The code of the lead that is death from any cause."""

_YES, _NO = ("", "1", "1.0", "true", "t", "yes", "y"), ("0", "0.0", "false", "f", "no", "n")


@dataclass(frozen=True)
class Truth:
    path: Path
    rows: pd.DataFrame
    """One per code of an effect: `drug`, `slug`, `code`, `effect`, `is_side_effect`, `kind`, `line`."""

    @property
    def drugs(self) -> list[str]:
        return self.rows.drop_duplicates("slug")["drug"].tolist()

    def in_codes_of(self, vocabulary: Vocabulary, warnings: list[str]) -> pd.DataFrame:
        """The rows, with each code as the extract writes it. An effect with no name takes its code's."""
        dictionary = ReadDictionary([*vocabulary.terms["code"].tolist(), *vocabulary.codes["code"].tolist()])
        codes, unknown = [], []
        for row in self.rows.itertuples():
            if vocabulary.system == "read":
                readings = dictionary.readings(row.code)
            else:
                readings = [code for code in (row.code, row.code.removesuffix(".0")) if code in dictionary.codes][:1]
            if len(readings) > 1:
                raise DressError(
                    f"{self.path}, line {row.line}: the code {row.code} could be {' or '.join(readings)} "
                    "Write it in full, and keep the column as text."
                )
            codes.append(readings[0] if readings else row.code)
            unknown += [] if readings else [row.code]
        if unknown:
            warnings.append(f"{self.path}: {len(unknown)} code(s) are not in this extract, such as {unknown[0]}")
        rows = self.rows.assign(code=codes)
        return rows.assign(effect=rows["effect"].where(rows["effect"] != "", rows["code"]))


def read_truth(path: Path) -> Truth:
    rows = read_small_table(path, ["drug", "code"], ["effect", "is_side_effect", "kind", "class_effect", "cases"])
    answers = rows["is_side_effect"].str.lower()
    for line in rows.loc[(rows["drug"] == "") | (rows["code"] == ""), "line"].head(1):
        raise DressError(f"{path}, line {line}: the row needs both a drug and a code. Fill it in, or remove it.")
    for line in rows.loc[~answers.isin(_YES + _NO), "line"].head(1):
        raise DressError(f"{path}, line {line}: is_side_effect must be 1 or 0.")
    if rows.empty:
        raise DressError(f"{path} lists no side effect. Add a row such as naproxen,K04..")
    rows = rows.assign(class_effect=rows["class_effect"] == "1", cases=pd.to_numeric(rows["cases"], errors="coerce"))
    return Truth(path, rows.assign(slug=rows["drug"].map(slug_of), is_side_effect=answers.isin(_YES)))
