"""A simulated THIN extract written again as GOLD, Aurum, OMOP Parquet or fixed widths, and the bare read of each.

The delimited and Parquet tables have only the columns that DRESS reads, which makes their bare reads the quickest.
"""

import csv
import shutil
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from itertools import accumulate
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq

from dress_assets.extracts.formats.thin import THIN_FIXED

_WIDTHS = {
    stem: next(layout.widths for layout in THIN_FIXED.layouts if layout.table == table)
    for stem, table in {"patient": "patients", "medical": "events", "therapy": "prescriptions"}.items()
}
_FIELDS_READ = "patid patflag yob sex regdate xferdate deathdate eventdate medcode medflag prscdate drugcode therflag"
_TABBED = pyarrow.csv.WriteOptions(delimiter="\t", quoting_style="none", quoting_header="none")
_FIRST_PRACTICE = 50_001
_FIRST_YEAR = timedelta(days=365)


def read_text(path: Path) -> pa.Table:
    as_text = dict.fromkeys(pyarrow.csv.open_csv(path).schema.names, pa.string())
    return pyarrow.csv.read_csv(path, convert_options=pyarrow.csv.ConvertOptions(column_types=as_text))


def write_gold(thin: Path, folder: Path) -> None:
    terms, products = read_text(thin / "readcodes.csv"), read_text(thin / "drugcodes.csv")
    medcodes = {code: number for number, code in enumerate(terms["medcode"].to_pylist(), start=1)}
    names = {"patient": ("Patient", "patid crd tod deathdate accept yob gender")}
    names |= {"medical": ("Clinical", "patid eventdate medcode"), "therapy": ("Therapy", "patid eventdate prodcode")}
    _write_cprd(thin, folder, names, 0, medcodes.get, int)
    _tabbed(folder / "medical.txt", medcode=list(medcodes.values()), readcode=terms[0], desc=terms["description"])
    _tabbed(folder / "product.txt", prodcode=products[0].cast(pa.int64()), productname=products[1], atc=products["atc"])


def write_aurum(thin: Path, folder: Path) -> None:
    terms, products = read_text(thin / "readcodes.csv"), read_text(thin / "drugcodes.csv")
    medcodeids = {code: 10**15 + 1000 * n + 11 for n, code in enumerate(terms["medcode"].to_pylist())}
    names = {"patient": ("Patient", "patid regstartdate regenddate cprd_ddate acceptable yob gender pracid")}
    names |= {"medical": ("Observation", "patid obsdate medcodeid")}
    names |= {"therapy": ("DrugIssue", "patid issuedate prodcodeid")}
    _write_cprd(thin, folder, names, 10**18, medcodeids.get, lambda code: 10**15 + int(code))
    ids = list(medcodeids.values())
    _tabbed(
        folder / "MedicalDictionary.txt", MedCodeId=ids, CleansedReadCode=terms[0], Term=terms[1], SnomedCTConceptId=ids
    )
    prodcodeids = pc.add(products[0].cast(pa.int64()), 10**15)
    substances = ["/ ".join(each) for each in _ingredients(products)]
    _tabbed(
        folder / "ProductDictionary.txt", ProdCodeId=prodcodeids, ProductName=products[1], DrugSubstanceName=substances
    )


