"""Numbering the codes and products in the records. What they mean is read by the format's `DictionaryReader`."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.cleaning.prescribed_routes import by_route
from dress_assets.extracts.delivery import Delivery
from dress_assets.extracts.layouts import PATIENT_TABLES, QUALIFIED
from dress_assets.extracts.lookups.reader import DictionaryReader
from dress_assets.extracts.lookups.recorded import PartCodes, RecordedCodes
from dress_assets.extracts.parsing.index import ParsedExtract
from dress_assets.study.errors import DressError
from dress_assets.vocabulary.codes import NO_DESCRIPTION, Vocabulary
from dress_assets.vocabulary.terms import Recorded, with_records

NO_CODE = -1
MOST_CODES = 1 << 22
_LIKE_A_CODE = r"([a-z]+:)?[^\s,;|]{1,18}"


@dataclass(frozen=True)
class Dictionaries:
    vocabulary: Vocabulary
    products: pd.DataFrame
    """One row per product: the `PRODUCT_COLUMNS` as the dictionary has them, and its number of `prescriptions`."""
    spellings: pd.DataFrame
    """`table`, `value`, `number`: for each parsed value, its row of the vocabulary's `recorded` or of `products`.
    A value that stands for several codes has a row for each."""
    warnings: list[str]


def numbers_of(spellings: pd.DataFrame, parsed: ParsedExtract, table: str) -> list[np.ndarray]:
    """For each part of the table, the array that turns its own numbers for codes into the extract's."""
    spellings = spellings[spellings["table"] == table]
    values = [parsed.values(entry)["value"].combine_chunks() for entry in parsed.of(table)]
    rows = pc.index_in(pa.concat_arrays(values), pa.array(spellings["value"].tolist(), pa.string())).fill_null(-1)
    numbers = np.append(spellings["number"].to_numpy(), NO_CODE).astype(np.int32)[rows.to_numpy()]
    return np.split(numbers, np.cumsum([len(each) for each in values])[:-1])


def further_numbers(spellings: pd.DataFrame, parsed: ParsedExtract, table: str) -> list[list[np.ndarray]]:
    """For each part of the table, what `numbers_of` gives for its values' second codes, their third, and so on."""
    further = spellings[spellings.duplicated(["table", "value"]) & (spellings["table"] == table)]
    layers = [numbers_of(layer, parsed, table) for _, layer in further.groupby(further.groupby("value").cumcount())]
    return [[each[part] for each in layers if (each[part] != NO_CODE).any()] for part in range(len(parsed.of(table)))]


def reader_of(delivery: Delivery, parsed: ParsedExtract, trust_case: bool) -> DictionaryReader:
    parts = {
        table: [PartCodes(entry.layout, entry.file, partial(parsed.values, entry)) for entry in parsed.of(table)]
        for table in PATIENT_TABLES
    }
    format = delivery.format
    return format.dictionary_reader(RecordedCodes(parts, delivery.files), format.system, format.layouts, trust_case)


def read_dictionaries(delivery: Delivery, parsed: ParsedExtract, trust_case: bool) -> Dictionaries:
    reader = reader_of(delivery, parsed, trust_case)
    (codes, vocabulary), (drugs, products) = reader.events(), reader.products()
    term_ids = reader.term_ids(codes)
    events = [
        ((value, result), Recorded(code, term_ids.get(value, ""), reader.result(result)))
        for value, result in reader.recorded.qualified("events")
        if value in codes
        for code in (codes[value], *reader.further_codes(value))
    ]
    vocabulary = with_records(vocabulary, (meaning for _, meaning in events))
    rows = {pair: count for pair, count in reader.recorded.qualified("prescriptions").items() if pair[0] in drugs}
    products, numbers = by_route(products, [(drugs[value], reader.route(route)) for value, route in rows])
    if max(len(vocabulary.recorded), len(products)) >= MOST_CODES:
        raise DressError(f"{delivery.root} has over {MOST_CODES:,} distinct codes. Check which column holds the code.")

    products["prescriptions"] = np.bincount(numbers, list(rows.values()), len(products)).astype(np.int64)
    prescribed = _spellings("prescriptions", list(zip(rows, numbers.tolist(), strict=True)), range(len(products)))
    recorded = vocabulary.recorded.itertuples(index=False, name=None)
    spellings = pd.concat([_spellings("events", events, recorded), prescribed], ignore_index=True)
    lookups = {layout.table for layout in delivery.format.layouts} - set(PATIENT_TABLES)
    warnings = [
        *(warning for file in delivery.files(*lookups) for warning in file.warnings),
        *reader.warnings,
        *_unknown("event code", vocabulary.codes.loc[vocabulary.codes["description"] == NO_DESCRIPTION, "code"]),
        *_unknown(
            "product",
            products.loc[(products["name"] == "") & (products["prescriptions"] > 0), "code"].drop_duplicates(),
        ),
    ]
    return Dictionaries(vocabulary, products, spellings, warnings)


def _spellings(
    table: str, meanings: Sequence[tuple[tuple[str, str], Hashable]], in_order: Iterable[Hashable]
) -> pd.DataFrame:
    number_of = {meaning: number for number, meaning in enumerate(in_order)}
    values = pd.Series([QUALIFIED.join(filter(None, written)) for written, _ in meanings], dtype="str")
    numbers = np.array([number_of[meaning] for _, meaning in meanings], np.int64)
    return pd.DataFrame({"table": table, "value": values, "number": numbers})


def _unknown(kind: str, codes: pd.Series) -> list[str]:
    if codes.empty:
        return []
    shown = codes[codes.str.fullmatch(_LIKE_A_CODE)].head(3)  # anything else may be a piece of a patient's row
    examples = f", such as {', '.join(shown)}" if len(shown) else ""
    return [f"{len(codes):,} {kind}(s) are not in the dictionary{examples}; their rows are kept."]
