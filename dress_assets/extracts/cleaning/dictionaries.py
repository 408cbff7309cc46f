"""Giving every code and product in the records its meaning and its number."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.cleaning.code_damage import CURE, CodeReader, is_damaged_number
from dress_assets.extracts.delivery import Delivery
from dress_assets.extracts.formats.omop_concepts import read_concepts
from dress_assets.extracts.parsing.index import IndexEntry, ParsedExtract
from dress_assets.extracts.sources.table_files import read_lookup
from dress_assets.extracts.text.delimited import EMPTY_WORDS
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import NO_DESCRIPTION, Vocabulary, prefix_vocabulary
from dress_assets.vocabulary.products import any_drug_groups, product_code
from dress_assets.vocabulary.read_codes import ReadDictionary, five_characters

NO_CODE = -1
MOST_CODES = 1 << 22
_ROUNDED = re.compile(r"\d([.,]\d+[Ee][+-]?|[Ee][+-])\d+")
_LIKE_A_CODE = r"(medcode:)?[^\s,;|]{1,18}"


@dataclass(frozen=True)
class Dictionaries:
    vocabulary: Vocabulary
    products: pd.DataFrame
    """As `vocabulary.products` describes it, with each product's any-drug `group`."""
    spellings: pd.DataFrame
    """`table`, `value`, `number`: which row of the codes or the products each value in the records stands for."""
    warnings: list[str]


def numbers_of(spellings: pd.DataFrame, parsed: ParsedExtract, table: str) -> list[np.ndarray]:
    """For each part of the table, the array that turns its own numbers for codes into the extract's."""
    spellings = spellings[spellings["table"] == table]
    values = [parsed.values(entry)["value"].combine_chunks() for entry in parsed.of(table)]
    rows = pc.index_in(pa.concat_arrays(values), pa.array(spellings["value"].tolist(), pa.string())).fill_null(-1)
    numbers = np.append(spellings["number"].to_numpy(), NO_CODE).astype(np.int32)[rows.to_numpy()]
    return np.split(numbers, np.cumsum([len(each) for each in values])[:-1])


def read_dictionaries(delivery: Delivery, parsed: ParsedExtract, trust_case: bool) -> Dictionaries:
    records = _Records(delivery, parsed)
    warnings: list[str] = []
    if delivery.format.system == "omop":
        codes, drugs = records.keys("events", whole=True), records.keys("prescriptions", whole=True)
        performed = records.counts([e for e in parsed.of("events") if e.layout == "procedure_occurrence"])
        procedures = {codes[value] for value in performed if value in codes}
        vocabulary, products = read_concepts(delivery, set(codes.values()), procedures, set(drugs.values()))
        if not (products["ingredients"] != "").any():
            warnings.append("concept_ancestor gives no drug an ingredient, so drugs are found by name, without brands.")
    else:
        codes, vocabulary = read_event_codes(delivery, parsed, trust_case, warnings)
        drugs, products = read_product_codes(delivery, parsed)
    if max(len(vocabulary.codes), len(products)) >= MOST_CODES:
        raise DressError(f"{delivery.root} has over {MOST_CODES:,} distinct codes. Check which column holds the code.")

    prescribed = pd.Series(records.counts(parsed.of("prescriptions")), dtype="int64").groupby(drugs).sum()
    products["prescriptions"] = prescribed.reindex(products["code"], fill_value=0).to_numpy()
    products["group"] = any_drug_groups(products)
    spellings = pd.concat(
        [_spellings("events", codes, vocabulary.codes), _spellings("prescriptions", drugs, products)], ignore_index=True
    )
    warnings += _unknown("event code", vocabulary.codes.loc[vocabulary.codes["description"] == NO_DESCRIPTION, "code"])
    warnings += _unknown("product", products.loc[(products["name"] == "") & (products["prescriptions"] > 0), "code"])
    return Dictionaries(vocabulary, products, spellings, warnings)


