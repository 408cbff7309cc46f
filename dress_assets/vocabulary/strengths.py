"""How much of each ingredient a product has, where its strength column or its name tells that beyond doubt.

A weight is in mg, and a concentration or a rate is for 1 ml, g, hour or dose. It is the weight as written, be that of
the salt or of the base.
"""

import math
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple


class Strength(NamedTuple):
    amount: float = math.nan
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.amount:.10g} {self.unit}" if self.unit else ""


Reader = Callable[[str], Sequence[str]]
"""It gives the substances that a text names, in order."""

_UNITS = {
    "mg|milligram": Strength(1, "mg"),
    "mcg|[uµμ]g|microg|microgram": Strength(1e-3, "mg"),
    "ng|nanogram": Strength(1e-6, "mg"),
    "g|gm|gram": Strength(1e3, "mg"),
    "unit|unt|iu|u|international unit": Strength(1, "unit"),
    "mmol|millimol": Strength(1, "mmol"),
    "meq": Strength(1, "mEq"),
    "%": Strength(1, "%"),
}
_PER = {
    "ml": Strength(1, "/ml"),
    "l|litre|liter": Strength(1e3, "/ml"),
    "g|gm|gram": Strength(1, "/g"),
    "h|hr|hour": Strength(1, "/hour"),
    "day": Strength(24, "/hour"),
    "dose|actuat|actuation|puff|inhalation|spray|metered dose": Strength(1, "/dose"),
    "sachet|vial|tablet|capsule|ampoule": Strength(1, ""),
}
_NUMBER = r"\d+(?:[.,]\d+)*|\.\d+"
_AMOUNT = re.compile(
    rf"({_NUMBER}) ?({'|'.join(_UNITS)})s?(?![a-z])"
    rf"(?: ?(?:/|per|in) ?(?:({_NUMBER})? ?({'|'.join(_PER)})s?|(mg))(?![a-z]))?"
)
_JOIN = r"[/+&]|\b(?:and|with)\b"
_ONE = re.sub(r"\((?!\?)", "(?:", _AMOUNT.pattern)
_RUN = re.compile(rf"((?:{_ONE})(?: ?(?:{_JOIN}) ?(?:{_ONE}))*)")
_UNCLEAR = re.compile(r"\b\d+ ?(?:[/+:x-]|to|) ?$")
"""Before an amount, it makes that part of something else: `30/500mg`, `5-10mg`, `100 000 units`."""
_PACK_SIZE = re.compile(
    rf"^(?:{_NUMBER}) mg (?=[a-z].*\d)|(?<![/+])(?<![/+] )\b(?:{_NUMBER}) ?(?:g|gram)s?(?= *(?:$|[(x]|pack|tub|jar))"
)
_LONGEST = 600  # characters that are read


def strengths_of(
    substances: Sequence[str], name: str, column: str, in_column: Sequence[str], named_in: Reader
) -> list[Strength]:
    """For each substance. The texts are in lower case. `in_column` is the substances in the order of the column."""
    stated = _amounts(column) if _RUN.fullmatch(column := column.strip()[:_LONGEST]) else []
    if len(substances) == len(stated) == 1:
        return stated
    found = _in_name(substances, name, named_in)
    if len(stated) == len(in_column) and sorted(in_column) == sorted(substances):
        listed = [stated[in_column.index(substance)] for substance in substances]
        # The order of a column is not always that of its substances, so a name that ties them overrules it.
        if all(not each.unit or each == other for each, other in zip(found, listed, strict=True)):
            return listed
    return found


def _in_name(substances: Sequence[str], name: str, named_in: Reader) -> list[Strength]:
    """Each run of amounts belongs to the names before it, if there are as many of those."""
    pieces = _RUN.split(_without_asides(name[:_LONGEST]))
    texts, runs = pieces[::2], [_amounts(run) for run in pieces[1::2]]
    told: dict[str, set[Strength]] = {substance: set() for substance in substances}
    is_brand = len(substances) == 1 and (len(runs) == 1 or not named_in(name))
    for place, amounts in enumerate(runs):
        before, after = texts[place : place + 2]
        parts = [named_in(part) for part in re.split(_JOIN, before)]
        if place and len(parts) > 1 and not parts[0]:
            del parts[0]  # the rest of the previous ingredient's part
        owners = [each for part in parts for each in part or ("",)]
        if owners == [""] and (is_brand or (len(substances) == 1 and re.search(rf"(?:{_JOIN}) *$", before))):
            owners = list(substances)
        # In `10mg with paracetamol 500mg/5ml`, the first may be for 5 ml too.
        may_share = re.match(rf" ?(?:{_JOIN})", after) and "/" in runs[-1][-1].unit and "/" not in amounts[-1].unit
        is_unclear = may_share or _UNCLEAR.search(before) or re.match(r" ?[/+] ?\d", after)
        paired = amounts if len(owners) == len(amounts) and not is_unclear else [Strength()] * len(owners)
        for owner, amount in zip(owners, paired, strict=True):
            told.get(owner, set()).add(amount)
    return [each.pop() if len(each) == 1 else Strength() for each in told.values()]


def _without_asides(name: str) -> str:
    """Without the size of the pack, or the same strength in other words: `100mg/10ml (1%)`."""
    return re.sub(rf"({_ONE}) ?\((?:{_ONE})\)", r"\1", _PACK_SIZE.sub("", name))


@lru_cache(maxsize=1 << 14)
def _amounts(run: str) -> list[Strength]:
    """Those of `50mg + 15mg/ml`, whose last denominator is every amount's. In `1g/0.5g` there is none."""
    found = _AMOUNT.findall(re.sub(rf"(\d ?g) ?/(?= ?(?:{_NUMBER}) ?g\b)", r"\1+", run))
    amounts = []
    for number, unit, *per in found:
        count, per_unit, per_mg = ("", "", "") if unit == "%" else per if any(per) else found[-1][2:]
        size = _meaning(_UNITS, unit)
        divisor = Strength(1e-3, "/g") if per_mg else _meaning(_PER, per_unit) if per_unit else Strength(1, "")
        whole = divisor.amount * _number(count or "1")
        amount = float(f"{_number(number) * size.amount / whole:.6g}") if whole else 0
        amounts.append(Strength(amount, size.unit + divisor.unit) if amount > 0 else Strength())
    return amounts


def _meaning(units: dict[str, Strength], written: str) -> Strength:
    return next(meaning for spellings, meaning in units.items() if re.fullmatch(spellings, written))


def _number(written: str) -> float:
    """A comma parts thousands, or else it is a decimal point."""
    plain = written.replace(",", "" if re.fullmatch(r"[1-9]\d?\d?(,\d{3})+(\.\d+)?", written) else ".")
    return float(plain) if plain.count(".") < 2 else math.nan
