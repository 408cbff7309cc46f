"""Reading a truth file: `drug,code` and some optional columns, or one of OHDSI's reference sets.

Finding its codes in an extract belongs to `known_codes`, and a reference set's drugs and outcomes to `reference_sets`.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from dress_assets.extracts.text.delimited import read_small_table, sniff_dialect
from dress_assets.study.errors import DressError, os_errors_explained
from dress_assets.study.folder import slug_of
from dress_assets.study.messages import kind_of

PAPER_PAIRS = Path(__file__).with_name("paper_pairs.csv")

LARGEST_FILE, MOST_ROWS = 10 << 20, 50_000

_REQUIRED = (
    "drug|drugname|ingredient|exposurename",
    "code|readcode|cleansedreadcode|read2|readv2|read2code|readv2code|conceptid|medcode|medcodeid|snomed|snomedid|"
    "snomedcode|snomedctcode|snomedctconceptid|sctid|outcomeid",
)
_ANSWER = "is_side_effect|side_effect|is_effect|is_adr|groundtruth|truth"
_OPTIONAL = ("effect|outcomename|outcome", _ANSWER, "kind", "class_effect", "cases", "drug_id|exposureid")
_YES, _NO = ("1", "1.0", "true", "t", "yes", "y"), ("0", "0.0", "false", "f", "no", "n")
_CONTROL = r"(?:negative[ _-]?)?control|negative"
_LIKE_A_CONTROL = rf"{_CONTROL}|neg|nc|noise|indication|no[nt]?[ _-]?(?:an? )?(?:adr|(?:side[ _-]?)?effect)"


@dataclass(frozen=True)
class Truth:
    path: Path
    rows: pd.DataFrame
    """One per code of an effect: `drug`, `slug`, `drug_id`, `code`, `effect`, `is_side_effect`, `kind`,
    `class_effect`, `cases`, `line`."""
    code_column: str = "code"
    """The file's own name for it, which says what kind of code it holds."""
    warnings: list[str] = field(default_factory=list)

    @property
    def is_reference_set(self) -> bool:
        return re.sub("[^a-z]", "", self.code_column.lower()) == "outcomeid"

    @property
    def drugs(self) -> list[str]:
        return self.rows.drop_duplicates("slug")["drug"].tolist()


def read_truth(path: Path) -> Truth:
    rows = _read_within_limits(path)
    columns, rows["drug"] = rows.attrs["columns"], rows["drug"].str.rstrip(". ")
    _refuse(path, rows, (rows["drug"] == "") | (rows["code"] == ""), "the row needs both a drug and a code. Fill it in")
    answers = _answers(path, rows) if "is_side_effect" in columns else _answers_by_kind(path, rows)
    warnings = [warning for warning in rows.attrs["warnings"] if kind_of(warning) in ("effect", "kind")]
    rows = rows.assign(
        slug=_slugs(path, rows),
        is_side_effect=answers,
        class_effect=rows["class_effect"].str.lower().isin(_YES),
        cases=pd.to_numeric(rows["cases"], errors="coerce"),
    )
    rows.attrs = {}
    truth = Truth(path, rows, columns["code"], warnings)
    if truth.is_reference_set and "is_side_effect" not in columns:
        raise DressError(f"{path} has no column groundTruth. Add it: 1 for a side effect, 0 for a negative control.")
    refuse_contradictions(path, rows)
    return truth


def refuse_contradictions(path: Path, rows: pd.DataFrame) -> None:
    first = rows.groupby(["slug", "code"])["is_side_effect"].transform("first")
    _refuse(path, rows, rows["is_side_effect"] != first, "an earlier row says the opposite of this pair. Correct one")


def _read_within_limits(path: Path) -> pd.DataFrame:
    with os_errors_explained():
        if not path.is_file():
            raise DressError(f"{path} is not a file. Give --truth a CSV file, or `paper` for the paper's pairs.")
        if path.stat().st_size > LARGEST_FILE:
            raise DressError(f"{path} is over {LARGEST_FILE >> 20} MiB, the limit for a truth file. Is it one?")
        rows = read_small_table(path, _REQUIRED, _OPTIONAL)
    if len(rows) > MOST_ROWS:
        raise DressError(f"{path} has over {MOST_ROWS:,} rows, the limit for a truth file. Score it in parts.")
    if rows.empty:
        raise DressError(f"{path} lists no side effect. Add a row such as naproxen,K04..")
    return rows


def _answers(path: Path, rows: pd.DataFrame) -> pd.Series:
    """An answer that is missing is never taken for either."""
    answers, name = rows["is_side_effect"].str.lower(), rows.attrs["columns"]["is_side_effect"]
    answers = pd.to_numeric(answers, errors="coerce").map({0: "0", 1: "1"}).fillna(answers)
    _refuse(path, rows, ~answers.isin(_YES + _NO), f"{name} must be 1 for a side effect, or 0 for none. Fill it in")
    is_yes = answers.isin(_YES)
    _refuse(path, rows, is_yes & _is_control(rows), f"the kind is a negative control, but {name} is not 0. Correct it")
    return is_yes


def _answers_by_kind(path: Path, rows: pd.DataFrame) -> pd.Series:
    """With no column of answers, a row is a side effect unless its kind says not. No other column may seem to say."""
    read = set(rows.attrs["columns"].values())
    others = [name for name in sniff_dialect(path, _REQUIRED).header if name and name not in read and "|" not in name]
    table = read_small_table(path, _REQUIRED, others) if others else rows
    columns = {name: table[name] for name in others}
    columns |= {name: rows[ours] for ours, name in rows.attrs["columns"].items() if ours in ("effect", "kind")}
    for name, values in columns.items():
        if _may_name_controls(name, values[~_is_control(rows)].str.lower()):
            raise DressError(
                f"{path} has no column is_side_effect, but its column {name!r} may say which rows are controls. "
                "Add is_side_effect, with 1 for a side effect and 0 for a negative control."
            )
    return ~_is_control(rows)


def _may_name_controls(column: str, values: pd.Series) -> bool:
    is_yes_or_no = values.isin([*_YES, *_NO, "-1", "", "na"]).all() and values.isin(_YES + _NO).any()
    is_marked = re.search(r"control\b", column) and (values != "").any()
    return bool(
        (is_yes_or_no and (values.nunique() > 1 or values.isin(_NO).all()))
        or is_marked
        or values.str.fullmatch(_LIKE_A_CONTROL).any()
    )


def _is_control(rows: pd.DataFrame) -> pd.Series:
    return rows["kind"].str.lower().str.fullmatch(_CONTROL)


def _slugs(path: Path, rows: pd.DataFrame) -> pd.Series:
    slugs = {}
    for drug, line in rows.drop_duplicates("drug")[["drug", "line"]].itertuples(index=False):
        try:
            slugs[drug] = slug_of(drug)
        except DressError as fault:
            raise DressError(f"{path}, line {line}: {fault}") from None
    return rows["drug"].map(slugs)


def _refuse(path: Path, rows: pd.DataFrame, faulty: pd.Series, why: str) -> None:
    if faulty.any():
        raise DressError(f"{path}, line {rows.loc[faulty, 'line'].iloc[0]}: {why}, or remove the row.")
