"""THIN, as CSV with a header and as fixed-width text with a file per practice."""

from dataclasses import replace

import pandas as pd

from dress_assets.extracts.formats.base import Format
from dress_assets.extracts.layouts import PART, PRACTICE_ENDING, TEXT, Layout, product_columns
from dress_assets.extracts.lookups.reader import DictionaryReader


class ThinDictionaries(DictionaryReader):
    product_digits = 8

    def product_rows(self) -> pd.DataFrame:
        """A product has up to three BNF codes, in a column each."""
        rows = super().product_rows()
        codes = rows.reindex(columns=["bnf", "bnf_2", "bnf_3"], fill_value="").fillna("").to_numpy()
        return rows.assign(bnf=["/".join(filter(None, each)) for each in codes])


class Thin(Format):
    dictionary_reader = ThinDictionaries
    other_files = r"(ahd|pvi|consult|staff|dosage|packsize)[^/]*|[^/]*_(ahd|pvi|con)\.[a-z]+"


_WHO = {"practice": "pracid|prac?", "patient": "patid|combid"}
_SUPPLY = {"days_supply": "prscdays?", "quantity": "prscqty?", "daily_dose": "dosgval?"}

_CSV = (
    Layout(
        "patients",
        rf"[^/]*_pat{PART}{TEXT}|patient[^/]*\.[ct]sv",
        "*_pat.csv or patient*.csv",
        {
            **_WHO,
            "flag": "patflag?",
            "registered": "regdate",
            "transferred": "xferdate",
            "died": "deathdate",
            "born": "yob?",
            "sex": "sex|gender?",
        },
        keep=("A", "C"),
    ),
    Layout(
        "events",
        rf"[^/]*_med{PART}{TEXT}|medical[^/]*\.[ct]sv",
        "*_med.csv or medical*.csv",
        {**_WHO, "flag": "medflag?", "date": "eventdate", "code": "medcode"},
        keep=("R", "S"),
    ),
    Layout(
        "prescriptions",
        rf"[^/]*_the{PART}{TEXT}|therapy[^/]*\.[ct]sv",
        "*_the.csv or therapy*.csv",
        {**_WHO, "flag": "therflag?", "date": "prscdate", "code": "drugcode", **_SUPPLY},
        keep=("Y",),
    ),
    Layout("terms", rf"readcodes[^/]*{TEXT}", "readcodes*.csv", {"code": "medcode", "description": "description"}),
    Layout(
        "products",
        rf"drugcodes[^/]*{TEXT}",
        "drugcodes*.csv",
        product_columns(
            code="drugcode", name="genericname", units="units?", bnf="bnfcode1", bnf_2="bnfcode2?", bnf_3="bnfcode3?"
        ),
    ),
    Layout(
        "practices",
        rf"thinprac[^/]*{TEXT}",
        "THINprac*.csv",
        {"practice": "prac|pracid", "quality": "amr", "collected": "collectdate"},
        needed=False,
        day_first=True,
    ),
)

_WIDTHS = {
    "patients": """patid:4 patflag:1 yob:8 famnum:6 sex:1 regdate:8 regstat:2 xferdate:8 regrea:2 deathdate:8
        deathinfo:1 accept:1 institute:1 marital:2 dispensing:1 prscexempt:2 sysdate:8""",
    "events": """patid:4 eventdate:8 enddate:8 datatype:2 medcode:7 medflag:1 staffid:4 source:1 episode:1
        nhsspec:3 locate:2 textid:7 category:1 priority:1 medinfo:1 inprac:1 private:1 medid:4 consultid:4
        sysdate:8 modified:1""",
    "prescriptions": """patid:4 prscdate:8 drugcode:8 therflag:1 doscode:7 prscqty:8 prscdays:3 private:1
        staffid:4 prsctype:1 opno:8 bnf:8 seqnoiss:4 maxnoiss:4 packsize:7 dosgval:7 locate:2 drugsource:1
        inprac:1 therid:4 consultid:4 sysdate:8 modified:1""",
    "terms": "medcode:7 description:60",
    "products": """drugcode:8 bnfcode1:11 bnfcode2:11 bnfcode3:11 genericname:120 formulation:50 strength:50
        units:50 status:1 hospitalonly:1 nhsflag:1 atc:8""",
    "practices": """prac:5 compdate:10 visiondate:10 amr:10 collectdate:10 country:1 dataflag:2 description:255
        status:1""",
}
_PER_PRACTICE = {"patients": "patient", "events": "medical", "prescriptions": "therapy"}


def _with_widths(layout: Layout) -> Layout:
    """In either form, since the vendor's fixed-width dictionaries often travel with records that were made CSV."""
    fields = (field.split(":") for field in _WIDTHS[layout.table].split())
    return replace(layout, widths={name: int(width) for name, width in fields})


def _fixed(layout: Layout) -> Layout:
    if stem := _PER_PRACTICE.get(layout.table):
        pattern = rf"{stem}{PRACTICE_ENDING}(?<!\.[ct]sv)"
        return replace(layout, pattern=pattern, example=f"{stem}.<practice>")
    return replace(layout, example=layout.example.replace(".csv", ".txt"))


THIN_CSV = Thin("thin_csv", "THIN as CSV", "read", tuple(map(_with_widths, _CSV)))
THIN_FIXED = Thin("thin_fixed", "THIN as fixed-width text", "read", tuple(map(_fixed, THIN_CSV.layouts)))
