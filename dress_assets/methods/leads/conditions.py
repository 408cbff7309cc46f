"""Which nodes of the tree are one condition each: the evidence chooses between every branch and its parts.

Both are judged on the same counts, those of the single codes. A branch is one cause that raises all of its codes,
roughly as they are usually recorded. Its parts are separate causes, each of which is unlikely beforehand.
"""

import re
from itertools import combinations

import numpy as np
import pandas as pd

from dress_assets.counting.windows import AFTER
from dress_assets.methods.leads.calibration import Null
from dress_assets.methods.leads.likelihood import RISKS, Cells, log_mean, relative
from dress_assets.methods.leads.population import Population
from dress_assets.methods.leads.usual import RAISED

OWN, CLASS = range(2)
"""The drug's episodes, and those of its class's other drugs, where there are only these two groups."""
_MOST_CLINICAL, _MOST_TESTS = 250, 50
"""So many conditions are compared. The others are so little raised that nothing needs explaining."""
_CAUSES = 10
"""About so many conditions are raised after a drug, by anything."""
_VIEWS = np.log([[0.4, 0.1], [0.4, 0.1]])
"""An excess may be the drug's or its whole class's (the rows), and early or late (the columns)."""
_CODE_DOUBT = 0.7
"""How far a code's share of its branch's excess differs from its share of the branch's records."""
_EVEN_SHARE = 0.2
"""So much of a branch's excess is spread evenly over its codes, however rarely they are used."""
_CODES_USED = 2.5
_STANDS_ALONE = np.log(20)
_STANDS_OUT = 5
"""A part stands out if it is raised so many times as far as the rest of its branch."""
_NARROW = 60
_MISCELLANY = r"symptoms|signs|findings?\b|other|general|ill-defined|miscell|^codes under|^(?:disorder|disease)s? of"
_SLACK = 1
"""A branch's total must be nearly as good evidence as its best part's. Its codes' errors need not cancel out."""
_EMPTY_WORDS = re.compile("abnor|acute|affec|chron|condi|disea|disor|findi|other|relat|speci|sympt|syndr|unspe|with")


def most_raised(population: Population, cells: Cells, among: np.ndarray, counted: np.ndarray) -> np.ndarray:
    """The conditions to compare, the most raised first. They must be among those `counted` in every group."""
    conditions, odds = choose_conditions(population, cells, among, 2 * _MOST_CLINICAL)
    conditions = conditions[np.argsort(-odds, kind="stable")]
    conditions = conditions[np.isin(conditions, counted)]
    clinical = population.clinical_nodes[conditions]
    among_the_most = np.where(clinical, clinical.cumsum() <= _MOST_CLINICAL, (~clinical).cumsum() <= _MOST_TESTS)
    return conditions[among_the_most | (population.kind[conditions] == "outcome")]


def choose_conditions(
    population: Population, cells: Cells, among: np.ndarray, most: int
) -> tuple[np.ndarray, np.ndarray]:
    """The nodes, no two of which share a code with cases; and for each, the log odds that anything raises it.

    `cells` are by group, node and window. Outcomes are always chosen, and codes and branches from the mask `among`.
    A branch is only tried if it could be among the `most` likely.
    """
    tree, kind, cells = population.tree, population.kind, Null().apply(cells)
    own = cells.pick(OWN, slice(None), AFTER)
    pooled = own.plus(cells.pick(CLASS, slice(None), AFTER))
    views = Cells(*map(np.stack, zip(own, pooled, strict=True)))
    cases = own.cases.sum(axis=1)
    apart = np.flatnonzero((kind == "outcome") | ((kind == "death") & (cases > 0)))

    odds = np.full(len(tree), -np.inf)
    single = np.union1d(np.flatnonzero((cases > 0) & (kind == "code") & among), apart)
    odds[single] = _over_views(views.pick(slice(None), single).log_evidence())
    raised = ((views.cases > RAISED * views.expected) & (own.cases > 1)).any(axis=(0, 2))
    branches = np.flatnonzero((kind == "branch") & raised & among)
    odds[branches] = _over_views(views.pick(slice(None), branches).log_evidence())
    by_totals = odds.copy()
    odds += np.log(_CAUSES * population.prior)
    floor = np.sort(odds[single])[-most] if len(single) > most else -np.inf
    branches = branches[odds[branches] > floor]
    branches = branches[np.argsort(tree.nodes["size"].to_numpy()[branches], kind="stable")]
    specific = _is_specific(tree.nodes.iloc[branches])
    odds[branches] = _over_views(_as_one(population, views, branches, specific))
    odds[branches] += np.log(_CAUSES * population.prior[branches])

    row_of = np.arange(tree.codes)
    for branch, is_specific in zip(branches.tolist(), specific, strict=True):
        codes = tree.codes_of(branch)
        codes = codes[cases[codes] > 0]
        parts = np.unique(row_of[codes])
        is_better = len(parts) > 1 and np.logaddexp(0, odds[branch]) > np.logaddexp(0, odds[parts]).sum()
        is_better &= by_totals[branch] > by_totals[parts].max(initial=-np.inf) - _SLACK
        if is_better and not _is_several(population, pooled, branch, parts[odds[parts] > _STANDS_ALONE], is_specific):
            for part in parts[kind[parts] == "branch"]:  # where a code has several parents, a part can reach outside
                row_of[row_of == part] = np.flatnonzero(row_of == part)
            row_of[codes] = branch
    chosen = np.union1d(row_of[np.isfinite(odds[row_of])], apart)
    return chosen, odds[chosen]


