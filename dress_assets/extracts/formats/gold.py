"""CPRD GOLD: tab-separated tables in numbered parts, whose events hold a key into `medical.txt`."""

from collections.abc import Collection, Mapping

from dress_assets.extracts.formats.cprd import Cprd, extracted
from dress_assets.extracts.layouts import PART, TEXT, Layout, product_columns
from dress_assets.vocabulary.numbers import whole_number


class Gold(Cprd):
    def birth_year(self, written: str) -> int | None:
        """Older builds count years from 1800."""
        number = whole_number(written)
        is_short = number.isascii() and number.isdigit() and len(number) < 4 and number != "0"
        return super().birth_year(str(1800 + int(number)) if is_short else written)

    def practice_in_identifier(self, has_practice_table: bool) -> tuple[int, int | None]:
        return (-5, None)

    def practices_of(self, patients: Mapping[str, int], listed: Collection[str]) -> dict[str, str]:
        """The last five digits in newer builds, and the last three in older ones: take what the table bears out."""
        readings = [{piece: whole_number(piece[-digits:]) for piece in patients} for digits in (5, 3)]
        return max(readings, key=lambda reading: sum(n for piece, n in patients.items() if reading[piece] in listed))


_EVENT = {"patient": "patid", "date": "eventdate", "code": "medcode"}
_SUPPLY = {"days_supply": "numdays?", "quantity": "qty?", "daily_dose": "ndd|daily_dose?"}
_PATIENT = {
    "patient": "patid",
    "flag": "accept?",
    "registered": "crd",
    "transferred": "tod",
    "died": "deathdate",
    "born": "yob?",
    "sex": "gender|sex?",
}
_TERM = {"key": "medcode", "code": "readcode", "description": "desc|readterm"}
_PRODUCT = product_columns(
    code="prodcode",
    name="productname",
    substance="drugsubstance|ingredient",
    bnf="bnfcode",
    bnf_name="bnftext|bnfchapter|bnfheader?",
    bnf_other="bnfchapter?",  # the code browser puts the code here, and its name in bnftext
)

GOLD = Gold(
    "gold",
    "CPRD GOLD",
    "read",
    (
        extracted("patients", "Patient", _PATIENT),
        extracted("practices", "Practice", {"practice": "pracid", "quality": "uts", "collected": "lcd"}),
        extracted("events", "Clinical", _EVENT),
        extracted("events", "Referral", _EVENT, needed=False),
        extracted("events", "Test", _EVENT, needed=False),
        extracted("prescriptions", "Therapy", {**_EVENT, "code": "prodcode", **_SUPPLY}),
        Layout("terms", rf"medical{PART}{TEXT}", "medical.txt", _TERM),
        Layout("products", rf"product{PART}{TEXT}", "product.txt", _PRODUCT),
    ),
)
