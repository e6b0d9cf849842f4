"""How well probabilities tell two classes apart: ROC curves and their areas, with a band from the posterior draws."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.posterior import TAILS
from pepweave.arrays import Floats

ROC_COLUMNS = ["curve", "false_positive_rate", "true_positive_rate", "low", "high"]
PERFORMANCE_COLUMNS = ["curve", "n_positive", "n_negative", "auc", "auc_low", "auc_high", "p_value"]


def score_predictions(
    probabilities: Floats, classes: Floats, samples: Iterable[str], labels: Iterable[str]
) -> dict[str, pd.DataFrame]:
    """`predictions`, `roc` and `performance` of the mean over the draws, from draws x samples.

    A band holds the middle 95% of the draws and their mean's own value, which is often better than any draw's. It
    leaves out the chance in the choice of patients. The p-value is Mann and Whitney's, one-sided.
    """
    from scipy.stats import mannwhitneyu

    mean, classes = probabilities.mean(axis=0), np.asarray(classes, dtype=float)
    low, high = _band(probabilities, mean)
    predictions = pd.DataFrame({"sample": list(samples), "outcome": list(labels), "probability": mean})
    predictions = predictions.assign(
        probability_low=low, probability_high=high, fold=pd.array([None] * len(mean), "Int64")
    )
    positive, negative = classes == 1, classes == 0
    if not (positive.any() and negative.any()):
        roc, performance = pd.DataFrame(columns=ROC_COLUMNS), pd.DataFrame(columns=PERFORMANCE_COLUMNS)
        return {"predictions": predictions, "roc": roc, "performance": performance}
    rates = np.arange(negative.sum() + 1) / negative.sum()
    curves = np.array([_curve(each, classes, rates) for each in probabilities])
    areas = np.array([auc(each, classes) for each in probabilities])
    p_value = mannwhitneyu(mean[positive], mean[negative], alternative="greater").pvalue if np.ptp(mean) else 1.0
    return {
        "predictions": predictions,
        "roc": _roc("observed", rates, _curve(mean, classes, rates), curves),
        "performance": _performance("observed", classes, auc(mean, classes), areas, p_value),
    }


def score_null(probabilities: Floats, permuted: Floats, classes: Floats) -> dict[str, pd.DataFrame]:
    """`roc` and `performance` of permuted outcomes, from permutations x samples: their mean and their middle 95%."""
    rates = np.arange((classes == 0).sum() + 1) / (classes == 0).sum()
    pairs = list(zip(probabilities, permuted, strict=True))
    curves, areas = np.array([_curve(*pair, rates) for pair in pairs]), np.array([auc(*pair) for pair in pairs])
    return {
        "roc": _roc("permuted", rates, curves.mean(axis=0), curves),
        "performance": _performance("permuted", classes, areas.mean(), areas, np.nan),
    }


def auc(probabilities: Floats, classes: Floats) -> float:
    """The chance that a positive sample is put above a negative one. A tie counts half."""
    positives, negatives = probabilities[classes == 1], np.sort(probabilities[classes == 0])
    below = np.searchsorted(negatives, positives, "left") + np.searchsorted(negatives, positives, "right")
    return float(below.mean() / (2 * len(negatives)))


def _curve(probabilities: Floats, classes: Floats, rates: Floats) -> Floats:
    """The true positive rate on reaching and on leaving each false positive rate, in turn. A tie is a slope."""
    positives, negatives = np.sort(-probabilities[classes == 1]), np.sort(-probabilities[classes == 0])
    cuts = np.unique(negatives)
    first, last = (np.searchsorted(negatives, cuts, side) / len(negatives) for side in ("left", "right"))
    above, level = (np.searchsorted(positives, cuts, side) / len(positives) for side in ("left", "right"))
    ends = []
    for step in (np.searchsorted(last, rates, "left"), np.searchsorted(first, rates, "right") - 1):
        ends.append(above[step] + (level - above)[step] * (rates - first[step]) / (last - first)[step])
    return np.concatenate([[0], np.column_stack(ends).ravel()[1:-1], [1]])


def _band(draws: Floats, centre: Floats | float) -> tuple[Floats, Floats]:
    low, high = np.quantile(draws, TAILS, axis=0)
    return np.minimum(low, centre), np.maximum(high, centre)


def _roc(name: str, rates: Floats, curve: Floats, curves: Floats) -> pd.DataFrame:
    return pd.DataFrame(dict(zip(ROC_COLUMNS, (name, np.repeat(rates, 2), curve, *_band(curves, curve)), strict=True)))


def _performance(name: str, classes: Floats, area: float, areas: Floats, p_value: float) -> pd.DataFrame:
    row = name, (classes == 1).sum(), (classes == 0).sum(), area, *_band(areas, area), p_value
    return pd.DataFrame([row], columns=PERFORMANCE_COLUMNS)
