"""Running a simulation: the practices through the workers, and their text into the files of a delivery."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from dress_assets.simulation.catalogue import NOTICE
from dress_assets.simulation.folder import MARKER, SimulationFolder
from dress_assets.simulation.histories import PAPER_RATES, Historian, Rates
from dress_assets.simulation.leaflets import leaflets
from dress_assets.simulation.patients import make_patients
from dress_assets.simulation.truth import Tally, tally, truth_file
from dress_assets.simulation.world import Tables, World
from dress_assets.simulation.writers import WRITERS
from dress_assets.simulation.writers.lines import STRAY_SHARE, PracticeText, Writer
from dress_assets.study.errors import DressError
from dress_assets.workers import Workers

PRACTICE_SIZE = 5000
PRACTICES_PER_PART = 20

_TABLES, _LEAFLETS, _CONTROLS, _PRACTICES = range(1, 5)  # a seed's random streams; the world has stream 0


@dataclass(frozen=True)
class Summary:
    """The rows written, flawed ones included, and the drugs that have label files and truth."""

    patients: int
    events: int
    prescriptions: int
    drugs: tuple[str, ...]


def simulate(
    folder: Path,
    *,
    patients: int,
    seed: int = 0,
    format: str = "thin",
    effects: bool = True,
    enrichment: float = 1.0,
    real_effects_only: bool = False,
    events_per_patient: float | None = None,
    prescriptions_per_patient: float | None = None,
    workers: Workers | None = None,
) -> Summary:
    """Write `extract/`, `labels/` and `truth.csv` in the folder, in place of any earlier simulation.

    `enrichment` multiplies the risks of all but the common effects, so that a small population shows them.
    `real_effects_only` leaves out every invented code, illness and drug. The rates default to the paper's. The same
    arguments give the same bytes, whatever the workers, and the same records in either `format`.
    """
    rates = Rates(
        PAPER_RATES.events if events_per_patient is None else events_per_patient,
        PAPER_RATES.prescriptions if prescriptions_per_patient is None else prescriptions_per_patient,
    )
    _check(patients, seed, format, enrichment, rates)
    world = World(seed, effects=effects, enrichment=enrichment, real_only=real_effects_only)
    labels = leaflets(np.random.default_rng([seed, _LEAFLETS]), world)
    beside = {f"labels/{drug}.csv": content for drug, content in labels.items()}
    writer = WRITERS[format](world)
    practices = (workers or Workers()).map(
        "Simulating practices", _Practices(writer, seed, patients, rates), range(math.ceil(patients / PRACTICE_SIZE))
    )
    marker = (
        "These data are simulated. No record describes a real person, and no result from them is evidence\n"
        f"about a real drug.\n\npatients: {patients}\nseed: {seed}\n"
        f"side effects: {f'planted, with enrichment {enrichment:g}' if effects else 'none'}\n\n{NOTICE}\n"
    )

    target = SimulationFolder(folder)
    try:
        target.clear([*beside, "truth.csv"])
        with target.new_extract() as extract:
            (extract / MARKER).write_bytes(marker.encode())
            rows, counts = _write_extract(extract, writer, practices)
            truth = truth_file(np.random.default_rng([seed, _CONTROLS]), world, counts)
            target.write_beside(beside | {"truth.csv": truth})
    except OSError as error:
        raise DressError(f"Cannot write the simulation in {folder}: {error.strerror or error}.") from error
    return Summary(rows[0], rows[1], rows[2], tuple(world.formulary.studied))


def _check(patients: int, seed: int, format: str, enrichment: float, rates: Rates) -> None:
    if format not in WRITERS:
        raise DressError(f"The format must be {' or '.join(WRITERS)}, not {format}.")
    if seed < 0:
        raise DressError(f"The seed must be 0 or more, not {seed}.")
    amounts = {
        "number of patients": patients,
        "enrichment": enrichment,
        "number of events per patient": rates.events,
        "number of prescriptions per patient": rates.prescriptions,
    }
    for name, amount in amounts.items():
        if not 0 < amount < math.inf:
            raise DressError(f"The {name} must be more than 0, not {amount}.")


class _Practices:
    """A worker's job. Each practice has a random stream of its own, so their order does not matter."""

    def __init__(self, writer: Writer, seed: int, patients: int, rates: Rates):
        self.tables = Tables(writer.world, np.random.default_rng([seed, _TABLES]))
        self.writer = writer
        self.seed = seed
        self.patients = patients
        self.good_rows = Rates(*(rate / (1 + STRAY_SHARE) for rate in rates))

    def __call__(self, practice: int) -> tuple[PracticeText, Tally]:
        rng = np.random.default_rng([self.seed, _PRACTICES, practice])
        patients = make_patients(rng, min(PRACTICE_SIZE, self.patients - practice * PRACTICE_SIZE))
        history = Historian(rng, self.tables, patients, self.good_rows).history()
        return self.writer.write(rng, practice, history), tally(self.tables, history)


def _write_extract(
    extract: Path, writer: Writer, practices: Iterable[tuple[PracticeText, Tally]]
) -> tuple[list[int], Tally]:
    """Append each practice to its parts, and add the other files. Returns each table's rows, and the tallies' sum."""
    rows = [0] * len(writer.tables)
    total = Tally(np.array(0), np.array(0))
    listings = []
    for practice, (text, counts) in enumerate(practices):
        part, place = divmod(practice, PRACTICES_PER_PART)
        for number, (table, lines) in enumerate(zip(writer.tables, text.tables, strict=True)):
            with (extract / table.name.format(f"{part + 1:03d}")).open("ab") as file:
                if place == 0:
                    file.write(table.header)
                file.write(lines.text)
            rows[number] += lines.rows
        listings.append(text.listing)
        total = total.plus(counts)
    for name, content in zip(writer.other_files, writer.other_contents(listings), strict=True):
        (extract / name).write_bytes(content)
    return rows, total
