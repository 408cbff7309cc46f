"""CPRD GOLD: tab-separated tables in numbered parts, whose events hold a key into `medical.txt`."""

from dress_assets.extracts.formats.layouts import PART, TEXT, Format, Layout


def _extracted(table: str, name: str, columns: dict[str, str], needed: bool = True) -> Layout:
    # A bare `Patient.csv` is THIN's, so without the vendor's prefix the ending must be the vendor's.
    pattern = rf"[^/]*extract[-_ ]{name}{PART}{TEXT}|([^/]*[-_ ])?{name}{PART}\.txt"
    example = f"*_Extract_{name.title()}_001.txt"
    alias = name if table == "events" else ""
    return Layout(table, pattern, example, columns, keep=("1",), needed=needed, day_first=True, alias=alias)


_EVENT = {"patient": "patid", "date": "eventdate", "code": "medcode"}
_PATIENT = {"patient": "patid", "flag": "accept?", "registered": "crd", "transferred": "tod", "died": "deathdate"}

GOLD = Format(
    "gold",
    "CPRD GOLD",
    "read",
    (
        _extracted("patients", "patient", _PATIENT),
        _extracted("practices", "practice", {"practice": "pracid", "quality": "uts", "collected": "lcd"}),
        _extracted("events", "clinical", _EVENT),
        _extracted("events", "referral", _EVENT, needed=False),
        _extracted("events", "test", _EVENT, needed=False),
        _extracted("prescriptions", "therapy", {**_EVENT, "code": "prodcode"}),
        Layout(
            "terms",
            rf"medical{PART}{TEXT}",
            "medical.txt",
            {"key": "medcode", "code": "readcode", "description": "desc|readterm"},
        ),
        Layout(
            "products",
            rf"product{PART}{TEXT}",
            "product.txt",
            {"code": "prodcode", "name": "productname", "substance": "drugsubstance?", "atc": "atc?"},
        ),
    ),
)
