"""Patients' identifiers become 64-bit keys here, and go no further."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dress_assets.extracts.sources.table_files import TableFile, bare
from dress_assets.extracts.text.delimited import EMPTY_WORDS, Batch
from dress_assets.extracts.text.interning import buffers_of, mix, words_of
from dress_assets.study.errors import DressError

NO_PATIENT = 0
"""The key of a row whose identifier is empty."""

_SCIENTIFIC = r"^\d([.,]\d+)?[Ee][+-]\d+$"
_EMPTY = np.array([int.from_bytes(word.encode(), "little") for word in EMPTY_WORDS], np.uint64)  # as `words_of` has it


def tidy(identifiers: pa.StringArray) -> pa.StringArray:
    """Without padding, and `801.0` as `801`."""
    if pc.all(pc.ascii_is_alnum(identifiers)).as_py():
        return identifiers
    return pc.replace_substring_regex(bare(identifiers), r"^(\d+)[.,]0+$", r"\1")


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


def count_letters(identifiers: pa.StringArray) -> np.ndarray:
    """How many upper-case and lower-case letters there are."""
    offsets, text = buffers_of(identifiers)
    text = text[offsets[0] : offsets[-1]]
    return np.array([np.count_nonzero(text - np.uint8(first) < 26) for first in b"Aa"])


def practices_of(file: TableFile, batch: Batch) -> pa.StringArray | None:
    """None where the identifier alone tells patients apart."""
    if "practice" in batch.columns:
        return pc.ascii_lower(tidy(batch.columns["practice"]))
    return pa.repeat(file.practice, len(batch)) if file.practice else None


def patient_keys(file: TableFile, batch: Batch) -> np.ndarray:
    """The same for the same practice and identifier, in whatever file and order the rows come."""
    identifiers = tidy(batch.columns["patient"])
    if identifiers is not batch.columns["patient"]:
        _refuse_numbers(file, identifiers)
    words = words_of(identifiers)
    keys = mix(words)
    if file.practice_in_key and (practices := practices_of(file, batch)) is not None:
        keys = mix(keys ^ words_of(practices))
    keys[(words == _EMPTY[:, None]).any(axis=0)] = NO_PATIENT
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
    if len(damaged := identifiers.filter(pc.match_substring_regex(identifiers, _SCIENTIFIC))):
        raise DressError(
            f"{file.place_of('patient', damaged[0].as_py())}: a spreadsheet has turned this identifier into a "
            "rounded number, so patients can no longer be told apart. Export the file again, with the column as text."
        )
