"""The population's rates, and from them the count that is usual for a group. No prior of the model is used here."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dress_assets.counting.leads import DEMOGRAPHY, PopulationCounts
from dress_assets.counting.windows import BASELINE, Design
from dress_assets.vocabulary.branches import EXAMINATIONS_AND_TESTS, IRRELEVANT, in_branches
from dress_assets.vocabulary.codes import Vocabulary
from dress_assets.vocabulary.tree import CodeTree

RAISED = 1.5
_SCALE_WEIGHT = 10


@dataclass(frozen=True)
class Rates:
    """One extract. Make it once for all drugs: it keeps what it works out."""

    vocabulary: Vocabulary
    tree: CodeTree
    counts: PopulationCounts
    design: Design
    irrelevant: list[str] | None = None
    """The setting."""

    @cached_property
    def kind(self) -> np.ndarray:
        return self.tree.nodes["kind"].to_numpy(object)

    def is_kind(self, kind: str) -> np.ndarray:
        return (self.tree.nodes["kind"] == kind).to_numpy()

    @cached_property
    def records(self) -> np.ndarray:
        """By node."""
        return self.counts.records.sum(axis=0, dtype=np.int64)

    @cached_property
    def is_test(self) -> np.ndarray:
        """By code, as are the next two."""
        return self._in(EXAMINATIONS_AND_TESTS[self.vocabulary.system])

    @cached_property
    def is_relevant(self) -> np.ndarray:
        return ~self._in(IRRELEVANT[self.vocabulary.system] if self.irrelevant is None else self.irrelevant)

    @cached_property
    def is_clinical(self) -> np.ndarray:
        return self.is_relevant & ~self.is_test

    @cached_property
    def clinical_nodes(self) -> np.ndarray:
        """Those that hold mostly clinical records. Death and the user's outcomes are among them."""
        records = self.records[: len(self.is_clinical)]
        mostly = 2 * (self.tree.membership @ (records * self.is_clinical)) > self.tree.membership @ records
        return mostly | np.isin(self.kind, ["outcome", "death"])

    @cached_property
    def relevant_nodes(self) -> np.ndarray:
        """The codes and branches that hold no irrelevant code."""
        is_relevant = self.tree.membership @ (~self.is_relevant).astype(np.int32) == 0
        return is_relevant & np.isin(self.kind, ["code", "branch"])

    @cached_property
    def unknown(self) -> list[str]:
        """Which of "age" and "sex" most of the follow-up lacks."""
        strata, days = DEMOGRAPHY.table(), self.counts.days
        return [name for name in ("age", "sex") if 2 * days[strata[name] == "unknown"].sum() > days.sum()]

    def usual(self, cases: np.ndarray, days: np.ndarray, nodes: np.ndarray | slice) -> np.ndarray:
        """By group, node and window: the records of people of the same age, sex and era, who are seen as often.

        How often a group is seen in a window is judged by its total over the clinical codes that are not raised.
        """
        used = self.counts.days > 0
        by_group_and_window = days[:, used].transpose(0, 2, 1).reshape(days[:, 0].size, -1).astype(float)
        usual = (by_group_and_window @ self._rates[:, nodes]).reshape(len(days), days.shape[2], -1).transpose(0, 2, 1)
        judged = self._clinical_codes[nodes]
        scale = _level(cases[:, judged], usual[:, judged])
        return usual * np.where(self._is_death[nodes, None], scale[..., BASELINE, None], scale)

    @cached_property
    def _clinical_codes(self) -> np.ndarray:
        return self.clinical_nodes & (self.kind == "code")

    @cached_property
    def _is_death(self) -> np.ndarray:
        return self.kind == "death"

    @cached_property
    def _rates(self) -> np.ndarray:
        """Records a day, by node, in the strata that have any follow-up."""
        used = self.counts.days > 0
        return self.counts.records[used] / self.counts.days[used, None]

    def _in(self, branches: list[str]) -> np.ndarray:
        return in_branches(self.vocabulary.codes["lineage"].tolist(), branches)


def is_raised(cases: np.ndarray, expected: np.ndarray, ratio: float = RAISED) -> np.ndarray:
    return cases > ratio * expected + 2 * np.sqrt(ratio * expected) + 1


def _level(cases: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """By group and window. The raised codes are found and left out in a few rounds."""
    level = np.ones((len(cases), 1, cases.shape[2]))
    for _ in range(4):
        kept = ~is_raised(cases, usual * level)
        seen, due = ((counts * kept).sum(axis=1, keepdims=True) + _SCALE_WEIGHT for counts in (cases, usual))
        level = seen / due
    return level
