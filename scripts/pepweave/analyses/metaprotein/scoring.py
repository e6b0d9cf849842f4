"""How well predictions match an outcome: ROC curves, concordance and errors, with a band from the posterior draws."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.outcome import Kind
from pepweave.analyses.metaprotein.posterior import TAILS
from pepweave.arrays import Floats

ROC_COLUMNS = ["curve", "false_positive_rate", "true_positive_rate", "low", "high"]
PERFORMANCE_COLUMNS = ["curve", "n_positive", "n_negative", "auc", "auc_low", "auc_high", "p_value"]
PREDICTION_COLUMNS = ["sample", "outcome", "probability", "probability_low", "probability_high", "fold", "prediction"]


def score_predictions(
    probabilities: Floats, classes: Floats, samples: Iterable[str], labels: Iterable[str], kind: Kind = "classes"
) -> dict[str, pd.DataFrame]:
    """`predictions`, `roc` and `performance` of the mean over the draws, from draws x samples.

    A band holds the middle 95% of the draws and their mean's own value, which is often better than any draw's. It
    leaves out the chance in the choice of patients. The p-value is Mann and Whitney's, one-sided.
    """
    from scipy.stats import mannwhitneyu

    mean, classes = probabilities.mean(axis=0), np.asarray(classes, dtype=float)
    low, high = _band(probabilities, mean)
    predictions = pd.DataFrame({"sample": list(samples), "outcome": list(labels)}).reindex(columns=PREDICTION_COLUMNS)
    predictions = predictions.assign(fold=pd.array([None] * len(mean), "Int64"), prediction=mean)
    if kind != "classes":
        return _score_values(predictions.assign(prediction_low=low, prediction_high=high), probabilities, classes, kind)
    predictions = predictions.assign(probability=mean, probability_low=low, probability_high=high)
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


def score_null(
    probabilities: Floats, permuted: Floats, classes: Floats, kind: Kind = "classes"
) -> dict[str, pd.DataFrame]:
    """`roc` and `performance` of permuted outcomes, from permutations x samples: their mean and their middle 95%."""
    pairs = list(zip(probabilities, permuted, strict=True))
    if kind != "classes":
        each = pd.DataFrame([_accuracy(*pair, kind) for pair in pairs])
        return {"performance": _value_performance("permuted", classes, kind, each.mean(), each["concordance"])}
    rates = np.arange((classes == 0).sum() + 1) / (classes == 0).sum()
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


def concordance(predictions: Floats, target: Floats, kind: Kind) -> float:
    """The share of pairs that are put in the right order, of those whose order is known. A tied prediction counts half.

    For classes that is the AUC, and for survival Harrell's C, where the higher risk should have the earlier event.
    """
    if kind == "classes":
        return auc(predictions, target)
    above = target[:, None] > target
    if kind == "survival":
        above = (target[:, None] > 0) & ((target[:, None] < target) | (target[:, None] <= -target))
    return float((1 + np.sign(predictions[:, None] - predictions)[above].mean()) / 2) if above.any() else np.nan


def _score_values(predictions: pd.DataFrame, draws: Floats, target: Floats, kind: Kind) -> dict[str, pd.DataFrame]:
    """The tables of a numeric or a survival outcome. The p-value is one-sided: Kendall's, or Wald's in a Cox model."""
    from scipy.stats import kendalltau

    from pepweave.analyses.metaprotein.regression import Regression

    mean, known = draws.mean(axis=0), ~np.isnan(target)
    predictions = predictions.assign(observed=target)
    if kind == "survival":
        predictions = predictions.assign(
            observed=np.abs(target).round(12),
            event=np.where(known, target > 0, np.nan),
            risk_group=np.where(mean > np.median(mean), "high", "low"),
        )
    tables = {"predictions": predictions, "roc": pd.DataFrame(columns=ROC_COLUMNS)}
    mean, draws, target = mean[known], draws[:, known], target[known]
    if np.isnan(concordance(mean, target, kind)):
        return tables | {"performance": pd.DataFrame(columns=PERFORMANCE_COLUMNS)}
    if kind == "survival":
        fit = Regression(kind, target, np.arange(len(target)), np.empty((len(target), 0))).test(mean[None]).iloc[0]
        p_value = fit["p_value"] / 2 if fit["log_hazard_ratio"] > 0 else 1 - fit["p_value"] / 2
    else:
        p_value = kendalltau(mean, target, alternative="greater").pvalue
    spread = pd.Series([concordance(each, target, kind) for each in draws])
    performance = _value_performance("observed", target, kind, _accuracy(mean, target, kind), spread)
    return tables | {"performance": performance.assign(p_value=p_value)}


def _accuracy(predictions: Floats, target: Floats, kind: Kind) -> pd.Series:
    measures = {"concordance": concordance(predictions, target, kind)}
    if kind == "numeric":
        error = np.mean((predictions - target) ** 2)
        measures |= {"r_squared": 1 - error / target.var(), "rmse": np.sqrt(error)}
    return pd.Series(measures)


def _value_performance(name: str, target: Floats, kind: Kind, measures: pd.Series, spread: pd.Series) -> pd.DataFrame:
    low, high = _band(spread.to_numpy(), measures["concordance"])
    counts = {"n_samples": len(target)} | ({"n_events": (target > 0).sum()} if kind == "survival" else {})
    band = {"concordance": measures["concordance"], "concordance_low": low, "concordance_high": high}
    return pd.DataFrame([dict.fromkeys(PERFORMANCE_COLUMNS, np.nan) | {"curve": name} | counts | band | dict(measures)])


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
