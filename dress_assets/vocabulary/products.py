"""The raw products table that a format supplies, and the spelling of a product's code.

It has one row per product, and clean tables refer to a product by its row number. `prescriptions` is a count. The other
columns are text as the dictionary wrote it, and all but `code` and `name` may be absent: `other_names`, `substance`,
`route`, `formulation`, `strength`, `atc`, `bnf` and `bnf_name`. OMOP gives `ingredients`, and the fourth level of `atc`
with its `atc_name` and `atc_distance`, each joined by `|`. A product that is prescribed by several routes has a row for
each, under one code.
"""

import re


def product_code(written: str, width: int = 0) -> str:
    """`801.0` is 801. THIN's codes have a `width`, from which spreadsheets drop the leading zeros."""
    found = re.fullmatch(r"(\d+)([.,]0+)?", written)
    return (found[1].lstrip("0") or "0").zfill(width) if found else written
