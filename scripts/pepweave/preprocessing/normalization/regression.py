"""Normalize a time course by regression, within blocks and across replicates in turn (Du et al. 2008, Fig. 2)."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Literal

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints, mean_observed
from pepweave.errors import InputError, quoted
from pepweave.matrix import Matrix
from pepweave.models.design.series import Series
from pepweave.preprocessing.normalization.curve import FEWEST_POINTS, robust_curve
from pepweave.preprocessing.normalization.regression_line import LineFit, Scale
from pepweave.preprocessing.normalization.regression_references import References, find_references
from pepweave.typedefs import SampleTimes

Stage = Callable[[Floats, Ints], Floats]
History = list[tuple[int, str, float]]


def normalize(
    matrix: Matrix,
    *,
    series: SampleTimes,
    fit: Literal["line", "lowess"] = "line",
    reference: Literal["blocks", "single"] = "blocks",
    scale: Scale = "log",
    lower_quantile: float = 0.1,
    upper_quantile: float = 0.95,
    outlier_sd: float = 2.0,
    span: float = 0.4,
    tolerance: float = 0.001,
    max_rounds: int = 20,
) -> Matrix:
    """Bring every run to the level of the best reference run. One outside `series` is compared with that directly."""
    if lower_quantile >= upper_quantile:
        raise InputError("`lower_quantile` is not below `upper_quantile`, which leaves no feature to fit. Lower it.")
    order = _run_order(matrix, series)
    names = matrix.samples["sample"].iloc[order].tolist()
    course = Series.of([name for name in names if name in series], series)
    given, listed = np.asfortranarray(matrix.values[:, order]), len(course.times)
    found = find_references(np.exp2(given[:, :listed]) if scale == "linear" else given[:, :listed], course)
    line = LineFit(lower_quantile, upper_quantile, outlier_sd, scale)
    stage = partial(_level_runs, line=line, span=span if fit == "lowess" else None)

    values, against = given.copy(order="F"), np.full(len(names), found.main)
    history: History = []
    failure = None
    if reference == "blocks":
        history, failure = _alternate(values[:, :listed], found, stage, tolerance=tolerance, max_rounds=max_rounds)
    if failure or reference == "single":
        values = given.copy(order="F")
        stage(values, against)
        told = f'Every run was normalized once, against "{names[found.main]}".'
        matrix = matrix.warning(f"{failure} {told}") if failure else matrix.noting(told)
    else:
        stage(values, np.concatenate([np.arange(listed), against[listed:]]))
        against[:listed] = np.where(found.at_time == np.arange(listed), found.in_block, found.at_time)
        matrix = matrix.noting(
            f"The regression converged in {history[-1][0]} rounds, with the time and the block of "
            f'"{names[found.main]}" as references.'
        )
    common = (~np.isnan(given + given[:, against])).sum(axis=0)
    matrix = _check_overlap(matrix, names, common)
    slopes = {"slope": np.exp2(mean_observed(given - values, axis=0)), "reference": np.array(names)[against]}
    workings = _workings(names, series, slopes | {"common_features": common}, history, found)
    return replace(matrix.with_values(values[:, np.argsort(order)]), workings={**matrix.workings, **workings})


def _run_order(matrix: Matrix, series: SampleTimes) -> Ints:
    """Order the runs: the series' first, and of those the fullest, so that no choice depends on the sheet's order."""
    names = np.array(matrix.sample_names)
    return np.lexsort((names, np.isnan(matrix.values).sum(axis=0), ~np.isin(names, list(series))))


def _level_runs(values: Floats, references: Ints, *, line: LineFit, span: float | None) -> Floats:
    """Correct each column of `values` in place against its reference, and give the slopes that were removed."""
    shifts = np.zeros(len(references))
    moving = np.flatnonzero(references != np.arange(len(references)))
    for run in sorted(moving, key=lambda run: run not in references):  # a reference moves before its followers
        x, y = values[:, references[run]], values[:, run]
        shifts[run] = line.log_slope(x, y)
        if np.isnan(shifts[run]):
            continue
        y -= shifts[run]
        if span is not None:
            y -= robust_curve(np.where(np.isnan(x), y, (x + y) / 2), y - x, span=span)
    return np.exp2(shifts)


def _alternate(
    values: Floats, found: References, stage: Stage, *, tolerance: float, max_rounds: int
) -> tuple[History, str | None]:
    """Run the stages in place until both D (Eq. 2) are small. Gives each D, and the cause if they never are."""
    stages = {"within_blocks": found.in_block, "across_replicates": found.at_time}
    before = {name: np.ones(values.shape[1]) for name in stages}
    history: History = []
    for number in range(1, max_rounds + 1):
        for name, references in stages.items():
            slopes = stage(values, references)
            history.append((number, name, float(np.abs(slopes - before[name]).sum())))
            before[name] = slopes
            if np.isnan(slopes).any():
                return history, "A run has no feature in common with the reference of its block or time."
        if all(change < tolerance * values.shape[1] for *_, change in history[-2:]):
            return history, None
    return history, f"The regression did not converge within `max_rounds: {max_rounds}`."


def _check_overlap(matrix: Matrix, names: list[str], common: Ints) -> Matrix:
    if alone := list(compress(names, common == 0)):
        raise InputError(
            f"the regression compares runs on their common features, and {quoted(alone)} has none in common with the "
            "reference run. Take it out of the sheet, or use `normalization: median`."
        )
    if sparse := list(compress(names, common < FEWEST_POINTS)):
        return matrix.warning(
            f"These runs have fewer than {FEWEST_POINTS} features in common with their reference, so their factors "
            f"are uncertain: {quoted(sparse)}."
        )
    return matrix


def _workings(
    names: list[str],
    series: SampleTimes,
    slopes: Mapping[str, np.ndarray],
    history: History,
    found: References,
) -> dict[str, pd.DataFrame]:
    places = [(name, *series.get(name, (np.nan, "", ""))) for name in names]
    keys = ["group", "replicate", "time", "sample"]
    runs = pd.DataFrame(places, columns=["sample", "time", "replicate", "group"])[keys]
    correlations = runs.head(len(found.correlations)).assign(correlation=found.correlations)
    return {
        "slopes": runs.assign(**slopes).sort_values(keys, ignore_index=True),
        "convergence": pd.DataFrame(history, columns=["round", "stage", "D"]),
        "reference_correlations": correlations.sort_values(keys, ignore_index=True),
    }