def read_event_codes(
    delivery: Delivery, parsed: ParsedExtract, trust_case: bool, warnings: list[str]
) -> tuple[dict[str, str], Vocabulary]:
    """The code that each value in the events stands for, and their vocabulary."""
    terms = _read_terms(delivery, trust_case)
    codes = _event_codes(_Records(delivery, parsed), terms, trust_case, warnings)
    return codes, prefix_vocabulary(delivery.format.system, codes.values(), terms[["code", "term"]])


def read_product_codes(delivery: Delivery, parsed: ParsedExtract) -> tuple[dict[str, str], pd.DataFrame]:
    """The product that each value in the prescriptions stands for, and the products table."""
    width = 8 if delivery.format.name.startswith("thin") else 0
    drugs = {value: product_code(key, width) for value, key in _Records(delivery, parsed).keys("prescriptions").items()}
    return drugs, _read_products(delivery, set(drugs.values()), width)


@dataclass(frozen=True)
class _Records:
    """The values that stand in the code columns of the records' valid rows."""

    delivery: Delivery
    parsed: ParsedExtract

    def counts(self, entries: list[IndexEntry]) -> dict[str, int]:
        if not entries:
            return {}
        sums = pa.concat_tables(map(self.parsed.values, entries)).group_by("value").aggregate([("rows", "sum")])
        pairs = zip(sums["value"].to_pylist(), sums["rows_sum"].to_pylist(), strict=True)
        return {value: rows for value, rows in sorted(pairs) if rows and value not in EMPTY_WORDS}

    def by_file(self) -> Iterator[tuple[str, pa.ChunkedArray]]:
        for file, entries in groupby(self.parsed.of("events"), key=lambda entry: entry.file):
            values = pa.concat_tables(map(self.parsed.values, entries))
            yield file, values["value"].filter(pc.greater(values["rows"], 0))

    def keys(self, table: str, whole: bool = False) -> dict[str, str]:
        """For values that are keys into a look-up table. Zero is no key."""
        keys = {value: product_code(value) for value in self.counts(self.parsed.of(table))}
        for value, key in keys.items():
            if _ROUNDED.fullmatch(key) or (whole and not re.fullmatch(r"[0-9]{1,18}", key)):
                raise DressError(f"{self.place_of(table, value)}: the code is not a whole number in full. {CURE}")
        return {value: key for value, key in keys.items() if key != "0"}

    def place_of(self, table: str, value: str, file: str = "") -> str:
        """Of the first row with this value; failing that, of the first that starts with it."""
        entries = [entry for entry in self.parsed.of(table) if file in ("", entry.file)]
        found = ((entry, each) for entry in entries for each in self.counts([entry]) if each.startswith(value))
        entry, written = min(found, key=lambda pair: pair[1] != value, default=(entries[0], value))
        return next(f for f in self.delivery.files(table) if f.source.name == entry.file).place_of("code", written)


def _read_terms(delivery: Delivery, trust_case: bool) -> pd.DataFrame:
    """`key`, `code`, `term`, with each code's preferred term first."""
    terms = read_lookup(delivery.files("terms"), ["key", "code", "description"])
    terms = terms.assign(written=terms["code"])[terms["code"] != ""]
    if delivery.format.system == "read":
        for row in terms[terms["written"].map(is_damaged_number).astype(bool)].head(1).itertuples():
            raise DressError(
                f"{row.file.place_of('code', row.written)}: a Read code has been turned into the number "
                f"{row.written}, and in the dictionary itself that cannot be mended. {CURE}"
            )
        terms["code"] = terms["written"].map(five_characters)
        if not trust_case:
            _refuse_folded_terms(terms[terms["written"].str.len() == 7])
    _refuse_rounded(terms, "key")
    terms["key"] = terms["key"].map(product_code)
    _refuse_conflicts(terms[terms["key"] != ""], "key", ["code"])
    terms["synonym"] = terms["written"].str.replace("…", "...").str.slice(5)
    # Only where nothing else tells the preferred term does the order of the rows matter.
    terms["tie"] = terms["description"].where(terms["synonym"] != "", "")
    terms = terms.sort_values(["code", "synonym", "tie"], kind="stable").rename(columns={"description": "term"})
    return terms[["key", "code", "term"]].astype("str").reset_index(drop=True)


