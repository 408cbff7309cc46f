"""The sentences that go with leads. None holds a number, so all of them may be exported."""

from typing import Any

from dress_assets.counting.windows import EARLY
from dress_assets.methods.leads.weighing import EXPLANATIONS, Weighed

_FEW_EPISODES, _FEW_COMPARATORS, _FEW_CONTROLS = 1000, 100, 5
_OPEN = 0.15
"""A second explanation is named if it has this chance."""

_LIKELIEST = {
    "drug": "It is raised after this drug, and nothing else that was weighed accounts for that.",
    "class": "It is raised after this drug and after others of its class, {name}.",
    "treatments": "It is raised after other drugs for {name} too, and is not seen to be raised in the untreated.",
    "illness": "It is best explained by {name}, for which the drug is given.",
    "earlier": "It was already raised before the drug was started.",
    "companion": "It goes with {name}, which is often started together with this drug.",
    "chance": "So many cases could well come by chance.",
}
_ILLNESS_OR_TREATMENTS = (
    "It is raised after the drugs that are given for {name}. The records cannot tell the illness from its treatments."
)
_NEXT = {
    "drug": "the drug",
    "class": "the drug's class",
    "treatments": "an effect that the illness's treatments share",
    "illness": "the illness",
    "earlier": "something that came before the drug",
    "companion": "a companion drug",
    "chance": "chance",
}


def reason_for(row: Any) -> str:
    """`row` is a row of the leads table, with `second_cause`."""
    sentences = [_LIKELIEST[row.explanation].format(name=row.explained_by)]
    by_drug = row.explanation in ("drug", "class")
    if by_drug and row.second_cause and row.comparator:
        sentences.append(f"{row.comparator} raises it too, and the expected count allows for that.")
    chances = {name: getattr(row, f"chance_{name}") for name in EXPLANATIONS if name != row.explanation}
    chances["drug"] = 0 if by_drug else chances["drug"] + chances["class"]
    chances["class"] = 0
    if chances[second := max(chances, key=chances.__getitem__)] >= _OPEN:
        if {row.explanation, second} == {"illness", "treatments"}:
            return _ILLNESS_OR_TREATMENTS.format(name=row.explained_by)
        sentences.append(f"The records cannot rule out {_NEXT[second]}.")
    return " ".join(sentences)


def notes_on(weighed: Weighed) -> list[str]:
    """What could not be weighed, and what follows from that."""
    comparison = weighed.evidence.comparison
    illnesses = [rival for rival in comparison.rivals if rival.is_illness]
    episodes = comparison.cells.episodes[:, 0, EARLY]
    treated, untreated = episodes[illnesses[0].groups.compared] < _FEW_COMPARATORS if illnesses else (True, True)
    main = illnesses[0].name if illnesses else ""
    notes = {
        "The drug has few episodes, so only common effects can show.": comparison.episodes[EARLY] < _FEW_EPISODES,
        "The dictionary gives the drug no class, so its own effects cannot be told from a class's. "
        "You can give it one under [classes] in dress.toml.": not comparison.class_name,
        "No other drug of its class is in the records, so its own effects cannot be told from the class's.": (
            comparison.class_name and not comparison.has_siblings
        ),
        "No code marks the illness that it is given for, so that illness's complications can pass for effects.": (
            not illnesses
        ),
        f"Nearly everyone with {main} gets this drug or its class, so the illness can hardly be told from the drug.": (
            illnesses and treated and untreated
        ),
        f"Hardly anyone with {main} goes untreated, so the illness cannot be told from its treatments.": (
            illnesses and untreated and not treated
        ),
        f"Hardly anyone with {main} gets a drug of another class, so it is compared with the untreated only.": (
            illnesses and treated and not untreated
        ),
        f"The records give no {' or '.join(comparison.unknown)}, so the expected counts do not allow for that.": (
            comparison.unknown
        ),
        "No side effect is listed for the drug, so known ones are shown as new.": not weighed.labelled,
        "Too few negative controls are recorded to measure the doubt about expected counts, so it stays near the "
        "usual one. Codes that you label as noise count as controls.": weighed.evidence.null.controls < _FEW_CONTROLS,
    }
    return [note for note, applies in notes.items() if applies]
