"""Numbering the codes and products in the records. What they mean is read by the format's `DictionaryReader`."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.delivery import Delivery
from dress_assets.extracts.formats.layouts import PATIENT_TABLES
from dress_assets.extracts.lookups.reader import DictionaryReader
from dress_assets.extracts.lookups.recorded import RecordedCodes
from dress_assets.extracts.parsing.index import ParsedExtract
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import NO_DESCRIPTION, Vocabulary

NO_CODE = -1
MOST_CODES = 1 << 22
_LIKE_A_CODE = r"([a-z]+:)?[^\s,;|]{1,18}"


@dataclass(frozen=True)
class Dictionaries:
    vocabulary: Vocabulary
    products: pd.DataFrame
    """One row per product: the `PRODUCT_COLUMNS` as the dictionary has them, and its number of `prescriptions`."""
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


def reader_of(delivery: Delivery, parsed: ParsedExtract, trust_case: bool) -> DictionaryReader:
    return delivery.format.dictionary_reader(RecordedCodes(delivery, parsed), trust_case)


def read_dictionaries(delivery: Delivery, parsed: ParsedExtract, trust_case: bool) -> Dictionaries:
    reader = reader_of(delivery, parsed, trust_case)
    (codes, vocabulary), (drugs, products) = reader.events(), reader.products()
    if max(len(vocabulary.codes), len(products)) >= MOST_CODES:
        raise DressError(f"{delivery.root} has over {MOST_CODES:,} distinct codes. Check which column holds the code.")

    prescribed = pd.Series(reader.recorded.rows("prescriptions"), dtype="int64").groupby(drugs).sum()
    products["prescriptions"] = prescribed.reindex(products["code"], fill_value=0).to_numpy()
    spellings = pd.concat(
        [_spellings("events", codes, vocabulary.codes), _spellings("prescriptions", drugs, products)], ignore_index=True
    )
    lookups = {layout.table for layout in delivery.format.layouts} - set(PATIENT_TABLES)
    warnings = [
        *(warning for file in delivery.files(*lookups) for warning in file.warnings),
        *reader.warnings,
        *_unknown("event code", vocabulary.codes.loc[vocabulary.codes["description"] == NO_DESCRIPTION, "code"]),
        *_unknown("product", products.loc[(products["name"] == "") & (products["prescriptions"] > 0), "code"]),
    ]
    return Dictionaries(vocabulary, products, spellings, warnings)


def _spellings(table: str, codes: Mapping[str, str], numbered: pd.DataFrame) -> pd.DataFrame:
    numbers = pd.Index(numbered["code"]).get_indexer(list(codes.values()))
    return pd.DataFrame({"table": table, "value": pd.Series(list(codes), dtype="str"), "number": numbers})


def _unknown(kind: str, codes: pd.Series) -> list[str]:
    if codes.empty:
        return []
    shown = codes[codes.str.fullmatch(_LIKE_A_CODE)].head(3)  # anything else may be a piece of a patient's row
    examples = f", such as {', '.join(shown)}" if len(shown) else ""
    return [f"{len(codes):,} {kind}(s) are not in the dictionary{examples}; their rows are kept."]
