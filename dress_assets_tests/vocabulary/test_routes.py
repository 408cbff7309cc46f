"""A product's route, and which forms make the drug."""

from itertools import permutations

import pytest

from dress_assets.study.errors import DressError
from dress_assets.study.settings import DrugSettings
from dress_assets_tests.vocabulary.formulary import counted_as, dictionary, expected, found

ROUTES = """name                                  ; route          ; formulation ; atc     ; bnf      ; is
Ibuprofen 200mg liquid gel capsules               ;                ;             ;         ;          ; oral
Ibuprofen 5% spray                                ;                ;             ;         ;          ; skin
Ibuprofen 50 MG/ML Topical Gel                    ;                ;             ;         ;          ; skin
Fybogel 3.5g granules                             ;                ;             ;         ;          ; oral
Ofloxacin 3mg/ml eye/ear drops                    ;                ;             ;         ;          ; eye
Chloramphenicol eye ointment                      ;                ;             ;         ;          ; eye
TIMOLOL MALEATE eye dro 0.5%                      ;                ;             ;         ;          ; eye
BECLOMETASONE aq spray 50mcg                      ;                ;             ;         ;          ; nasal
Clindamycin 10 MG/ML Medicated Pad                ;                ;             ;         ;          ; skin
Acme 400mg tablets for cutaneous solution         ;                ;             ;         ;          ; skin
Timolol 0.25% drops                               ;                ;             ;         ;          ; eye
Citalopram 40mg/ml oral drops                     ;                ;             ;         ;          ; oral
Acme Blocked Nose capsules                        ;                ;             ;         ;          ; oral
Acme Nasal Decongestant tablets                   ;                ;             ;         ;          ; oral
Estradiol 10mcg vaginal tablets                   ;                ;             ;         ;          ; vaginal
Miconazole 20mg/g oral gel                        ;                ;             ;         ;          ; mouth
Lidocaine 1% injection                            ;                ;             ;         ;          ; injected
Diclofenac 50mg suppositories                     ;                ;             ;         ;          ; rectal
Hydrocortisone 1% ointment                        ; Rectal         ;             ;         ;          ; skin
Fentanyl 25mcg/hour patches                       ; Cutaneous      ;             ;         ;          ; transdermal
Ibuprofen 10% gel                                 ; Transdermal    ;             ;         ;          ; skin
Acme 10mg                                         ; Transdermal    ;             ;         ;          ; transdermal
Chloramphenicol 0.5% eye drops                    ; Topical        ;             ;         ;          ; eye
Fluticasone 50micrograms/dose nasal spray         ; Inhalation     ;             ;         ;          ; nasal
Miconazole 20mg/g oral gel                        ; Oral           ;             ;         ;          ; mouth
Amoxicillin 3g dental sachets                     ; Oral           ;             ;         ;          ; oral
Acme 10mg                                         ; Ocular         ;             ;         ;          ; eye
Acme 10mg                                         ; Subcutaneous   ;             ;         ;          ; injected
Acme 10mg                                         ; Not applicable ; Cream       ;         ;          ; skin
Acme 10mg/ml solution                             ;                ;             ; S01AE01 ;          ; eye
Acme 10mg/ml solution                             ;                ;             ;         ; 13040000 ; skin
Acme 10mg capsules                                ;                ;             ; D10BA01 ; 13060200 ; oral
Acme 10mg                                         ; Respiratory tract ;          ;         ;          ; inhaled
Acme 100units/5ml gel injection                   ;                ;             ;         ;          ; injected
Acme 10mg capsules with inhaler                   ;                ;             ;         ;          ; inhaled
Acme Hair, Skin and Nail tablets                  ;                ;             ;         ;          ; oral
Acme Duo capsule & cream                          ; Oral           ;             ;         ;          ; oral/skin
Acme Duo                                          ;                ; Cream+Tablet;         ;          ; oral/skin
Acme                                              ;                ;             ;         ;          ; unstated"""

CANESTEN = """name         ; substance    ; route
Canesten 1% cream          ; Clotrimazole
Canesten 500mg pessary     ; Clotrimazole
Fluconazole 150mg capsules ; Fluconazole"""

DRUGS = dictionary(
    """name                            ; prescriptions
    Ibuprofen 400mg tablets            ; 1
    Ibuprofen 5% gel                   ; 9
    Fentanyl 25mcg/hour patches
    Fentanyl 100mcg nasal spray
    Salbutamol 2mg tablets
    Salbutamol 100mcg inhaler
    Clotrimazole 1% cream
    Clotrimazole 500mg pessary
    Timolol 10mg tablets               ; 0
    Timolol 0.5% eye drops"""
)


def test_the_route_of_each_product():
    assert dictionary(ROUTES).products["route"].tolist() == expected(ROUTES)