def write_omop(thin: Path, folder: Path) -> None:
    terms, products = read_text(thin / "readcodes.csv"), read_text(thin / "drugcodes.csv")
    names = {code[:5]: term for code, term in reversed([*zip(*terms.to_pydict().values(), strict=True)])}
    concepts = {code: number for number, code in enumerate(sorted(names), start=1)}
    practices = {row["prac"]: row for row in read_text(thin / "THINprac.csv").to_pylist()}

    def save(name: str, **columns: object) -> None:
        pq.write_table(pa.table(columns), folder / f"{name}.parquet")

    for stem, part, rows in _valid_rows(thin):
        person = _patient_numbers(rows)
        if stem == "medical":
            codes, days = _each(rows["medcode"], lambda code: concepts.get(code[:5], 0)), _each(rows["eventdate"], _day)
            save(
                f"condition_occurrence_{part}", person_id=person, condition_start_date=days, condition_concept_id=codes
            )
        elif stem == "therapy":
            codes, days = _each(rows["drugcode"], lambda code: 10**9 + int(code)), _each(rows["prscdate"], _day)
            save(f"drug_exposure_{part}", person_id=person, drug_exposure_start_date=days, drug_concept_id=codes)
        else:
            quality = _each(rows["pracid"], lambda name: _practice_day(practices[name]["amr"]) - _FIRST_YEAR)
            collected = _each(rows["pracid"], lambda name: _practice_day(practices[name]["collectdate"]))
            start = pc.max_element_wise(_each(rows["regdate"], _day), quality, skip_nulls=False)
            end = pc.min_element_wise(_each(rows["xferdate"], _day), _each(rows["deathdate"], _day), collected)
            period = {"observation_period_start_date": start, "observation_period_end_date": end}
            save(f"observation_period_{part}", person_id=person, **period)
            sex = _each(rows["sex"], {"1": 8507, "2": 8532}.get)
            save(f"person_{part}", person_id=person, year_of_birth=_each(rows["yob"], _year), gender_concept_id=sex)
    drugs = dict(zip(pc.add(products[0].cast(pa.int64()), 10**9).to_pylist(), _ingredients(products), strict=True))
    ingredients = {name: 10**8 + n for n, name in enumerate(sorted(set().union(*drugs.values())))}
    save(
        "concept",
        concept_id=[*concepts.values(), *drugs, *ingredients.values()],
        concept_name=[*map(names.get, concepts), *products[1].to_pylist(), *ingredients],
        domain_id=["Condition"] * len(concepts) + ["Drug"] * (len(drugs) + len(ingredients)),
        concept_class_id=[""] * (len(concepts) + len(drugs)) + ["Ingredient"] * len(ingredients),
    )
    parents = {code: concepts.get(code.rstrip(".")[:-1].ljust(5, ".")) for code in concepts}
    links = [(concepts[code], parent) for code, parent in parents.items() if parent]
    links += [(drug, ingredients[name]) for drug, own in drugs.items() for name in own]
    children, ancestors = zip(*links, strict=True)
    levels = [1] * len(links)
    save(
        "concept_ancestor",
        ancestor_concept_id=ancestors,
        descendant_concept_id=children,
        min_levels_of_separation=levels,
    )


def write_fixed_widths(thin: Path, folder: Path) -> None:
    for path in thin.glob("*.csv"):
        if not (widths := _WIDTHS.get(stem := path.name.partition("_")[0])):
            shutil.copy(path, folder)
            continue
        table = read_text(path)
        for practice in table["pracid"].unique().to_pylist():
            rows = table.filter(pc.equal(table["pracid"], practice))
            fields = [pc.ascii_rpad(rows[f], w) if f in rows.column_names else "0" * w for f, w in widths.items()]
            lines = pc.binary_join_element_wise(*fields, "\n", "").combine_chunks()
            with (folder / f"{stem}.{practice}").open("ab") as file:
                file.write(lines.buffers()[2][: len(rows) * (sum(widths.values()) + 1)])


def read_tabbed(path: Path) -> None:
    parse = pyarrow.csv.ParseOptions(delimiter="\t")
    with path.open() as file:
        convert = pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(file.readline().split(), pa.string()))
    for _ in pyarrow.csv.open_csv(path, pyarrow.csv.ReadOptions(use_threads=False), parse, convert):
        pass


def read_parquet(path: Path) -> None:
    for _ in pq.ParquetFile(path).iter_batches(use_threads=False):
        pass


