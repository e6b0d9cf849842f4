"""Test every contrast in every row, before any threshold or correction."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from inspect import signature
from typing import Any

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats
from pepweave.matrix import Matrix, Message, Removal
from pepweave.models.design.contrasts import Contrast
from pepweave.models.design.model import Model
from pepweave.models.linear.estimates import Estimates
from pepweave.models.statistics import METHODS
from pepweave.models.statistics.base import Test


@dataclass(frozen=True)
class Fit:
    table: pd.DataFrame  # a row for each contrast and tested row
    removals: tuple[Removal, ...] = ()
    messages: tuple[Message, ...] = ()
    draws: Mapping[str, Floats] = field(default_factory=dict)  # `log2_fc`, `statistic`, `df`: table rows x imputations
    has_tests: bool = True


def make_test(matrix: Matrix, model: Model, features: Matrix | None, *, method: str, **options: Any) -> Test:
    """Set up the test that `method` names.

    `features` are those that `matrix` was rolled up from. They reach the tests that look at them.
    """
    if "features" in signature(METHODS[method]).parameters:
        options["features"] = features
    return METHODS[method](matrix, model, **options)


def fit_contrasts(matrix: Matrix, model: Model, *, method: str, features: Matrix | None = None, **options: Any) -> Fit:
    """Estimate and test every contrast in every row of a matrix. No threshold or correction is applied.

    Parameters
    ----------
    matrix
        The log2 values to test.
    model
        The design and contrasts for its samples, from `build_model`.
    method
        One of `pepweave.models.statistics.METHODS`, such as `moderated_t` or `joint`.
    features
        The matrix that `matrix` was rolled up from, for the tests that look at it.
    **options
        The test's options, as in the config.

    Returns
    -------
    A fit whose `table` has a row for each contrast and tested row, for `call`.

    Examples
    --------
    >>> from pepweave.models.design.model import build_model
    >>> samples = pd.DataFrame({"sample": list("abcd"), "condition": ["wt", "wt", "ko", "ko"]})
    >>> features = pd.DataFrame({"feature": ["P1", "P2"], "protein": ["P1", "P2"]})
    >>> matrix = Matrix.of(np.array([[20.0, 20.2, 23.0, 23.2], [18.0, 18.4, 18.1, 18.34]]), features, samples)
    >>> ko_vs_wt = {"parts": {"condition": {"ko": 1, "wt": -1}}, "within": {}}
    >>> model = build_model(samples, terms=[["condition"]], contrasts={"ko_vs_wt": ko_vs_wt})
    >>> fit_contrasts(matrix, model, method="student_t").table["log2_fc"].round(1).tolist()
    [3.0, 0.0]
    """
    test = make_test(matrix, model, features, method=method, **options)
    return tabulate(matrix, model, test.conclude(test.summarize(matrix.values)), test)


def tabulate(matrix: Matrix, model: Model, estimates: Sequence[Estimates], test: Test) -> Fit:
    tables = [
        _contrast_table(matrix, contrast, each, test.has_tests)
        for contrast, each in zip(model.contrasts, estimates, strict=True)
    ]
    return Fit(
        pd.concat(tables, ignore_index=True), matrix.removals, (*matrix.messages, *test.messages), {}, test.has_tests
    )


def _contrast_table(matrix: Matrix, contrast: Contrast, estimates: Estimates, has_tests: bool) -> pd.DataFrame:
    features = matrix.features
    above, below = (matrix.observed[:, side].sum(axis=1) for side in (contrast.numerator, contrast.denominator))
    seen = above + below > 0  # false where all compared values are imputed
    p_value = np.where(seen, estimates.p_values(), np.nan)
    estimated = seen & ~np.isnan(estimates.effect.sum(axis=1))
    usable = ~np.isnan(p_value) if has_tests else estimated
    signed = usable & contrast.signed
    bound = np.full(len(seen), np.nan) if estimates.bound is None else estimates.bound
    is_bound = signed & ~np.isnan(bound)
    floor = estimates.floor or estimates
    low, high = np.where(signed, estimates.interval(), np.nan)
    low[is_bound & (bound < 0)], high[is_bound & (bound > 0)] = -np.inf, np.inf  # absence fits any larger change
    return pd.DataFrame(
        {
            "contrast": contrast.name,
            "id": features["feature"],
            "protein": features["protein"],
            "gene": features["gene"],
            "log2_fc": np.where(is_bound, bound, np.where(signed, estimates.effect[:, 0], np.nan)),
            "ci_low": low,
            "ci_high": high,
            "is_bound": is_bound,
            "evidence": np.where(usable, "intensity" if estimates.evidence is None else estimates.evidence, ""),
            "effect": np.where(signed, estimates.effect[:, 0], np.nan),
            "floor_se": floor.se,
            "floor_df": floor.df,
            "se": np.where(signed, estimates.se, np.nan),
            "statistic": np.where(usable, estimates.statistic, np.nan),
            "df": np.where(usable, estimates.df, np.nan),
            "parts": estimates.parts,
            "p_value": p_value,
            "n_features": features.get("n_features", 1),
            "n_numerator": above,
            "n_denominator": below,
            "note": np.where(usable, "", _reasons(matrix, contrast, seen, estimated, estimates.df)),
        }
    )


def _reasons(matrix: Matrix, contrast: Contrast, seen: Bools, estimated: Bools, df: Floats) -> np.ndarray:
    """Why a row would have no result."""
    above, below = (
        ~np.isnan(matrix.values[:, side]).all(axis=1) for side in (contrast.numerator, contrast.denominator)
    )
    cases = {
        "not observed in the compared samples": ~seen,
        "not observed in the numerator": ~above,
        "not observed in the denominator": ~below,
        "with this row's gaps, a level is missing or the contrast is confounded with a covariate or plex": ~estimated,
        "too few values, or none that differ, to estimate the variance": np.isnan(df),
        "too few values to estimate the variance": df <= 0,
    }
    reasons = np.array([*cases, "the replicates' values are identical"], dtype=object)
    return reasons[np.select(list(cases.values()), range(len(cases)), len(cases))]
