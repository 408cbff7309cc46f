"""Deciding which counts can be shown together, so that adding and subtracting them never leaves a small one.

A count is a sum over *cells*, such as one drug's episodes with one term in one period. A reader knows which cells each
count takes in. Counts are offered one by one, and one is admitted only if all that are then shown could have come from
a table in which every cell is empty or large. No small count can then be worked out, whatever the reader combines.

Real counts do not quite add up, since a patient can have two codes. So a difference that is slightly negative is small
too, and two counts of which one lies within the other are compared as they stand, whatever else is shown.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np

Cells = frozenset[Hashable]

_MOST_ENTANGLED = 60
"""A count is refused if it would take a check of more sums than this at once."""
_numbers = count()


@dataclass(frozen=True, eq=False, slots=True)
class _Sum:
    cells: Cells
    value: int
    number: int = field(default_factory=_numbers.__next__)


class _Sums:
    """Sums, to be found by any of their cells."""

    def __init__(self) -> None:
        self._with: dict[Hashable, list[_Sum]] = defaultdict(list)

    def add(self, each: _Sum) -> None:
        for cell in each.cells:
            self._with[cell].append(each)

    def remove(self, each: _Sum) -> None:
        for cell in each.cells:
            self._with[cell].remove(each)

    def holding(self, cell: Hashable) -> Sequence[_Sum]:
        return self._with.get(cell, ())

    def meeting(self, cells: Iterable[Hashable]) -> list[_Sum]:
        """Those that share a cell with these, the widest and then the oldest first."""
        found = {each for cell in cells for each in self._with.get(cell, ())}
        return sorted(found, key=lambda each: (-len(each.cells), each.number))

    def is_covered(self, each: _Sum) -> bool:
        """Whether all its cells lie in other sums too."""
        return all(len(self._with[cell]) > 1 for cell in each.cells)


class Audit:
    """A count comes with its cells in each of the ways in which a reader might divide it up."""

    def __init__(self, min_cell: int) -> None:
        self.min_cell = min_cell
        self._shown, self._least = _Sums(), _Sums()
        self._known = _Sums()
        """What is left of the shown counts when each is taken from those that hold it. An empty cell stands alone."""
        self._changes: list[tuple[_Sum, bool]] = []
        self._empty: set[Hashable] = set()

    def note_empty(self, ways: Sequence[Cells]) -> None:
        """Cells that a reader knows to be empty without any count. Note these before all else."""
        self._empty.update(*ways)

    def hide_least(self, value: int, ways: Sequence[Cells]) -> None:
        """Note a hidden count that is as low as a reader knows it can be: 0, or 1 for a code that is listed.

        A large sum of nothing but such counts would give them all away, and so would a difference of zero.
        """
        for cells in ways:
            self._least.add(_Sum(cells - self._empty, value))

    def admit(self, value: int, ways: Sequence[Cells]) -> bool:
        """Whether the count can be shown beside those admitted so far. If so, it is one of them from now on."""
        offered, self._changes = [_Sum(cells - self._empty, value) for cells in ways], []
        if value >= self.min_cell and all(map(self._stands_apart, offered)) and all(map(self._learn, offered)):
            for each in offered:
                self._shown.add(each)
            return True
        for each, was_added in reversed(self._changes):
            (self._known.remove if was_added else self._known.add)(each)
        return False

    def _is_small(self, difference: int) -> bool:
        return 0 < abs(difference) < self.min_cell

    def _stands_apart(self, new: _Sum) -> bool:
        return not any(
            self._is_small(new.value - other.value) and (new.cells <= other.cells or other.cells <= new.cells)
            for other in self._shown.meeting(new.cells)
        )

    def _learn(self, new: _Sum) -> bool:
        """Gaussian elimination, as far as it goes without negative terms. False if it gives a small count away."""
        waiting, start = [new], len(self._changes)
        while waiting:
            rest = self._rest_of(waiting.pop())
            if self._is_small(rest.value):
                return False
            if rest.value < 0 or not rest.cells:  # these counts do not add up, so nothing follows from them
                continue
            for wider in self._known.meeting(rest.cells):
                if rest.value == 0 or rest.cells < wider.cells:
                    self._change(wider, is_added=False)
                    waiting.append(wider)
            for part in [rest] if rest.value else [_Sum(frozenset([cell]), 0) for cell in rest.cells]:
                self._change(part, is_added=True)
            if self._fixes_the_least(rest):
                return False
        touched = {cell for each, was_added in self._changes[start:] if was_added for cell in each.cells}
        return self._could_all_be_large(touched)

    def _rest_of(self, whole: _Sum) -> _Sum:
        cells, value = set(whole.cells), whole.value
        for part in self._known.meeting(cells):
            if part.cells <= cells:
                cells -= part.cells
                value -= part.value
        return whole if len(cells) == len(whole.cells) else _Sum(frozenset(cells), value)

    def _change(self, each: _Sum, is_added: bool) -> None:
        (self._known.add if is_added else self._known.remove)(each)
        self._changes.append((each, is_added))

    def _fixes_the_least(self, rest: _Sum) -> bool:
        def is_held(cell: Hashable) -> bool:
            return cell in rest.cells or any(each.value == 0 for each in self._known.holding(cell))

        held = [each.value for each in self._least.meeting(rest.cells) if all(map(is_held, each.cells))]
        return bool(held) and sum(held) == rest.value

    def _could_all_be_large(self, touched: Iterable[Hashable]) -> bool:
        """A sum with a cell of its own can have all its value there. The others need a table that fits them."""
        reached = set(waiting := self._known.meeting(touched))
        entangled: set[_Sum] = set()
        while waiting and len(entangled) <= _MOST_ENTANGLED:
            if (each := waiting.pop()).value and self._known.is_covered(each):
                entangled.update(near := self._known.meeting(each.cells))
                waiting += [other for other in near if other not in reached]
                reached.update(near)
        return not entangled or (len(entangled) <= _MOST_ENTANGLED and self._has_table(entangled))

    def _has_table(self, entangled: set[_Sum]) -> bool:
        """Whether every region of their Venn diagram can be large. Cells that other sums share are left empty."""
        from scipy.optimize import nnls

        covered = set(filter(self._known.is_covered, entangled))
        regions = {tuple(self._known.holding(cell)) for each in covered for cell in each.cells}
        regions |= {(each,) for each in entangled - covered}
        rows = {each: row for row, each in enumerate(sorted(entangled, key=lambda each: each.number))}
        matrix = np.zeros((len(rows), len(regions)))
        for column, region in enumerate(sorted([rows[each] for each in region] for region in regions)):
            matrix[region, column] = 1
        return nnls(matrix, [each.value for each in rows] - self.min_cell * matrix.sum(axis=1))[1] < 1e-6
