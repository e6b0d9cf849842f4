"""Centre the samples on the bulk of features that do not change, however many others do."""

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, divide, median_observed
from pepweave.matrix import Matrix
from pepweave.models.design.model import DesignSpec, build_model
from pepweave.models.linear.fit import fit_rows, fitted_values
from pepweave.preprocessing.normalization.shifts import level_samples, median_deviations

SHARPNESS = 6  # the kernel's power; a lower one drifts towards the mean, and a higher one is noisier
FEWEST_FEATURES = 20
_MOST_FEATURES = 20_000
_ROUNDS = 100
_REFINEMENTS = 4


def normalize(matrix: Matrix, *, covariates: DesignSpec | None = None) -> Matrix:
    """Shift each sample so that the mode of its log-ratios is zero.

    The mode is sought in all samples at once: a feature counts as much as its whole profile is flat.

    `covariates` has the `terms` and `numeric` columns that are only adjusted for. The conditions are never used.
    """
    seen = ~np.isnan(matrix.values)
    counts = seen.sum(axis=1)
    usable = counts >= max(2, min(matrix.values.shape[1] / 2, np.quantile(counts, 0.75)))
    if usable.sum() > _MOST_FEATURES:  # the most complete and intense ones; ties stay together
        merit = matrix.values.sum(axis=1, where=seen)
        usable &= merit >= np.sort(merit[usable])[-_MOST_FEATURES]
    if seen[usable].sum(axis=0).min() < FEWEST_FEATURES:
        matrix = matrix.noting(f"A sample shares fewer than {FEWEST_FEATURES} features, too few to find a mode.")
        return level_samples(matrix, median_deviations(matrix), basis="their median ratios to the row means")
    values = matrix.values[usable]
    proteins = pd.factorize(matrix.features["protein"][usable])[0]
    # A protein's features move together, so many of them are worth less than as many proteins.
    worth = 1 / np.sqrt(np.bincount(proteins)[proteins])
    shifts = _climb(values, _start(values), worth, counts[usable] - 1.0)
    if covariates and covariates["terms"]:
        shifts = _refined(values, shifts, worth, build_model(matrix.samples, contrasts={}, **covariates).design)
    return level_samples(matrix, shifts, basis="the mode of their log-ratios")


def _start(values: Floats) -> Floats:
    shifts = np.zeros(values.shape[1])
    for _ in range(2):
        shifts = median_observed(values - median_observed(values - shifts)[:, None], axis=0)
    return shifts - shifts.mean()


def _refined(values: Floats, shifts: Floats, worth: Floats, design: Floats) -> Floats:
    """Seek the mode again without the effects of subjects and batches, which blur which profiles are flat."""
    df = fit_rows(values, design, design[:1]).df
    if (df > 0).sum() < FEWEST_FEATURES:
        return shifts
    values, worth, df = values[df > 0], worth[df > 0], df[df > 0]
    for _ in range(_REFINEMENTS):
        residuals = values - shifts - fitted_values(values - shifts, design)
        shifts = shifts + _climb(residuals, np.zeros(len(shifts)), worth, df)
    return shifts


def _climb(values: Floats, shifts: Floats, worth: Floats, df: Floats) -> Floats:
    """Mean shift (Fukunaga and Hostetler 1975) with a heavy-tailed kernel as wide as the quieter features' noise."""
    seen = (~np.isnan(values)).astype(float)
    counts = seen.sum(axis=1)
    centred = np.nan_to_num(values - (np.nansum(values, axis=1) / counts)[:, None])
    squares = np.einsum("fs,fs->f", centred, centred)
    for _ in range(_ROUNDS):
        row_shifts = seen @ shifts / counts
        spread = squares - 2 * centred @ shifts + seen @ shifts**2 - counts * row_shifts**2
        variance = np.maximum(spread, 0) / df
        width = np.quantile(variance, 0.25) + 1e-12
        weights = worth * (width / (variance + width)) ** SHARPNESS
        moved = divide(weights @ centred + (weights * row_shifts) @ seen, weights @ seen)
        moved = np.where(np.isnan(moved), shifts, moved)
        step, shifts = np.abs(moved - moved.mean() - shifts).max(), moved - moved.mean()
        if step < 1e-5:
            break
    return shifts
