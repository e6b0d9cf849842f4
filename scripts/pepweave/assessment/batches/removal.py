"""Fit each row's batches together with its conditions, on the values that it has, and subtract the batches alone."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats, divide, mean_observed, median_observed
from pepweave.assessment.batches.terms import Term, Terms, encode, is_technical, term_columns

_RIDGE = 1e-9  # makes the equations solvable where a row's gaps leave a coefficient open
_OPEN = 1e-4  # above this, an effect depends on such a coefficient
_CELLS_AT_ONCE = 4_000_000
_VARIANCE_RATIOS = 1e-4, 1e3  # the least and the most that a shrunken term's variance is taken to be, over the noise's


def remove_batches(values: Floats, samples: pd.DataFrame, terms: Terms, pools: pd.DataFrame) -> Floats:
    """The values less the effects of the removed and shrunken terms. Each row keeps its mean.

    `values` has a column for each of `samples`, then for each of `pools`, which take no part in the fit. A value
    becomes NaN where its batch's effect cannot be told from the conditions', or rests on that value alone.
    """
    if not (nuisance := [*terms["removed"], *terms["shrunken"]]):
        return values
    kept = encode(samples, terms["kept"], terms["numeric"])
    blocks = [term_columns(samples, term, terms["numeric"]) for term in nuisance]
    of_pools, applies = _pool_columns(samples, nuisance, terms["numeric"], pools)
    design, fixed = np.hstack([kept, *blocks]), len(terms["removed"])
    factors = [block for block, term in zip(blocks, terms["removed"], strict=False) if set(term) - {*terms["numeric"]}]
    adjusted, n = np.empty_like(values), len(samples)
    step = max(1, _CELLS_AT_ONCE // (design.shape[1] ** 2 + 4 * n))
    for rows in (slice(start, start + step) for start in range(0, len(values), step)):
        own = _without_lone(values[rows, :n], factors)
        coefficients, unknown, saturated = _fit(own, design, _penalties(own, design, blocks[fixed:]))
        effects, unknown, columns = coefficients[:, kept.shape[1] :], unknown[:, kept.shape[1] :], np.hstack(blocks)
        usable = _comparable(np.where(np.isnan(own), np.nan, unknown @ columns.T))
        centre = divide(usable @ columns, usable.sum(axis=1, keepdims=True))  # the row's average sample
        shifts = effects @ columns.T - (effects * centre).sum(axis=1, keepdims=True)
        # With no residual left, the adjusted values would be the fitted ones.
        void = saturated & (np.abs(np.where(usable, shifts, 0)).max(axis=1) > _OPEN)
        usable[void], centre[void] = False, np.nan
        adjusted[rows, :n] = np.where(usable, own - shifts, np.nan)
        shifts, doubts = (
            (each * applies) @ of_pools.T - (each * applies * centre).sum(axis=1, keepdims=True)
            for each in (effects, unknown)
        )
        adjusted[rows, n:] = np.where(np.abs(doubts) < _OPEN, values[rows, n:] - shifts, np.nan)
    return adjusted


def _pool_columns(
    samples: pd.DataFrame, terms: Sequence[Term], numeric: Sequence[str], pools: pd.DataFrame
) -> tuple[Floats, Bools]:
    """The pools' rows of the design, and which columns apply to them: a pool has a batch, but no sex or subject."""
    blocks = [term_columns(samples, term, numeric, pools) for term in terms]
    applies = np.repeat(
        [is_technical(term) or not np.isnan(block).all() for term, block in zip(terms, blocks, strict=True)],
        [block.shape[1] for block in blocks],
    )
    return np.where(applies, np.hstack(blocks), 0.0), applies


def _without_lone(values: Floats, factors: Sequence[Floats]) -> Floats:
    """A value that is alone in its batch would be moved onto its condition's mean, whatever was measured."""
    for members in ((columns != 0).astype(float) for columns in factors):
        values = np.where(~np.isnan(values) @ members @ members.T > 1, values, np.nan)
    return values


def _penalties(values: Floats, design: Floats, shrunken: Sequence[Floats]) -> Floats:
    """For each row and coefficient: the noise's variance over that of its random term, by a one-way ANOVA, or 0."""
    fixed = design[:, : design.shape[1] - sum(members.shape[1] for members in shrunken)]
    penalties = [np.zeros((len(values), fixed.shape[1]))]
    if shrunken:
        seen = ~np.isnan(values)
        fitted = _fit(values, fixed, penalties[0])[0] @ fixed.T
        residuals = np.where(seen, values - mean_observed(values)[:, None] - fitted, 0)
    for members in shrunken:
        counts = seen @ members
        total, levels = counts.sum(axis=1), (counts > 0).sum(axis=1)
        between = ((residuals @ members) ** 2 / np.maximum(counts, 1)).sum(axis=1)
        noise = divide((residuals**2).sum(axis=1) - between, total - levels)
        size = divide(total - divide((counts**2).sum(axis=1), total), levels - 1)
        ratio = divide(divide(between, levels - 1) - noise, size * np.maximum(noise, 1e-12))
        penalties.append(np.ones(counts.shape) / np.clip(np.nan_to_num(ratio), *_VARIANCE_RATIOS)[:, None])
    return np.hstack(penalties)


def _fit(values: Floats, design: Floats, penalties: Floats) -> tuple[Floats, Floats, Bools]:
    """Each row's coefficients about its mean, a change of them that its values cannot see, and whether all fit exactly.

    The change is the part of one arbitrary vector that lies in the null space. An effect that it alters is unknown.
    """
    seen, width = ~np.isnan(values), design.shape[1]
    rng = np.random.default_rng(0)  # any vectors in general position give the same answers
    arbitrary, noise = rng.normal(size=width), rng.normal(size=len(design))
    first, second = np.nonzero(np.abs(design).T @ np.abs(design))  # most pairs of levels never meet
    normal = np.zeros((len(values), width, width))
    normal[:, first, second] = seen @ (design[:, first] * design[:, second])
    normal[:, range(width), range(width)] += penalties + _RIDGE * len(design)
    centred = np.where(seen, values - mean_observed(values)[:, None], 0)
    sides = np.broadcast_arrays(centred @ design, _RIDGE * len(design) * arbitrary, (seen * noise) @ design)
    coefficients, unknown, of_noise = np.moveaxis(np.linalg.solve(normal, np.stack(sides, axis=-1)), -1, 0)
    return coefficients, unknown, np.abs(seen * (noise - of_noise @ design.T)).max(axis=1) < _OPEN


def _comparable(doubts: Floats) -> Bools:
    """The values whose effects are known relative to each other, if they are most of their row's."""
    alike = np.abs(doubts - median_observed(doubts)[:, None]) < _OPEN
    return alike & (2 * alike.sum(axis=1) > (~np.isnan(doubts)).sum(axis=1))[:, None]