def _refuse_folded_terms(terms: pd.DataFrame) -> None:
    """In a file whose codes have letters of one case only, one code with two terms was two codes."""
    for _, part in terms.groupby(terms["file"].map(id), sort=False):
        letters = "".join(part["written"].tolist())
        if letters.isupper() or letters.islower():
            _refuse_conflicts(part, "written", ["description"], " Were the codes upper-cased?")


def _event_codes(records: _Records, terms: pd.DataFrame, trust_case: bool, warnings: list[str]) -> dict[str, str]:
    if (terms["key"] != "").any() or records.delivery.format.name == "gold":
        lookup = dict(zip(terms["key"].tolist(), terms["code"].tolist(), strict=True))
        return {value: lookup.get(key, f"medcode:{key}") for value, key in records.keys("events").items()}
    written = records.counts(records.parsed.of("events"))
    if records.delivery.format.system != "read":
        has_points = terms["code"].str.contains(".", regex=False).any()  # as in ICD, where 250.0 is not 250
        return {value: value if has_points else value.removesuffix(".0") for value in written}
    dictionary = ReadDictionary(terms["code"].tolist())
    reader = CodeReader(dictionary, lambda file, value: records.place_of("events", value, file), trust_case, warnings)
    return reader.read(written, records.by_file)


def _read_products(delivery: Delivery, prescribed: set[str], width: int) -> pd.DataFrame:
    columns = ["code", "name", "substance", "atc"]
    products = read_lookup(delivery.files("products"), columns)
    products = products.assign(written=products["code"], atc=products["atc"].str.upper())[products["code"] != ""]
    _refuse_rounded(products, "code")
    products["code"] = [product_code(code, width) for code in products["code"].tolist()]
    _refuse_conflicts(products, "code", columns[1:])
    products = products[columns].drop_duplicates().set_index("code")
    codes = sorted(prescribed.union(products.index))
    return products.reindex(codes, fill_value="").reset_index().assign(ingredients="").astype("str")


def _refuse_rounded(table: pd.DataFrame, role: str) -> None:
    for row in table[table[role].str.fullmatch(_ROUNDED.pattern)].head(1).itertuples():
        raise DressError(f"{row.file.place_of(role, getattr(row, role))}: the code has been rounded. {CURE}")


def _refuse_conflicts(table: pd.DataFrame, key: str, meaning: list[str], hint: str = "") -> None:
    distinct = table.drop_duplicates([key, *meaning])
    for row in distinct[distinct.duplicated(key)].head(1).itertuples():
        raise DressError(
            f"{row.file.place_of('code', row.written)}: {getattr(row, key)} is listed twice, with different "
            f"meanings.{hint} Keep one edition of the dictionary, as the vendor sent it."
        )


def _spellings(table: str, codes: Mapping[str, str], numbered: pd.DataFrame) -> pd.DataFrame:
    numbers = pd.Index(numbered["code"]).get_indexer(list(codes.values()))
    return pd.DataFrame({"table": table, "value": pd.Series(list(codes), dtype="str"), "number": numbers})


def _unknown(kind: str, codes: pd.Series) -> list[str]:
    if codes.empty:
        return []
    shown = codes[codes.str.fullmatch(_LIKE_A_CODE)].head(3)  # anything else may be a piece of a patient's row
    examples = f", such as {', '.join(shown)}" if len(shown) else ""
    return [f"{len(codes):,} {kind}(s) are not in the dictionary{examples}; their rows are kept."]
