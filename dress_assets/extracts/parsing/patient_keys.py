"""The 64-bit keys that stand for patients from here on."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.sources.table_files import TableFile
from dress_assets.extracts.text.batches import EMPTY_WORDS, Batch, is_text
from dress_assets.extracts.text.identifiers import SCIENTIFIC, tidy
from dress_assets.extracts.text.interning import mix, words_of
from dress_assets.study.errors import DressError

NO_PATIENT = 0
"""The key of a row whose identifier is empty."""

_EMPTY = np.array([int.from_bytes(word.encode(), "little") for word in EMPTY_WORDS], np.uint64)  # as `words_of` has it


def keyed_alike(files: list[TableFile]) -> list[TableFile]:
    """The large tables' files, set to make the same key for the same patient."""
    named = [file for file in files if file.names_practices]
    if all(file.layout.table == "patients" for file in named) and len(named) < len(files):
        return [replace(file, practice_in_key=False) for file in files]
    for file in files:
        if not file.names_practices:
            raise lacks_practice(file, named[0])
    return files


def lacks_practice(file: TableFile, other: TableFile) -> DressError:
    return DressError(
        f"{file.source.name} has no column {file.layout.names('practice')[0]!r}, though {other.source.name} names "
        "practices. An identifier is unique only within its practice: add the column."
    )


def practices_of(file: TableFile, batch: Batch) -> pa.StringArray | None:
    """None where the identifier alone tells patients apart."""
    if "practice" in batch.columns:
        return pc.ascii_lower(tidy(batch.columns["practice"]))
    return pa.repeat(file.practice, len(batch)) if file.practice else None


def patient_keys(file: TableFile, batch: Batch) -> np.ndarray:
    """The same for the same practice and identifier, in whatever file and order the rows come."""
    identifiers = tidy(batch.columns["patient"])
    if is_text(batch.columns["patient"]) and identifiers is not batch.columns["patient"]:
        _refuse_numbers(file, identifiers)
    words = words_of(identifiers)
    keys = mix(words)
    if file.practice_in_key and (practices := practices_of(file, batch)) is not None:
        keys = mix(keys ^ words_of(practices))
    keys[np.isin(words, _EMPTY)] = NO_PATIENT
    return keys


def run_starts(batch: Batch) -> np.ndarray:
    """The rows at which another patient's begin. Identifiers are worked on once per run, not once per row."""
    changes = np.zeros(len(batch), bool)
    changes[0] = True
    for role in batch.columns.keys() & {"practice", "patient"}:
        words = words_of(batch.columns[role])
        changes[1:] |= words[1:] != words[:-1]
    return np.flatnonzero(changes)


def _refuse_numbers(file: TableFile, identifiers: pa.StringArray) -> None:
    if len(damaged := identifiers.filter(pc.match_substring_regex(identifiers, SCIENTIFIC))):
        raise DressError(
            f"{file.place_of('patient', damaged[0].as_py())}: this identifier has been turned into a rounded "
            "number, so patients can no longer be told apart. Export the file again, with the column as text."
        )
