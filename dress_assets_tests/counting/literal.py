"""The method's equations, one patient at a time, with sets and exact fractions. Slow, and easy to check by eye."""

from fractions import Fraction
from math import log2
from types import SimpleNamespace


class Literal:
    def __init__(self, people, drug, rules):
        people = [SimpleNamespace(**person._asdict(), events=person.events) for person in people]
        self.people, self.drug, self.rules, self.w = people, drug, rules, rules.risk_window
        self.cohort = [(p, min(days)) for p in people if (days := self.days(p, drug)) and self.usable(p, min(days))]
        self.episodes = [(p, day) for p in people for day in self.episodes_of(p, drug)]
        self.any_episodes = [(p, day) for p in people for name in "abc" for day in self.episodes_of(p, name)]
        self.candidates = sorted({code for p, zero in self.cohort for code in seen(p, zero, 1, self.w)})

    def days(self, person, drug):
        return sorted({day for day, product in person.prescriptions if drug in product})

    def usable(self, person, day):
        return any(start + self.rules.least_lookback <= day <= end - self.w for start, end in person.periods)

    def episodes_of(self, person, drug):
        days = self.days(person, drug)
        return [day for day in days if self.usable(person, day) and not any(day - 385 <= d < day for d in days)]

    def patients(self, prefix, first, last):
        return sum(any(c.startswith(prefix) for c in seen(p, zero, first, last)) for p, zero in self.cohort)

    def observed_and_expected(self, code, first, last):
        own, everyone = ([seen(p, zero, first, last) for p, zero in e] for e in (self.episodes, self.any_episodes))
        with_any = sum(map(bool, everyone))
        share = Fraction(sum(code in codes for codes in everyone), with_any) if with_any else 0
        return sum(code in codes for codes in own), sum(map(bool, own)) * share

    def attributes(self, code):
        def ratio(prefix, above, below):
            return self.patients(prefix, *above) / (self.patients(prefix, *below) or 1)

        def shrunk(n, e):
            return (n + Fraction(1, 2)) / (e + Fraction(1, 2))

        after, before = (1, self.w), (-self.w, -1)
        risk, prior, same_day, control = (
            self.observed_and_expected(code, *days) for days in ((0, self.w), before, (0, 0), (-810, -630))
        )
        both = sum(code in seen(p, zero, *after) & seen(p, zero, *before) for p, zero in self.cohort)
        return {
            "after": self.patients(code, *after),
            "before": self.patients(code, *before),
            "ab_ratio_30": ratio(code, after, before),
            "ab_ratio_365": ratio(code, (1, 365), (-365, -1)),
            "dop": ratio(code, (0, 0), (-365, -1)),
            "expect": both / self.patients(code, *after),
            "ab_ratio_lev3": ratio(code[:3], after, before),
            "ab_ratio_lev2": ratio(code[:2], after, before),
            "ic_delta": log2(shrunk(risk[0], control[0] * risk[1] / control[1] if control[1] else 0)),
            "zeta_1": int(shrunk(*prior) > shrunk(*risk)),
            "zeta_2": int(shrunk(*same_day) > shrunk(*risk)),
        }

    def leverage(self, code, unexpected):
        """MUTARA's score; without `unexpected`, HUNT's plain leverage."""
        cases = 0
        for person, zero in self.cohort:
            second = next((day - zero for day in self.days(person, self.drug) if 0 < day - zero < self.w), 0)
            is_excused = unexpected and code in seen(person, zero, -180, -1)
            cases += code in seen(person, zero, 1, second + self.w) and not is_excused
        controls = list(self._control_windows())
        everyone, with_code = len(self.cohort) + len(controls), cases + sum(code in codes for codes in controls)
        return Fraction(cases, everyone) - Fraction(len(self.cohort), everyone) * Fraction(with_code, everyone)

    def hunt(self):
        def ranks(unexpected):
            scores = [self.leverage(code, unexpected) for code in self.candidates]
            return [sum(s > own for s in scores) + (scores.count(own) + 1) / 2 for own in scores]

        return [plain / unexpected for plain, unexpected in zip(ranks(False), ranks(True), strict=True)]

    def _control_windows(self):
        for key, person in enumerate(self.people):
            days = [day for day, _ in person.events]
            if not self.days(person, self.drug) and days and max(days) - min(days) >= self.w - 1:
                places = range(min(days), max(days) - self.w + 2)
                yield seen(person, places[splitmix(key ^ splitmix(self.rules.seed + 1)) % len(places)], 0, self.w - 1)

    def first_ever(self, episodes, code, first, last):
        earliest = [(p, zero, min((day for day, c in p.records if c == code), default=None)) for p, zero in episodes]
        return sum((day, code) in p.events and first <= day - zero <= last for p, zero, day in earliest)

    def onset(self, code):
        days = range(1, self.w + 1)
        return [sum(code in seen(p, z, d, d) - seen(p, z, 1, d - 1) for p, z in self.cohort) for d in days]


def seen(person, zero, first, last):
    return {code for day, code in person.events if first <= day - zero <= last}


def splitmix(word):
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
    return word ^ word >> 31
