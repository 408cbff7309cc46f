"""What CPRD's two databases, GOLD and Aurum, have in common: how files are named, and what lies beside them."""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath

from dress_assets.extracts.formats.base import Format
from dress_assets.extracts.layouts import PART, TEXT, Layout

_LINKED_SOURCES = r"hes[a-z]*|death|ons|cr|ncras|sact|rtds|sgss|chess|icnarc|mhs?ds|linkage|(patient|practice)_imd"
_LINKED = rf"(?!.*extract)(({_LINKED_SOURCES})[a-z_]*(\d{{4}})?(_\d\d_\d+\w*)?|[a-z]+_\w+_\d\d_\d{{6}}\w*){TEXT}"
"""Hospital, death, cancer and deprivation data, which come named like `hes_patient_21_000123.txt`."""
_DEFINE = r"(?!.*extract)(.*[-_ ])?define[-_ ].*"
"""The files that define the cohort. They repeat some of the extract's rows."""
_UNUSED_TABLES = "additional|consultation|immunisation|problem|staff"


class Cprd(Format):
    other_files = rf"{_LINKED}|{_DEFINE}|(.*[-_ ])?({_UNUSED_TABLES}){PART}{TEXT}|patienttype\.txt"

    def remarks(self, unread: list[PurePosixPath]) -> Iterator[str]:
        if linked := [file.name for file in unread if re.fullmatch(_LINKED, file.name)]:
            yield (
                f"{len(linked)} file(s) of linked data were not read: {', '.join(linked[:10])}. "
                "Only the practices' own records are used, also for deaths."
            )


def extracted(table: str, name: str, columns: dict[str, str], needed: bool = True) -> Layout:
    """A table that comes in numbered parts, such as `study_Extract_Patient_001.txt`."""
    # A bare `Patient.csv` is THIN's, so without the vendor's prefix the ending must be the vendor's.
    pattern = rf"[^/]*extract[-_ ]{name.lower()}{PART}{TEXT}|([^/]*[-_ ])?{name.lower()}{PART}\.txt"
    alias = name.lower() if table == "events" else ""
    example = f"*_Extract_{name}_001.txt"
    return Layout(table, pattern, example, columns, keep=("1",), needed=needed, day_first=True, alias=alias)
