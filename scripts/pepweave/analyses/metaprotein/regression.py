"""Each row's association with any kind of outcome, adjusted for covariates."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from pepweave.analyses.metaprotein.association import associate
from pepweave.analyses.metaprotein.cox import fit_cox
from pepweave.analyses.metaprotein.outcome import Kind
from pepweave.arrays import Bools, Floats, Ints, divide
from pepweave.errors import quoted
from pepweave.matrix import Message
from pepweave.models.corrections import adjust

HAZARD_COLUMNS = ["hazard_ratio", "hazard_ratio_low", "hazard_ratio_high", "log_hazard_ratio", "standard_error"]
HAZARD_COLUMNS += ["proportional_p_value"]
_FEWEST_EVENTS = 3
_MOST_CELLS = 2_000_000  # of the designs that are fitted together


@dataclass(frozen=True, eq=False)
class Regression:
    kind: Kind
    target: Floats  # as `Outcome.values` gives it
    blocks: Ints
    covariates: Floats  # samples x columns

    def test(self, values: Floats) -> pd.DataFrame:
        """Test each row. `difference` is its change between the classes, or for one unit of a numeric outcome.

        Survival has hazard ratios instead, for one unit of the row.
        """
        if self.kind == "classes" and not self.covariates.size:
            return associate(values, self.target, self.blocks)
        values, target, covariates, blocks = self._merged(values)
        fits = np.full((len(values), 4), np.nan)
        for rows, seen in _alike_in_gaps(values, max(1, _MOST_CELLS // ((1 + covariates.shape[1]) * len(target)))):
            fits[rows] = self._fit(values[rows][:, seen], target[seen], covariates[seen], blocks[seen])
        estimate, error, df, proportional = fits.T
        df = np.minimum(df, 1e12)
        p, margin = 2 * stdtr(df, -np.abs(divide(estimate, error))), stdtrit(df, 0.975) * error
        ends = {"difference": estimate, "ci_low": estimate - margin, "ci_high": estimate + margin}
        table = pd.DataFrame({"p_value": p, "q_value": adjust(p, "bh"), **ends})
        if self.kind != "survival":
            return table
        hazards = *np.exp(np.clip(list(ends.values()), -700, 700)), estimate, error, proportional
        return table.assign(**dict.fromkeys(ends, np.nan), **dict(zip(HAZARD_COLUMNS, hazards, strict=True)))

    def _merged(self, values: Floats) -> tuple[Floats, Floats, Floats, Ints]:
        """A block's samples with the same outcome and covariates count as one, with their mean."""
        known = ~np.isnan(self.target)
        sheet = np.column_stack([self.blocks, self.target, self.covariates])[known]
        cells, cell_of = np.unique(sheet, axis=0, return_inverse=True)
        members, values = np.eye(len(cells))[cell_of.ravel()], values[:, known]
        means = divide(np.nan_to_num(values) @ members, ~np.isnan(values) @ members)
        return means, cells[:, 1], cells[:, 2:], cells[:, 0].astype(np.intp)

    def _fit(self, values: Floats, target: Floats, covariates: Floats, blocks: Ints) -> Floats:
        fits, blocks = np.full((len(values), 4), np.nan), np.unique(blocks, return_inverse=True)[1]
        if len(target) < 3 or blocks.max() < 1:
            return fits
        axes = _axes(covariates)
        usable = _has_more(values, axes)
        if len(target) < axes.shape[1] + 3 or not usable.any():
            return fits
        if self.kind == "survival":
            if (target > 0).sum() >= _FEWEST_EVENTS + axes.shape[1]:
                fits[usable] = fit_cox(values[usable], target, axes * np.sqrt(len(target)), blocks)
        elif _has_more(target[None], axes)[0]:
            robust = self.kind == "classes" or blocks.max() + 1 < len(blocks)
            fits[usable, :3] = _fit_lines(values[usable], target, axes, blocks if robust else None)
        return fits


def hazard_warnings(metaproteins: pd.DataFrame, level: float) -> list[Message]:
    """Warn of hazard ratios that change over time, among all metaproteins or among the associated ones."""
    if "proportional_p_value" not in metaproteins:
        return []
    drifting: dict[str, None] = {}
    for rows in (metaproteins[metaproteins["q_value"] <= level], metaproteins):
        drifting |= dict.fromkeys(rows["metaprotein"][adjust(rows["proportional_p_value"].to_numpy(), "bh") <= level])
    text = (
        f"The hazards are not proportional for {quoted(drifting)}: their effect changes over the follow-up, and a "
        "hazard ratio is only its average. See `proportional_p_value`. For the early effect, censor all at an "
        "earlier time."
    )
    return [Message("warning", text)] if drifting else []


def _alike_in_gaps(values: Floats, most: int) -> Iterator[tuple[Ints, Bools]]:
    """Batches of rows that were seen in the same samples. Scores have no gaps, but roll-ups do."""
    patterns, pattern_of = np.unique(~np.isnan(values), axis=0, return_inverse=True)
    for number, seen in enumerate(patterns):
        rows = np.flatnonzero(pattern_of == number)
        yield from ((rows[start : start + most], seen) for start in range(0, len(rows), most))


def _axes(covariates: Floats) -> Floats:
    """Orthonormal columns that span the centred covariates."""
    axes, sizes, _ = np.linalg.svd(covariates - covariates.mean(axis=0), full_matrices=False)
    return axes[:, sizes > 1e-8]


def _beyond(rows: Floats, axes: Floats) -> Floats:
    centred = rows - rows.mean(axis=-1, keepdims=True)
    return centred - centred @ axes @ axes.T


def _has_more(rows: Floats, axes: Floats) -> Bools:
    """Which rows vary in a way that the covariates do not."""
    return _beyond(rows, axes).std(axis=1) > 1e-9 * np.abs(rows).max(axis=1)


def _fit_lines(values: Floats, target: Floats, axes: Floats, blocks: Ints | None) -> Floats:
    """Each row's least-squares slope on the target, its error and its degrees of freedom.

    With `blocks` these are Bell and McCaffrey's (2002), which allow for unequal spreads and for ties within a block.
    """
    own, rest = _beyond(target, axes), _beyond(values, axes)
    length = np.linalg.norm(own)
    slopes = rest @ own / length**2
    residuals = rest - np.outer(slopes, own)
    if blocks is None:
        df = len(target) - axes.shape[1] - 2.0
        variance = (residuals**2).sum(axis=1) / df / length**2
    else:
        basis = np.column_stack([own / length, axes, np.full(len(own), len(own) ** -0.5)])
        members = np.eye(blocks.max() + 1)[blocks]
        leverages, turns = np.linalg.eigh(np.tensordot(members.T, basis[:, :, None] * basis[:, None], 1))
        stretch = np.where(leverages < 1 - 1e-9, np.maximum(1 - leverages, 1e-9) ** -0.5, 0)
        adjusted = np.einsum("gij,gj->gi", turns, stretch * turns[:, 0])
        weights = members * (basis * adjusted[blocks]).sum(axis=1)[:, None] / length
        variance, fitted = ((residuals @ weights) ** 2).sum(axis=1), basis.T @ weights
        spread = np.diag((weights**2).sum(axis=0)) - fitted.T @ fitted
        df = np.trace(spread) ** 2 / (spread**2).sum() if np.trace(spread) * length**2 > 1e-9 else np.nan
    return np.column_stack([slopes, np.sqrt(variance), np.full(len(slopes), df)])
