"""An optional column under nearly its name is read or named, and a real header sets off no warning."""

import pytest

from dress_assets.extracts.finding import list_sources
from dress_assets.extracts.formats import known_formats
from dress_assets.extracts.sources.table_files import TableFile
from dress_assets_tests.extracts.deliveries import gold, omop, thin

READ = {
    "atc": ["atc_code", "ATC5", "ATC Code"],
    "substance": ["drug_substance_name", "substance_name", "Active Ingredient"],
    "bnf": ["bnf", "BNF_code"],
    "route": ["route_of_admin", "Route.Of.Administration"],
    "strength": ["Substance_Strength"],
}
NAMED = {
    "atc": ["who_atc", "ATC4", "atc_level_5", "atccd"],
    "substance": ["chemical_name", "ingredients", "drug_substnce", "main_substance_1"],
    "bnf": ["bnf_paragraph", "bnfchap"],
    "route": ["admin_route", "drug_route_desc"],
    "formulation": ["form", "dosage_form"],
}
REAL = {
    ("gold", "prescriptions"): [
        "patid eventdate sysdate consid prodcode staffid textid bnfcode qty ndd numdays numpacks packtype issueseq",
        "patid eventdate sysdate consid prodcode drugdmd staffid dosageid bnfcode qty numdays numpacks packtype prn",
    ],
    ("gold", "products"): [
        "prodcode dmdcode gemscriptcode productname drugsubstance strength formulation route bnfcode bnfchapter",
        "prodcode gemscriptcode therapyevents productname drugsubstancename substancestrength formulation "
        "routeofadministration bnfcode bnfheader databasebuild",
    ],
    ("aurum", "products"): [
        "ProdCodeId dmdid Term.from.EMIS ProductName Formulation RouteOfAdministration DrugSubstanceName "
        "SubstanceStrength BNFChapter DrugIssues Release"
    ],
    ("aurum", "prescriptions"): ["patid issueid issuedate enterdate prodcodeid dosageid quantity quantunitid duration"],
    ("aurum", "observation"): ["patid obsdate medcodeid value numunitid obstypeid numrangelow numrangehigh probobsid"],
    ("thin_csv", "prescriptions"): ["patid prscdate drugcode therflag doscode prsctype packsize"],
    ("omop", "person"): ["person_id year_of_birth day_of_birth birth_datetime gender_concept_id gender_source_value"],
    ("omop", "observation"): [
        "person_id observation_concept_id observation_date value_as_number value_as_string value_as_concept_id "
        "qualifier_concept_id unit_concept_id value_source_value"
    ],
    ("omop", "measurement"): [
        "person_id measurement_concept_id measurement_date value_as_number value_as_concept_id range_low range_high "
        "unit_concept_id value_source_value"
    ],
    ("omop", "drug_exposure"): [
        "person_id drug_concept_id drug_exposure_start_date drug_exposure_start_datetime verbatim_end_date quantity "
        "effective_drug_dose dose_unit_concept_id route_concept_id route_source_value"
    ],
    ("custom", "events"): ["patient date code nhs_number value1 value2"],
}


@pytest.fixture
def opened(saved):
    def open_with(format, table, *columns):
        [layout] = [each for each in known_formats()[format].layouts if each.name == table]
        needed = [layout.names(role)[0] for role in layout.columns if not layout.is_optional(role)]
        header = [name for name in needed if name not in map(str.lower, columns)] + list(columns)
        [source] = list_sources(saved({"table.csv": [header, ["1"] * len(header)]}))
        return TableFile.open(source, layout)

    return open_with


@pytest.mark.parametrize("format", ["thin_csv", "gold", "aurum", "custom"])
def test_a_product_s_column_is_read_or_named(opened, format):
    for role, name in ((role, name) for role, names in READ.items() for name in names):
        file = opened(format, "products", name)
        assert (file.columns[role], file.warnings) == (name.lower(), [])
    for role, name in ((role, name) for role, names in NAMED.items() for name in names):
        [warning] = opened(format, "products", name).warnings
        assert f'columns = {{ {role} = "{name.lower()}" }}' in warning


@pytest.mark.parametrize(
    ("make", "file", "column"),
    [(thin, "drugcodes.csv", "admin_route"), (gold, "Lookups/product.txt", "who_atc"), (omop, "concept.csv", "class")],
)
def test_reading_a_delivery_gives_the_warning(read, make, file, column):
    header, *rows = make()[file]
    [warning] = read(make() | {file: [[*header[:2], column], *([*row[:2], ""] for row in rows)]}).warnings[:1]
    assert warning.startswith(file) and f"its column {column!r} was not read" in warning


def test_a_concept_s_columns_may_lack_their_ending(opened):
    file = opened("omop", "concept", "domain", "concept_class", "vocabulary")
    assert {"domain", "kind", "vocabulary"} <= file.columns.keys()


@pytest.mark.parametrize(
    ("format", "table", "columns"),
    [
        ("aurum", "observation", ["value", "num_range_lo", "numrangehigh"]),
        ("aurum", "observation", ["value", "numrange_hi"]),
        ("aurum", "observation", ["num_value", "numrangelow"]),
        ("gold", "prescriptions", ["ndd", "qty_1"]),
        ("omop", "drug_exposure", ["day_supply"]),
        ("thin_csv", "patients", ["sex_code"]),
    ],
)
def test_a_record_s_column_is_named(opened, format, table, columns):
    assert len(opened(format, table, *columns).warnings) == 1


@pytest.mark.parametrize(("format", "table"), REAL)
def test_real_headers_set_off_no_warning(opened, format, table):
    for header in REAL[format, table]:
        assert opened(format, table, *header.split()).warnings == []
