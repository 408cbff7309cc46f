"""Importing a drug's side effects and indications from the user's own download of SIDER 4.1."""

import gzip
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from dress_assets.extracts.text.encodings import decode
from dress_assets.labels.label_file import read_label_file
from dress_assets.labels.label_writer import add_terms
from dress_assets.labels.listed import INDICATION, SIDE_EFFECT, ListedTerm
from dress_assets.labels.wording import plain
from dress_assets.study.errors import DressError, did_you_mean

_NAMES = "drug_names.tsv"
_SIDE_EFFECTS = "meddra_all_se.tsv"
_INDICATIONS = "meddra_all_indications.tsv"
_FREQUENCIES = "meddra_freq.tsv"
_WIDTHS = {_NAMES: 2, _SIDE_EFFECTS: 6, _INDICATIONS: 7, _FREQUENCIES: 10}
_MOST_FREQUENCIES = 3
_LONGEST_LINE = 1 << 16

_IDENTIFIER = re.compile(r"CID[01]\d{8}")
_UNDER_ANOTHER_NAME = {
    "enalapril": "SIDER has it under the name 'CAS': use --sider-id CID100003222.",
    "levofloxacin": "SIDER merges it into ofloxacin: use its stereo identifier, --sider-id CID000149096.",
}


@dataclass(frozen=True)
class SiderImport:
    identifier: str
    added: dict[str, int]
    """Rows added, by label."""
    already_there: int
    """SIDER's rows that were not added, because the file has their term or strikes it."""
    notes: list[str]
    """What the user should know about the rows that came."""


def import_sider(folder: Path, drug: str, label_file: Path, identifier: str | None = None) -> SiderImport:
    """Add SIDER's terms for the drug to its label file. A second import adds nothing."""
    identifier = _checked(identifier) if identifier else _identifier_of(drug, folder)
    terms, notes = listed_terms(identifier, folder)
    rows = read_label_file(label_file) if label_file.exists() else []
    present = {plain(row.term) for row in rows if not row.code}
    new = [term for term in terms if plain(term.phrase) not in present]
    if new:
        add_terms(label_file, new)
    added = Counter(term.label for term in new)
    counts = {label: added[label] for label in (SIDE_EFFECT, INDICATION)}
    return SiderImport(identifier, counts, len(terms) - len(new), notes)


def _checked(identifier: str) -> str:
    if not _IDENTIFIER.fullmatch(tidy := identifier.strip().upper()):
        raise DressError(
            f"--sider-id {identifier!r} is not a SIDER identifier. Give a flat one such as CID100003222, "
            f"or a stereo one such as CID000149096: they are the first two columns of {_SIDE_EFFECTS}."
        )
    return tidy


def _identifier_of(drug: str, folder: Path) -> str:
    names = list(_rows(folder, _NAMES))
    wanted = plain(drug)
    found = sorted({identifier for identifier, name in names if plain(name) == wanted})
    if len(found) > 1:
        raise DressError(f"{_NAMES} has {drug!r} as {' and '.join(found)}. Choose one with --sider-id.")
    if not found:
        cure = _UNDER_ANOTHER_NAME.get(drug.strip().lower()) or (
            "SIDER lists some drugs under another name, or merged with a relative: give the identifier with "
            f"--sider-id.{did_you_mean(drug.lower(), (name for _, name in names))}"
        )
        raise DressError(f"{folder / _NAMES} has no drug named {drug!r}. {cure}")
    return found[0]


def listed_terms(identifier: str, folder: Path) -> tuple[list[ListedTerm], list[str]]:
    """Each label and term once, in order; and notes on them."""
    effects = [row for row in _rows(folder, _SIDE_EFFECTS) if identifier in row[:2]]
    flat = effects[0][0] if effects else identifier
    uses = [row for row in _rows(folder, _INDICATIONS) if row[0] == flat] if _find(folder, _INDICATIONS) else None
    if not effects and not uses:
        raise DressError(
            f"{folder / _SIDE_EFFECTS} has no rows for {identifier}. "
            "Look the drug up in its first two columns, and give that identifier with --sider-id."
        )

    notes = []
    if len(forms := sorted({row[1] for row in effects})) > 1:
        notes.append(f"{identifier} merges {' and '.join(forms)}. --sider-id can choose one of them.")
    if uses is None:
        notes.append(f"{folder} has no {_INDICATIONS}, so no indications were imported.")
    elif uses:
        shared = "" if flat == identifier else f" They are those of {flat}, in all its stereo forms."
        notes.append(f"SIDER's indications are text-mined and noisy: read them through.{shared}")

    # A row that MedDRA has no name for ends in empty fields; an indication then still has its own name.
    named = {(SIDE_EFFECT, row[5]) for row in effects} | {(INDICATION, row[6] or row[3]) for row in uses or ()}
    distinct = {(label, plain(term)): (label, term) for label, term in sorted(named, reverse=True) if plain(term)}
    source, stated = f"SIDER {identifier}", _frequencies(identifier, folder)
    return [
        ListedTerm(label, term, source, "Side effects", stated.get(term, ""))
        if label == SIDE_EFFECT
        else ListedTerm(label, term, source, "Indications")
        for label, term in sorted(distinct.values())
    ], notes


def _frequencies(identifier: str, folder: Path) -> dict[str, str]:
    """By term, the first few frequencies that SIDER's labels state, other than on placebo."""
    stated: dict[str, dict[str, None]] = defaultdict(dict)
    for row in _rows(folder, _FREQUENCIES) if _find(folder, _FREQUENCIES) else ():
        if identifier in row[:2] and not row[3]:
            stated[row[9]][row[4]] = None
    return {term: ", ".join(list(words)[:_MOST_FREQUENCIES]) for term, words in stated.items()}


def _find(folder: Path, name: str) -> Path | None:
    return min((path for path in folder.glob("*") if path.name.lower() in (name, f"{name}.gz")), default=None)


def _rows(folder: Path, name: str) -> Iterator[list[str]]:
    if (path := _find(folder, name)) is None:
        raise DressError(f"{folder} has no {name} or {name}.gz. Download it from SIDER into that folder.")
    try:
        with path.open("rb") as file:
            # Browsers may unpack a download and keep its name, so the content decides.
            stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
            for number, line in enumerate(iter(lambda: stream.readline(_LONGEST_LINE), b""), 1):
                fields = decode(line).lstrip("\ufeff").rstrip("\r\n").split("\t")
                if len(fields) == _WIDTHS[name] and fields[0].startswith("CID"):
                    yield fields
                elif line.strip():
                    raise DressError(
                        f"{path}, line {number}: SIDER 4.1 has {_WIDTHS[name]} fields here, divided by "
                        "tabs and starting with an identifier. Download the file again."
                    )
    except (OSError, EOFError, zlib.error):
        raise DressError(f"{path} is cut short, damaged or unreadable. Download it again.") from None
