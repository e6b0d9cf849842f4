"""Samples that fit another condition, and labelled runs that fit the other label direction."""

from dataclasses import dataclass

import numpy as np

from pepweave.arrays import Bools, Floats, Ints, divide
from pepweave.assessment.qc.fitting import filled, residual_maker

_FEWEST_REPLICATES, _MOST_MOVES = 3, 6
_GAIN_Z = 4  # of the fall in the residuals, over the rows
_APART_SDS = 6  # between two conditions, for a sample to be told to belong to one
_AS_GOOD = 0.85
_LEAST_AGREEMENT = 0.1


@dataclass(frozen=True)
class Swap:
    sample: int
    resembles: int  # a condition
    partner: int | None
    rivals: tuple[int, ...] = ()  # another two whose exchange fits as well, as can happen in small batches


def find_swaps(values: Floats, conditions: Ints, covariates: Floats, *, distinct: Bools) -> tuple[list[Swap], Floats]:
    """The swaps, and the design with them undone. `distinct` says which pairs of conditions may be told apart.

    Exchange two samples, or relabel one, while that lowers the residual sum of squares. A move counts only if the two
    conditions then lie well apart, with the moved samples among their new replicates. Rows are not weighted by
    their residuals, which a swap inflates in the very rows that tell the conditions apart.
    """
    given = np.hstack([np.eye(len(distinct))[conditions], covariates])
    values = filled(values, given)
    values = values - values.mean(axis=1, keepdims=True)
    gram = values.T @ values
    replicated = np.bincount(conditions, minlength=len(distinct)) >= _FEWEST_REPLICATES
    unknowable = residual_maker(given.T)[: len(distinct), : len(distinct)]
    allowed = (distinct & replicated & replicated[:, None] & (_between(unknowable) < 1e-8))[conditions]
    design, moves = given, []
    for _ in range(min(max(1, len(conditions) // 6), _MOST_MOVES)):
        move = _best_move(gram, design, conditions, allowed)
        if not move or not _fits_better(values, design, moved := _moved(design, move, len(distinct))):
            break
        design = moved
        moves.append(move)
        allowed[[swap.sample for swap in move]] = False
    now = design[:, : len(distinct)].argmax(axis=1)
    found = [swap for move in moves if _is_clear(gram, design, now, move, conditions) for swap in move]
    return found, _moved(given, found, len(distinct))


def _moved(design: Floats, swaps: list[Swap], count: int) -> Floats:
    moved = design.copy()
    for swap in swaps:
        if swap.partner is None:
            moved[swap.sample, :count] = np.arange(count) == swap.resembles
        else:
            moved[swap.sample] = design[swap.partner]
    return moved


def _best_move(gram: Floats, design: Floats, conditions: Ints, allowed: Bools) -> list[Swap]:
    maker, solver = residual_maker(design), np.linalg.pinv(design, rcond=1e-10)
    allowed = allowed & (np.diag(maker) > 1e-6)[:, None]
    # An exchange reflects the samples along e_i - e_j, which gives its effect on trace(maker @ gram) in closed form.
    exchanges = _between(maker @ gram + gram @ maker) - _between(maker) * _between(gram)
    exchanges[~(allowed[:, conditions] & allowed[:, conditions].T)] = 0
    relabellings = np.zeros(allowed.shape)
    for sample in np.flatnonzero(allowed.any(axis=1)):
        own = maker[sample] / maker[sample, sample]  # weights that give its residual from a fit without it
        steps = solver[: allowed.shape[1]] - solver[conditions[sample]]
        other = own - (steps - np.outer(steps[:, sample], own))
        costs = ((other @ gram) * other).sum(axis=1) / (other**2).sum(axis=1)
        relabellings[sample] = (own @ gram @ own / (own @ own) - costs) * allowed[sample]
    if max(exchanges.max(), relabellings.max()) <= 0:
        return []
    if exchanges.max() >= relabellings.max():
        first, second = sorted(divmod(int(exchanges.argmax()), len(gram)))
        gain = exchanges.max()
        exchanges[[first, second]] = exchanges[:, [first, second]] = 0
        other = sorted(divmod(int(exchanges.argmax()), len(gram)))
        same_conditions = set(conditions[other]) == set(conditions[[first, second]])
        rivals = tuple(other) if same_conditions and exchanges.max() > _AS_GOOD * gain else ()
        return [Swap(one, int(conditions[two]), two, rivals) for one, two in ((first, second), (second, first))]
    stray, home = divmod(int(relabellings.argmax()), allowed.shape[1])
    return [Swap(stray, home, None)]


def _between(square: Floats) -> Floats:
    return np.diag(square) + np.diag(square)[:, None] - 2 * square


def _fits_better(values: Floats, design: Floats, moved: Floats) -> bool:
    gains = ((values @ residual_maker(design)) ** 2 - (values @ residual_maker(moved)) ** 2).sum(axis=1)
    return bool(gains.mean() * np.sqrt(len(gains)) > _GAIN_Z * gains.std())


def _is_clear(gram: Floats, design: Floats, now: Ints, move: list[Swap], given: Ints) -> bool:
    """Place each sample of the two conditions on the line between them, as fitted without that sample."""
    source, target = given[move[0].sample], move[0].resembles
    maker, solver = residual_maker(design), np.linalg.pinv(design, rcond=1e-10)
    members = np.flatnonzero(np.isin(now, [source, target]) & (np.diag(maker) > 1e-6))
    own = maker[members] / np.diag(maker)[members, None]
    step = solver[target] - solver[source]
    lines = step - step[members, None] * own
    noise = divide(np.trace(maker @ gram), np.trace(maker))
    signal = gram - noise * np.eye(len(gram))
    offsets = divide(((own @ signal) * lines).sum(axis=1), ((lines @ signal) * lines).sum(axis=1))
    if len(members) < 4 or np.isnan(offsets).any():
        return False
    scatter = np.sqrt(np.mean(offsets**2 * np.diag(maker)[members]))
    moved = np.isin(members, [swap.sample for swap in move])
    return bool(scatter * _APART_SDS < 1 and (np.abs(offsets[moved]) < 0.5).all())


def find_reversed(ratios: Floats, design: Floats) -> list[int]:
    """Runs whose ratios oppose what the other runs predict, while those agree among themselves."""
    kept = np.arange(len(design))
    found: list[int] = []
    while len(kept) >= 3 and len(found) + 1 < len(design) / 2:
        agreement = _agreement(ratios[:, kept], design[kept])
        worst = int(np.nan_to_num(agreement).argmin())
        rest = np.delete(kept, worst)
        counted = (~np.isnan(ratios[:, kept[worst]])).sum()
        if not agreement[worst] * np.sqrt(counted) < -_GAIN_Z:
            break
        others = _agreement(ratios[:, rest], design[rest])
        usual = np.median(np.nan_to_num(others))
        if usual < _LEAST_AGREEMENT or agreement[worst] > -usual / 2:
            break
        found.append(int(kept[worst]))
        kept = rest
    return found


def _agreement(ratios: Floats, design: Floats) -> Floats:
    """Each run's correlation with its prediction from the others."""
    maker, whole = residual_maker(design), filled(ratios, design)
    room = np.diag(maker)
    predicted = whole - divide(whole @ maker, np.where(room > 1e-6, room, 0))
    own, theirs = (np.where(np.isnan(ratios), 0, each - each.mean(axis=0)) for each in (whole, predicted))
    return divide((own * theirs).sum(axis=0), np.sqrt((own**2).sum(axis=0) * (theirs**2).sum(axis=0)))