def _over_views(log_evidence: np.ndarray) -> np.ndarray:
    return np.logaddexp.reduce(np.logaddexp.reduce(log_evidence + _VIEWS[:, None], axis=0), axis=-1)


def _as_one(population: Population, views: Cells, branches: np.ndarray, is_specific: np.ndarray) -> np.ndarray:
    """By view, branch and window: the log Bayes factor for one excess under several of the branch's codes.

    It is spread as the branch's records are. Under a specific heading it may fall on just a few codes instead.
    """
    from scipy.sparse import csr_array

    branch, code = population.tree.membership[branches].nonzero()
    usual, size = views.expected[OWN, code, 0] + 1e-9, np.bincount(branch, minlength=len(branches))
    share = (1 - _EVEN_SHARE) * usual / np.bincount(branch, usual)[branch] + _EVEN_SHARE / size[branch]
    used = np.minimum(_CODES_USED / size, 0.5)[:, None]
    found = np.zeros((2, len(branches), 2))
    for view, window in np.ndindex(2, 2):
        cells = views.pick(view, slice(None), window)
        raised = cells.cases[branches] > RAISED * cells.expected[branches]
        seen = np.flatnonzero((cells.cases[code] > 0) & raised[branch])
        total = csr_array((np.ones(len(seen)), (branch[seen], np.arange(len(seen)))), (len(branches), len(seen)))
        with_cases, excess = cells.pick(code[seen]), cells.episodes[0] * RISKS

        spread = total @ relative(with_cases.log_chance(share[seen, None] * RISKS, _CODE_DOUBT))
        spread += _log_no_case((1 - total @ share[seen]).clip(min=0)[:, None] * excess)
        if_used, chance = relative(with_cases.log_chance(RISKS / _CODES_USED, _CODE_DOUBT)), used[branch[seen]]
        few = total @ np.logaddexp(np.log1p(-chance), np.log(chance) + if_used)
        few += (size - total.sum(axis=1))[:, None] * np.log1p(used * np.expm1(_log_no_case(excess / _CODES_USED)))
        found[view, :, window] = log_mean(np.where(is_specific[:, None], np.logaddexp(spread, few) - np.log(2), spread))
    return found


def _log_no_case(excess: np.ndarray) -> np.ndarray:
    return -np.log1p(excess * _CODE_DOUBT**2) / _CODE_DOUBT**2


def _is_several(population: Population, cells: Cells, branch: int, strong: np.ndarray, is_specific: bool) -> bool:
    """Whether parts that are raised beyond doubt are other conditions than the rest, by their wording.

    Counts alone cannot tell one effect under two codes from two effects. Rash and jaundice share a branch in Read.
    """
    if not len(strong) or (is_specific and len(strong) > 1):
        return False
    descriptions = population.tree.nodes["description"]
    heading = _words(descriptions.iat[branch])
    words = {part: _words(descriptions.iat[part]) for part in strong}
    named_by_it = {part for part in strong if heading & words[part]}
    if any(not words[a] & words[b] and not {a, b} <= named_by_it for a, b in combinations(strong, 2)):
        return True
    cases, expected = cells.cases[:, 0], cells.expected[:, 0]
    return any(
        (cases[part] + 1) * (expected[branch] - expected[part] + 1)
        > _STANDS_OUT * (expected[part] + 1) * (cases[branch] - cases[part] + 1)
        for part in set(strong) - named_by_it
    )


def _is_specific(branches: pd.DataFrame) -> np.ndarray:
    """Whether each heading names one condition, as "Sprain of shoulder" does and "Symptoms affecting skin" does not."""
    is_narrow = (branches["size"] <= _NARROW) & (branches["code"].str.len() > len("K0%"))
    return (is_narrow & ~branches["description"].str.contains(_MISCELLANY, case=False)).to_numpy()


def _words(description: str) -> set[str]:
    """Their first letters, so that a noun meets its plural and its adjective."""
    return {word[:5] for word in re.findall(r"[^\W\d]{4,}", description.lower()) if not _EMPTY_WORDS.match(word)}
