"""Small vocabularies whose records tell a code's terms apart."""

from dataclasses import replace

import pandas as pd

from dress_assets.vocabulary.codes import prefix_vocabulary
from dress_assets.vocabulary.terms import Recorded, with_records

TERMS = pd.DataFrame(
    [
        ("0111.00", "Minister", "107", "2007"),
        ("0111.11", "Member of parliament", "108", "2008"),
        ("1622.00", "Weight increasing", "105", "2005"),
        ("1622.11", "Getting heavier", "106", "2005"),
        ("44J3.00", "Serum creatinine", "109", "2009"),
        ("F26y.00", "Catamenial migraine", "104", "2001"),
        ("K584.00", "Premenstrual tension", "103", "2002"),
        ("K584.11", "Menstrual migraine", "102", "2001"),
    ],
    columns=["full_code", "term", "medcodeid", "snomed"],
    dtype="str",
).assign(code=lambda terms: terms["full_code"].str[:5])


def thin(has_terms=True):
    return _recorded(TERMS.assign(term_id=TERMS["full_code"]), has_terms)


def aurum():
    terms = TERMS.assign(term_id=TERMS["medcodeid"])
    aliases = terms.melt(["code", "term_id"], ["medcodeid", "snomed"], "kind", "alias")
    return replace(_recorded(terms, has_terms=True), aliases=aliases)


def _recorded(terms, has_terms):
    records = [
        Recorded(row.code, row.term_id if has_terms else "", "high" if row.code == "44J3." else "")
        for row in terms.itertuples()
    ]
    dictionary = terms[["code", "term", "term_id", "full_code"]]
    return with_records(prefix_vocabulary("read", terms["code"], dictionary), records)