@pytest.mark.parametrize(
    ("name", "routes", "codes"),
    [
        ("ibuprofen", [], [1]),
        ("ibuprofen", ["all"], [1, 2]),
        ("ibuprofen", ["Topical"], [2]),
        ("ibuprofen", ["oral", "gel"], [1, 2]),
        ("ibuprofen", ["local"], [2]),
        ("fentanyl", [], [3, 4]),
        ("salbutamol", [], [5, 6]),
        ("salbutamol", ["inhaled"], [6]),
        ("clotrimazole", [], [7, 8]),  # it has no systemic form
        ("timolol", [], [9, 10]),  # nobody was prescribed its systemic form
    ],
)
def test_a_drug_is_its_systemic_forms_unless_others_are_asked_for(name, routes, codes):
    assert found(DRUGS, name, routes=routes) == codes


def test_what_was_left_out_is_said():
    drug = DRUGS.find(DrugSettings(name="ibuprofen"))
    assert drug.left_out[["reason", "prescriptions"]].to_numpy().tolist() == [["its route is skin", 9]]
    assert len(drug.warnings) == 1 and "Ibuprofen 5% gel" in drug.warnings[0]


def test_a_local_form_is_another_drug_to_any_drug_and_is_not_screened():
    assert counted_as(DRUGS)[:2] == ["ibuprofen", "ibuprofen (local)"]
    assert DRUGS.every_drug() == ["clotrimazole", "fentanyl", "ibuprofen", "salbutamol", "timolol"]


@pytest.mark.parametrize(("route", "expected"), [("orel", "Did you mean 'oral'"), ("eye", "are: oral, skin")])
def test_a_route_that_does_not_fit(route, expected):
    with pytest.raises(DressError, match=expected):
        found(DRUGS, "ibuprofen", routes=[route])


@pytest.mark.parametrize(
    ("name", "routes", "route"),
    [
        ("Acme injection", ["Intracameral", "Intravenous", "Intramuscular"], "injected"),
        ("Acme gel", ["Oral", "Cutaneous"], "skin"),
        ("Acme drops", ["Auricular", "Ocular", "Nasal"], "eye/ear/nasal"),
        ("Acme solution", ["Not applicable", "Rectal", "Oral"], "oral/rectal"),
    ],
)
def test_routes_come_in_any_order(name, routes, route):
    lines = (f"{name}; {join.join(order)}" for order in permutations(routes) for join in ("/", "/ ", ", ", " or "))
    assert set(dictionary("\n".join(["name; route", *lines])).products["route"]) == {route}


def test_any_of_a_product_s_routes_can_be_asked_for():
    drugs = dictionary("name; route \n Betamethasone drops; Ocular/Auricular \n Betamethasone eye ointment")
    assert [found(drugs, "betamethasone", routes=[route]) for route in ("ear", "eye")] == [[1], [1, 2]]


@pytest.mark.parametrize(
    ("pack", "fluconazole"),
    [
        ("Canesten Oral And Cream Duo Capsules And Cream 150 mg + 2 %", [3]),
        ("Canesten Oral & Cream Duo; Clotrimazole/Fluconazole", [3, 4]),
        ("Zedco Duo; Clotrimazole/Fluconazole; Oral/Cutaneous", [3, 4]),
        ("Zedco Duo; Clotrimazole/Fluconazole; Cutaneous/Oral", [3, 4]),
        ("Clotrimazole 2% cream and fluconazole 150mg capsule", [3, 4]),
        ("{1 (clotrimazole 20 MG/ML Topical Cream) / 1 (fluconazole 150 MG Oral Capsule)} Pack", [3, 4]),
    ],
)
def test_each_ingredient_of_a_pack_has_its_own_route(pack, fluconazole):
    drugs = dictionary(f"{CANESTEN}\n{pack}")
    assert (found(drugs, "clotrimazole"), found(drugs, "fluconazole")) == ([1, 2, 4], fluconazole)
    assert drugs.find(DrugSettings(name="clotrimazole")).products["route"].tolist() == ["skin", "vaginal", "skin"]


def test_a_pack_s_name_ties_each_ingredient_to_its_part():
    drugs = dictionary("name \n Misoprostol 1mg tablets \n Mifepristone 2mg tablets + misoprostol 1mg vaginal tablets")
    assert counted_as(drugs) == ["misoprostol", "mifepristone+misoprostol (local)"]


def test_a_brand_alone_does_not_make_a_local_drug_systemic():
    drug = dictionary(f"{CANESTEN}\nCanesten Oral 150mg capsule").find(DrugSettings(name="clotrimazole"))
    assert len(drug.products) == 2 and "such as Canesten Oral 150mg capsule" in drug.warnings[0]
