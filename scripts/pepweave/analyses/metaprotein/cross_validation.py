"""Cross-validation, and its null from permuted outcomes. `units` numbers each sample's block from 0.

`classes` are those of `Outcome.values`, so they may also be numbers or survival times.
"""

from itertools import cycle

import numpy as np

from pepweave.analyses.metaprotein.outcome import Kind
from pepweave.analyses.metaprotein.scoring import concordance
from pepweave.analyses.metaprotein.search import Search
from pepweave.arrays import Floats, Ints


def cross_validate(
    rows: np.ndarray, classes: Floats, fold_of: Ints, search: Search, rng: np.random.Generator
) -> Floats:
    """Each sample's prediction from a search that saw nothing of its fold. A class may be NaN."""
    predictions = np.empty(len(classes))
    for fold in np.unique(fold_of):
        out = fold_of == fold
        learnt = ~out & ~np.isnan(classes)
        predictions[out] = search.run(rows[:, learnt], classes[learnt], rng).predict(rows[:, out], search.kind)
    return predictions


def cross_validate_permuted(
    draws: np.ndarray,
    classes: Floats,
    units: Ints,
    search: Search,
    rng: np.random.Generator,
    *,
    folds: int,
    permutations: int,
) -> tuple[Floats, Floats]:
    """Permutations x samples: cross-validated predictions, from the draws in turn, and the outcomes they were for."""
    permuted = np.array([permute(classes, units, rng) for _ in range(permutations)])
    pairs = zip(cycle(draws), permuted)
    null = [cross_validate(rows, each, deal_folds(each, units, folds, rng), search, rng) for rows, each in pairs]
    return np.array(null), permuted


def permutation_p_value(
    held_out: Floats, classes: Floats, null: Floats, permuted: Floats, kind: Kind = "classes"
) -> float:
    """A permutation uses one draw, and is held against the true outcome's concordance in that same draw."""
    observed = np.resize([concordance(each, classes, kind) for each in held_out], len(null))
    as_good = np.array([concordance(*pair, kind) for pair in zip(null, permuted, strict=True)]) >= observed
    return float((1 + as_good.sum()) / (1 + len(null)))


def deal_folds(classes: Floats, units: Ints, folds: int, rng: np.random.Generator) -> Ints:
    """Each sample's fold. Blocks are dealt in the order of their mean outcome, so every fold gets its whole range."""
    shares = _shares(classes, units)
    order = np.lexsort((rng.random(len(shares)), shares))
    if not np.isin(classes, (0, 1)).all():  # or the first fold would get the lowest of every round
        order = order[np.lexsort((rng.random(len(order)), np.arange(len(order)) // folds))]
    return (np.argsort(order) % folds)[units]


def permute(classes: Floats, units: Ints, rng: np.random.Generator) -> Floats:
    """Permute the outcomes. Blocks with one outcome trade it among themselves; in any other block, the samples do."""
    shares = classes[np.unique(units, return_index=True)[1]]
    constant = np.bincount(units, classes != shares[units]) == 0
    shares[constant] = rng.permutation(shares[constant])
    within = np.empty_like(classes)
    within[np.argsort(units, kind="stable")] = classes[np.lexsort((rng.random(len(units)), units))]
    return np.where(constant[units], shares[units], within)


def _shares(classes: Floats, units: Ints) -> Floats:
    return np.bincount(units, classes) / np.bincount(units)
