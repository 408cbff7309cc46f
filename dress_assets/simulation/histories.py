"""What happens to a practice's patients: bouts of illness, courses of drugs, and the records they leave."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from dress_assets.simulation.chance import multiply
from dress_assets.simulation.patients import Patients
from dress_assets.simulation.profiles import PROFILES, draw_profiles
from dress_assets.simulation.rows import Rows, join
from dress_assets.simulation.world import GRADES, UNTREATED, Tables

_SEVERITY = np.array([grade.complications for grade in GRADES])
_LEAST_DAYS_BETWEEN_REPEATS = 7


class Rates(NamedTuple):
    """Rows for each patient."""

    events: float
    prescriptions: float


PAPER_RATES = Rates(events=58.25, prescriptions=89.5)


class History(NamedTuple):
    patients: Patients
    """With the deaths that illnesses and drugs have caused."""
    events: Rows
    prescriptions: Rows
    courses: Rows
    """The day on which each course of a drug starts."""
    harms: Rows
    """The events that are planted side effects, by the number of the effect."""


class Historian:
    """Draws one practice's history. Chance events and repeat prescriptions fill it up to the rates."""

    def __init__(self, rng: Generator, tables: Tables, patients: Patients, rates: Rates):
        self.rng = rng
        self.tables = tables
        self.patients = patients
        self.rates = rates
        # Far below the paper's rates there is no room for all the illness, so there is less of it.
        self.activity = min(
            1.0, 1.25 * rates.events / PAPER_RATES.events, 3 * rates.prescriptions / PAPER_RATES.prescriptions
        )

    def history(self) -> History:
        bouts = self._bouts()
        grade = self._grades(bouts)
        self._die_of(bouts, self.tables.mortality[bouts.item] * _SEVERITY[grade], within=90)
        courses, lengths = self._courses(bouts, grade)
        side_effects, harms = self._side_effects(courses)
        self._die_of(harms, self.tables.fatality[harms.item], within=7)
        courses, lengths = self._while_on_the_books(courses, lengths)
        events = join(
            self._illness_records(bouts, grade),
            courses.followed_by(self.tables.monitoring.draw(self.rng, courses.item)),
            side_effects,
            self._extra_visits(courses),
            self._recurring_complaints(),
            self._registration_checks(),
        )
        return History(
            patients=self.patients,
            events=self._filled_up(self._possible(join(events, self._follow_ups(events)))),
            prescriptions=self._prescriptions(courses, lengths),
            courses=courses,
            harms=self._kept(harms),
        )

    def _bouts(self) -> Rows:
        """Illnesses. Some came with the patient and are first recorded on joining; some come back."""
        rng, illnesses = self.rng, self.tables.illnesses
        patient = multiply(rng, self.activity * self.tables.incidence * self.patients.need)
        on_joining = self.patients.registered[patient] + rng.integers(0, 60, len(patient))
        day = np.where(rng.random(len(patient)) < 0.06, on_joining, self.patients.any_day(rng, patient))
        first = Rows(patient, day, illnesses.pick(rng, self._profiles(patient, day)))
        relapses = np.where(self.tables.days_treated[first.item] < 100, 0.8, 0.1)
        return self._kept(join(first, self._again(first, relapses, 30, 1500)))

    def _grades(self, bouts: Rows) -> np.ndarray:
        severity = 0.6 * np.log(self.patients.frailty[bouts.patient]) + self.rng.normal(size=bouts.size)
        return np.digitize(severity, (-0.3, 1.0))

    def _courses(self, bouts: Rows, grade: np.ndarray) -> tuple[Rows, np.ndarray]:
        """Courses and their lengths in days: a first choice, for some a second, re-starts, and companions."""
        rng = self.rng
        second = np.flatnonzero(rng.random(bouts.size) < 0.2)
        bout = np.concatenate([np.arange(bouts.size), second])
        wait = np.concatenate([self._waits(bouts.size, 0.7, 21), self._waits(len(second), 0.25, 180)])
        patient, day = bouts.patient[bout], bouts.day[bout] + wait
        menu = (bouts.item[bout] * len(GRADES) + grade[bout]) * PROFILES + self._profiles(patient, day)
        started = Rows(patient, day, self.tables.treatments.pick(rng, menu))
        length = rng.exponential(self.tables.days_treated[bouts.item[bout]]).astype(np.int64)

        resumed = np.flatnonzero((length > 0) & (rng.random(len(bout)) < 0.25))
        gap = rng.integers(60, 900, len(resumed))
        restarted = started._replace(day=started.day + length).take(resumed)
        courses = join(started, restarted._replace(day=restarted.day + gap))
        courses, length = self._while_on_the_books(courses, np.concatenate([length, length[resumed]]))

        added = self.tables.companions.draw(rng, courses.item)
        return join(courses, courses.followed_by(added)), np.concatenate([length, length[added.cause]])

    def _while_on_the_books(self, courses: Rows, length: np.ndarray) -> tuple[Rows, np.ndarray]:
        days_left = self.patients.last_day[courses.patient] - courses.day
        given = (courses.item != UNTREATED) & (days_left >= 0)
        return courses.take(given), np.minimum(length, days_left)[given]

    def _side_effects(self, courses: Rows) -> tuple[Rows, Rows]:
        """The same rows twice: by code, and by effect. Of each drug's users, the frail are struck more often."""
        proneness = np.sqrt(self.patients.frailty[courses.patient])
        average = np.bincount(courses.item, proneness)[courses.item] / np.bincount(courses.item)[courses.item]
        drawn = self.tables.side_effects.draw(self.rng, courses.item, proneness / average)
        records = courses.followed_by(drawn)
        possible = self._fits_the_sex(records)
        return records.take(possible), records._replace(item=drawn.effect).take(possible)

    def _die_of(self, causes: Rows, chances: np.ndarray, within: int) -> None:
        fatal = causes.take(self.rng.random(causes.size) < chances)
        days = fatal.day + ((within + 1) * self.rng.random(fatal.size) ** 2).astype(np.int64)
        self.patients = self.patients.with_deaths(fatal.patient, days)

    def _prescriptions(self, courses: Rows, lengths: np.ndarray) -> Rows:
        """Each course's first prescription, and repeats at the interval that gives the rate asked for."""
        wanted = max(self.rates.prescriptions * len(self.patients) - courses.size, 1)
        interval = max(lengths.sum() / wanted, _LEAST_DAYS_BETWEEN_REPEATS)
        repeats = (lengths / interval + self.rng.random(courses.size)).astype(np.int64)
        issues = repeats + 1
        course = np.repeat(np.arange(courses.size), issues)
        issue = np.arange(len(course)) - (np.cumsum(issues) - issues)[course]
        delay = (issue * (lengths / np.maximum(repeats, 1))[course]).astype(np.int64)
        products = self.tables.products.pick(self.rng, courses.item)
        return Rows(courses.patient[course], courses.day[course] + delay, products[course])

    def _illness_records(self, bouts: Rows, grade: np.ndarray) -> Rows:
        rng, tables = self.rng, self.tables
        diagnosed = bouts.take(rng.random(bouts.size) < tables.recorded[bouts.item])
        return join(
            diagnosed._replace(item=tables.diagnoses.pick(rng, diagnosed.item)),
            bouts.followed_by(tables.work_up.draw(rng, bouts.item)),
            bouts.followed_by(tables.complications.draw(rng, bouts.item, _SEVERITY[grade])),
        )

    def _extra_visits(self, courses: Rows) -> Rows:
        """A patient who is seen has all sorts of things noted: on the day, and at the reviews after it."""
        visits = self.tables.extra_visits[courses.item] * np.sqrt(self.patients.frailty[courses.patient])
        seen = join(self._again(courses, visits, 1, 40), self._again(courses, np.full(courses.size, 0.08), 0, 0))
        return self._chance_events(seen.patient, seen.day)

    def _recurring_complaints(self) -> Rows:
        patient = multiply(self.rng, self.activity * 0.2 * self.patients.need)
        complaint = self.tables.complaints.pick(self.rng, np.zeros_like(patient))
        first = Rows(patient, self.patients.any_day(self.rng, patient), complaint)
        return join(first, self._again(first, self.rng.exponential(5.0, first.size), 7, 1500))

    def _registration_checks(self) -> Rows:
        """A new patient's past is typed in as though it had just happened."""
        patient = multiply(self.rng, self.activity * (0.6 + 0.6 * self.patients.frailty))
        menus = (self.tables.past_history, self.tables.complaints)
        days = [self.patients.registered[patient] + self._waits(len(patient), 0.4, 200) for _ in menus]
        return join(
            *(
                Rows(patient, day, menu.pick(self.rng, np.zeros_like(patient)))
                for menu, day in zip(menus, days, strict=True)
            )
        )

    def _follow_ups(self, events: Rows) -> Rows:
        """The same code again, at a later visit about the same thing."""
        again = events.take(np.flatnonzero(self.rng.random(events.size) < 0.1))
        return again._replace(day=again.day + self.rng.integers(3, 60, again.size))

    def _filled_up(self, events: Rows) -> Rows:
        missing = max(round(self.rates.events * len(self.patients)) - events.size, 0)
        need = self.patients.need
        each = self.rng.multinomial(missing, need / need.sum())
        patient = np.repeat(np.arange(len(self.patients)), each)
        return join(events, self._chance_events(patient, self.patients.any_day(self.rng, patient)))

    def _chance_events(self, patient: np.ndarray, day: np.ndarray) -> Rows:
        return Rows(patient, day, self.tables.chance_codes.pick(self.rng, self._profiles(patient, day)))

    def _profiles(self, patient: np.ndarray, day: np.ndarray) -> np.ndarray:
        return draw_profiles(self.rng, self.patients, patient, day)

    def _again(self, rows: Rows, means: np.ndarray, soonest: int, latest: int) -> Rows:
        """Later copies of the rows, so many of each on average."""
        copies = rows.take(multiply(self.rng, means))
        return copies._replace(day=copies.day + self.rng.integers(soonest, latest, copies.size, endpoint=True))

    def _waits(self, count: int, same_day: float, longest: int) -> np.ndarray:
        return np.where(self.rng.random(count) < same_day, 0, self.rng.integers(1, longest, count, endpoint=True))

    def _fits_the_sex(self, events: Rows) -> np.ndarray:
        return self.tables.sex_of_code[events.item] != np.where(self.patients.female, -1, 1)[events.patient]

    def _possible(self, events: Rows) -> Rows:
        return events.take(self._fits_the_sex(events) & self.patients.on_the_books(events.patient, events.day))

    def _kept(self, rows: Rows) -> Rows:
        return rows.take(self.patients.on_the_books(rows.patient, rows.day))
