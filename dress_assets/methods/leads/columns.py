"""The columns of `leads.csv`, and of the data behind each lead's picture."""

from dress_assets.methods.columns import decimal, estimate, text, whole

_CASES = ["cases"]
_CHANCES = {
    "drug": "this drug alone",
    "class": "the drug with its class",
    "treatments": "the treatments of one illness, of any class",
    "illness": "the illness",
    "earlier": "something that was there before the drug",
    "companion": "a companion drug",
    "chance": "chance, or another drug's own effect",
}

LEAD_COLUMNS = {
    "rank": whole("The rank by `probability`", []),
    "rank_new": whole("The same among the leads whose status is `new`", []),
    "code": text("A code, a branch such as `K04%`, one of your outcomes, or `death`", []),
    "description": text("Its preferred term", []),
    "codes": text("The codes under it that have cases, the commonest first", [*_CASES, "fewest_under_a_code"]),
    "window": text("The days after the first prescription", []),
    "cases": whole("Episodes with a new record in the window", _CASES),
    "expected": estimate("How many there would be without the drug", _CASES),
    "excess_per_10000": estimate("`cases` less `expected`, for each 10,000 episodes at risk", _CASES),
    "excess_low": estimate("The lower end of its 95% interval", _CASES),
    "excess_high": estimate("The upper end", _CASES),
    "probability": estimate("The chance that the drug, alone or with its class, causes the excess", _CASES),
    "explanation": text("The likeliest: drug, class, treatments, illness, earlier, companion or chance", []),
    "explained_by": text("The class, illness or companion, by name", []),
    "status": text("new, known (a listed side effect), indication, test, or your decision", []),
    "listed_as": text("The phrase of the label that makes it known, or an indication", []),
    "reason": text("The explanation in a sentence", []),
    "kind": text("code, branch, outcome or death", []),
    "episodes": whole("The drug's episodes with at least one day at risk in the window", ["episodes"]),
    "fewest_under_a_code": whole("The fewest cases that any of `codes` has"),
    "cases_before": whole("Episodes with a new record in days −30..−1", ["cases_before"]),
    "expected_before": estimate("How many were expected there", ["cases_before"]),
    "class_cases": whole("Episodes of the class's other drugs with a new record in the window", ["class_cases"]),
    "class_expected": estimate("How many were expected", ["class_cases"]),
    "comparator": text("The illness or companion that comes nearest to explaining it", []),
    "comparator_cases": whole("Cases among those who have that without the drug's class", ["comparator_cases"]),
    "comparator_expected": estimate("How many were expected", ["comparator_cases"]),
    **{f"chance_{name}": estimate(f"The chance that it is {what}", _CASES) for name, what in _CHANCES.items()},
}

ONSET_COLUMNS = {
    "code": text("The lead", []),
    "window": text("The lead's window", []),
    "series": text("drug, class, treated, untreated or companion", []),
    "name": text("Who they are", []),
    "first_day": whole("The period's first day", []),
    "last_day": whole("Its last day", []),
    "cases": whole("Episodes whose first new record of the window is in the period"),
    "expected": estimate("How many were expected"),
    "episodes": decimal("Days at risk, over the period's length"),
    "rate": decimal("Cases for each 10,000 episodes and 30 days"),
    "expected_rate": estimate("The same for `expected`"),
}
