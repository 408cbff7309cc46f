"""What an ATC code says by its shape: whether it is a combination's, and whether it is for local use."""

FULL_CODE = r"[A-Z]\d\d[A-Z]{2}\d\d"
"""The fifth level, which stands for one ingredient or one combination."""

COMBINATION = (
    r"(?:A02BD|A03[CDE]|A10BD|A12AX|B03A[DE]|C02L|C03E|C07[B-F]|C08G|C09[BD]|C10B|D07[BCX]|G03A[AB]|G03[EF]|G03HB|J01CR|"
    r"J01EE|J01RA|J04AM|J05AR|M01B|M05BB|N02A[GJ]|N04BA0[23]|N06C|R03A[KL]|R05F|S0[123]C|.{5}(?:20|30|[5-9]\d))"
)
"""The start of a combination's code: a group of combinations, or a number that is 20, 30, or 50 and up."""

LOCAL_ROUTES = {
    "eye": "S0[13]",
    "ear": "S02",
    "nasal": "R01A",
    "vaginal": "G01|G02CC",
    "mouth": "A01|R02",
    "skin": r"D(?:0[2-46-9]|11|(?:01|05|10)A)|M02|C05[AB]",
}
"""The start of the codes of each local route."""
SYSTEMIC_ROUTES = {"inhaled": "R03[AB]", "rectal": "A07EA|A06AG"}
"""The start of the codes that are for one systemic route above all."""

UNNAMED, INHERITED = 100, 1000
"""Added to the distance of an OMOP class that has no code in the ingredient's name, or is above the ingredient only."""
