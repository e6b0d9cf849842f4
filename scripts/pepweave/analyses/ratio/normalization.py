"""Normalizing protein ratios within each run, and if asked between runs (Yang et al. 2002)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pepweave.analyses.ratio.design import directions, label_design, label_effects
from pepweave.analyses.ratio.trend import NOTABLE_TREND, Trend, measure_trend, shift_that_follows_labels
from pepweave.arrays import Floats, divide, mean_observed, median_observed
from pepweave.errors import InputError, quoted
from pepweave.matrix import ABUNDANCE, Matrix
from pepweave.preprocessing.assumptions.advice import check_panel, warn_of_lost_change
from pepweave.preprocessing.normalization import quantile

_UNCENTRED = "`normalization: none`"


def none(matrix: Matrix) -> Matrix:
    return matrix


def median(matrix: Matrix, *, between_runs: str = "none") -> Matrix:
    centred = matrix.values - median_observed(matrix.values, axis=0)
    return _finish(matrix.noting("Each run's ratios were centred on their median."), centred, between_runs)


def loess(matrix: Matrix, *, span: float = 0.3, between_runs: str = "none") -> Matrix:
    if ABUNDANCE not in matrix.layers:
        raise InputError("`loess` needs intensities or signal-to-noise, and the export has only ratios. Use `median`.")
    return _without_trends(matrix, run_trends(matrix, span=span), between_runs)


def auto(matrix: Matrix, *, span: float = 0.3, between_runs: str = "none") -> Matrix:
    """Choose a normalization from the MA plots, as the paper does by eye. One serves all runs, to treat them alike."""
    if ABUNDANCE not in matrix.layers:
        return median(matrix.noting("`auto` chose the median: there is no abundance."), between_runs=between_runs)
    trends = run_trends(matrix, span=span)
    skewed = {name: trend.size for name, trend in zip(matrix.sample_names, trends, strict=True) if trend.is_clear}
    if not skewed:
        why = f"no run's ratios clearly drift with abundance by {NOTABLE_TREND} log2 or more"
        return median(matrix.noting(f"`auto` chose the median: {why}."), between_runs=between_runs)
    largest = max(skewed.values())
    why = f"in {len(skewed)} of {len(trends)} runs the ratios drift with abundance, by up to {largest:.2f} log2"
    return _without_trends(matrix.noting(f"`auto` chose lowess: {why} ({quoted(skewed)})."), trends, between_runs)


METHODS: dict[str, Callable[..., Matrix]] = {"none": none, "median": median, "loess": loess, "auto": auto}


def normalize_ratios(matrix: Matrix, *, method: str, **options: Any) -> Matrix:
    return METHODS[method](matrix, **options)


def run_trends(matrix: Matrix, *, span: float = 0.3) -> list[Trend]:
    pairs = zip(matrix.layers[ABUNDANCE].T, matrix.values.T, strict=True)
    return [measure_trend(abundance, ratios, span=span) for abundance, ratios in pairs]


def _without_trends(matrix: Matrix, trends: list[Trend], between_runs: str) -> Matrix:
    curves = np.column_stack([trend.curve for trend in trends])
    curves = np.where(np.isnan(curves), median_observed(matrix.values, axis=0), curves)  # a ratio with no abundance
    noted = matrix.noting("Each run's lowess curve of ratio on abundance was taken out.")
    return _finish(noted, matrix.values - curves, between_runs)


def _finish(matrix: Matrix, centred: Floats, between_runs: str) -> Matrix:
    labels = label_design(matrix.samples)
    medians = median_observed(matrix.values, axis=0)
    if shift := shift_that_follows_labels(medians, labels, label_effects(matrix.samples)):
        seen = f"the runs' medians follow the label direction, by up to {shift:.2f} log2"
        matrix = warn_of_lost_change(matrix, seen, instead=_UNCENTRED)
    else:
        matrix = check_panel(matrix, instead=_UNCENTRED)
    if between_runs == "scale":
        spreads = median_observed(np.abs(centred), axis=0)
        typical = np.exp(mean_observed(np.log(np.where(spreads > 0, spreads, np.nan))))
        centred = centred * np.nan_to_num(divide(typical, spreads), nan=1.0)
    elif between_runs == "quantile":
        # A swapped run's distribution is the others' mirror image.
        signs = directions(matrix.samples)
        centred = quantile.normalize(matrix.with_values(centred * signs)).values * signs
    if between_runs != "none":
        matrix = matrix.noting(f"The runs were then made alike by their {between_runs}s.")
    return matrix.with_values(centred)