def read_fixed_widths(path: Path) -> None:
    """Arrow finds the lines, and slices the fields that DRESS reads."""
    if widths := _WIDTHS.get(path.stem):
        read = pyarrow.csv.ReadOptions(column_names=["line"], use_threads=False)
        convert = pyarrow.csv.ConvertOptions(column_types={"line": pa.binary()})
        for rows in pyarrow.csv.open_csv(path, read, convert_options=convert):
            for (field, width), end in zip(widths.items(), accumulate(widths.values()), strict=True):
                if field in _FIELDS_READ.split():
                    pc.binary_slice(rows["line"], end - width, end)


def _write_cprd(
    thin: Path, folder: Path, names: dict[str, tuple[str, str]], first_id: int, medcode: Callable, prodcode: Callable
) -> None:
    """`names` gives each table's name, and its columns in the order in which they are made here."""

    def dates(column: pa.ChunkedArray) -> pa.Array:
        return _each(column, lambda text: f"{day:%d/%m/%Y}" if (day := _day(text)) else "")

    for stem, part, rows in _valid_rows(thin):
        if stem == "medical":
            columns = [dates(rows["eventdate"]), _each(rows["medcode"], medcode)]
        elif stem == "therapy":
            columns = [dates(rows["prscdate"]), _each(rows["drugcode"], prodcode)]
        else:
            columns = [*(dates(rows[name]) for name in ("regdate", "xferdate", "deathdate")), np.ones(len(rows), int)]
            columns += [_each(rows["yob"], _year), rows["sex"], _each(rows["pracid"], _practice_number)]
        table, header = names[stem]
        columns = dict(zip(header.split(), [first_id + _patient_numbers(rows), *columns], strict=False))
        _tabbed(folder / f"simulated_Extract_{table}_{part}.txt", **columns)
    practices = read_text(thin / "THINprac.csv")
    pracids = _each(practices["prac"], _practice_number)
    _tabbed(
        folder / "simulated_Extract_Practice_001.txt",
        pracid=pracids,
        uts=practices["amr"],
        lcd=practices["collectdate"],
    )


def _valid_rows(thin: Path) -> Iterator[tuple[str, str, pa.Table]]:
    """Each large file's table, its number, and its rows that are not flagged."""
    for path in sorted(thin.glob("*_[0-9]*.csv")):
        rows = read_text(path)
        [flag] = [name for name in rows.column_names if name.endswith("flag")]
        stem, part = path.stem.split("_")
        yield stem, part, rows.filter(pc.is_in(rows[flag], pa.array(list("ACRSY"))))


def _ingredients(products: pa.Table) -> list[tuple[str, ...]]:
    """Of each product. A brand's are those that most products of its ATC code name."""
    named = defaultdict(list)
    for row in products.to_pylist():
        named[row["atc"]].append(tuple(part.split()[0] for part in row["genericname"].lower().split(" / ")))
    return [statistics.mode(named[atc]) for atc in products["atc"].to_pylist()]


def _each(column: pa.ChunkedArray, change: Callable) -> pa.Array:
    coded = column.combine_chunks().dictionary_encode()
    return pa.array([change(value) for value in coded.dictionary.to_pylist()]).take(coded.indices)


def _patient_numbers(rows: pa.Table) -> np.ndarray:
    """The last five digits are the practice."""
    within = _each(rows["patid"], lambda patid: int.from_bytes(patid.encode())).to_numpy()
    return within * 10**5 + _each(rows["pracid"], _practice_number).to_numpy()


def _practice_number(pracid: str) -> int:
    return _FIRST_PRACTICE + int(pracid[1:])


def _day(text: str) -> date | None:
    return None if "00" in (text[4:6], text[6:]) else date.fromisoformat(text)


def _practice_day(text: str) -> date:
    return date(*map(int, reversed(text.split("/"))))


def _year(text: str) -> int:
    return int(text[:4])


def _tabbed(path: Path, **columns: object) -> None:
    try:
        pyarrow.csv.write_csv(table := pa.table(columns), path, _TABBED)
    except pa.ArrowInvalid:  # Arrow will not write a term's quotation mark bare, as CPRD does
        table.to_pandas().to_csv(path, sep="\t", index=False, quoting=csv.QUOTE_NONE, quotechar=None)
