"""Which rows are significant. Everything here is cheap, so that a changed threshold needs no new fit."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NotRequired, TypedDict

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats
from pepweave.models.alternative import Alternative, p_values_towards, size_towards
from pepweave.models.corrections import adjust
from pepweave.models.fit import Fit
from pepweave.models.linear.inference import excess_p_values, threshold_p_values
from pepweave.models.vote import VOTE_LEVEL, adjusted_draws, binomial_p_values

Sided = Literal["two", "up", "down"]
SIDES: dict[Sided, Alternative] = {"two": "two_sided", "up": "greater", "down": "less"}

COLUMNS = (
    *("contrast", "id", "protein", "gene", "log2_fc", "ci_low", "ci_high", "p_value", "q_value", "p_adjusted"),
    *("significant", "n_features", "n_numerator", "n_denominator", "note"),
    *("is_bound", "evidence", "se", "statistic", "df"),
)
_INTERNAL = ("parts", "effect", "floor_se", "floor_df")
_ERRORS = (("se", "df"), ("floor_se", "floor_df"))  # the less significant of the two counts


class Thresholds(TypedDict):
    """The keyword arguments of `call`, which decide what is significant."""

    correction: str
    alpha: float
    min_log2_fc: float
    test_min_log2_fc: bool
    alternative: NotRequired[Alternative]


class Caller:
    """Decides on one contrast, at any `alpha` up to `largest_alpha`. The fit's p-values are those for `alternative`."""

    def __init__(
        self, fit: Fit, rows: slice, *, correction: str, largest_alpha: float, alternative: Alternative = "two_sided"
    ) -> None:
        self.table = fit.table.iloc[rows]
        self.has_tests = fit.has_tests
        self.signed = self.table["log2_fc"].notna().any()
        self.alternative: Alternative = alternative if self.signed else "two_sided"
        self.p_adjusted = adjust(self.table["p_value"].to_numpy(), correction)
        self.votes = bool(fit.draws)
        if self.votes:
            self.log2_fc = fit.draws["log2_fc"][rows]
            statistic, df, parts = fit.draws["statistic"][rows], fit.draws["df"][rows], self.table["parts"].iloc[0]
            self.decisive_p = adjusted_draws(
                statistic, df, parts, correction=correction, up_to=largest_alpha, alternative=self.alternative
            )
        else:
            self.log2_fc, self.decisive_p = self.table[["log2_fc"]].to_numpy(), self.p_adjusted[:, None]

    def passes(self, alpha: float, min_log2_fc: float, sided: Sided = "two") -> Bools:
        """Whether both cut-offs are passed: a column for each imputation when voting, else one column.

        `sided` narrows the cut-off of a two-sided test to one direction, as Berg et al. do.
        """
        passed = self.decisive_p <= alpha if self.has_tests else np.full(self.log2_fc.shape, min_log2_fc > 0)
        if not self.signed:
            return passed & self.has_tests
        direction = SIDES[sided] if self.alternative == "two_sided" else self.alternative
        size = size_towards(self.log2_fc, direction)
        return passed & (size >= min_log2_fc) & ((size > 0) | (direction == "two_sided"))

    def significant(self, passes: Bools) -> Bools:
        return self.p_binomial(passes) <= VOTE_LEVEL if self.votes else passes[:, 0]

    @staticmethod
    def p_binomial(passes: Bools) -> Floats:
        return binomial_p_values(passes.sum(axis=1), passes.shape[1])


def callers(
    fit: Fit,
    *,
    correction: str,
    largest_alpha: float,
    alternative: Alternative = "two_sided",
    beyond: float | None = None,
) -> Iterator[tuple[str, Caller]]:
    """A caller for each contrast. With `beyond`, the tests are for a change of more than that."""
    fit = _retested(fit, alternative, beyond)
    for contrast, rows in fit.table.groupby("contrast", sort=False).indices.items():
        own = slice(rows[0], rows[-1] + 1)
        yield contrast, Caller(fit, own, correction=correction, largest_alpha=largest_alpha, alternative=alternative)


def call(
    fit: Fit,
    *,
    correction: str = "bh",
    alpha: float = 0.05,
    min_log2_fc: float = 0.0,
    test_min_log2_fc: bool = False,
    alternative: Alternative = "two_sided",
) -> pd.DataFrame:
    """Correct a fit's p-values within each contrast, and mark the significant rows.

    Parameters
    ----------
    fit
        The result of `fit_contrasts`.
    correction
        The correction for multiple testing, as `adjust` takes it.
    alpha
        The largest corrected p-value that is significant.
    min_log2_fc
        The smallest absolute log2 fold change that is significant.
    test_min_log2_fc
        Whether to test for a change beyond `min_log2_fc`, and not only to filter on it.
    alternative
        `greater` tests for increases alone, and `less` for decreases. F-tests and intervals stay as they are.

    Returns
    -------
    The rows of `differential.tsv`: within each contrast, the smallest p-values first.

    Examples
    --------
    >>> from pepweave.matrix import Matrix
    >>> from pepweave.models.design.model import build_model
    >>> from pepweave.models.fit import fit_contrasts
    >>> samples = pd.DataFrame({"sample": list("abcd"), "condition": ["wt", "wt", "ko", "ko"]})
    >>> features = pd.DataFrame({"feature": ["P1", "P2"], "protein": ["P1", "P2"]})
    >>> matrix = Matrix.of(np.array([[20.0, 20.2, 23.0, 23.2], [18.0, 18.4, 18.1, 18.34]]), features, samples)
    >>> ko_vs_wt = {"parts": {"condition": {"ko": 1, "wt": -1}}, "within": {}}
    >>> model = build_model(samples, terms=[["condition"]], contrasts={"ko_vs_wt": ko_vs_wt})
    >>> call(fit_contrasts(matrix, model, method="student_t"))["significant"].tolist()
    [True, False]
    """
    beyond = None
    if test_min_log2_fc and fit.has_tests:
        beyond, min_log2_fc = min_log2_fc, 0.0
    tables = []
    for _, caller in callers(fit, correction=correction, largest_alpha=alpha, alternative=alternative, beyond=beyond):
        table = caller.table.copy()
        log2_fc, p_value = table["log2_fc"].to_numpy(), table["p_value"].to_numpy()
        passes = caller.passes(alpha, min_log2_fc)
        table["q_value"] = caller.p_adjusted if correction in ("bh", "qvalue") else adjust(p_value, "bh")
        table["p_adjusted"] = caller.p_adjusted
        table["significant"] = caller.significant(passes)
        if caller.votes:
            tested = table["note"] == ""
            table["call_share"] = np.where(tested, passes.mean(axis=1), np.nan)
            table["p_binomial"] = np.where(tested, caller.p_binomial(passes), np.nan)
        # Single precision, so that rounding errors do not decide between rows that tie.
        doubt = np.log(p_value + 1e-320) if fit.has_tests else -size_towards(log2_fc, alternative)
        table["rank"] = doubt.astype(np.float32)
        tables.append(table.sort_values(["rank", "id", "protein"]).drop(columns=["rank", *_INTERNAL]))
    table = pd.concat(tables, ignore_index=True)
    return table[[*COLUMNS, *(name for name in table if name not in COLUMNS)]]


def _retested(fit: Fit, alternative: Alternative, beyond: float | None) -> Fit:
    """The fit with the p-values that were asked for. Beside one-sided ones stand the two-sided ones."""
    table = fit.table
    two_sided = table["p_value"].to_numpy() if beyond is None else _against_threshold(table, beyond, "two_sided")
    if alternative == "two_sided":
        return replace(fit, table=table.assign(p_value=two_sided))
    if beyond is None:
        one_sided = p_values_towards(two_sided, table["log2_fc"].to_numpy(), alternative)
    else:
        one_sided = _against_threshold(table, beyond, alternative)
    return replace(fit, table=table.assign(p_value=one_sided, p_two_sided=two_sided))


def _against_threshold(table: pd.DataFrame, threshold: float, alternative: Alternative) -> Floats:
    """The p-values for a change of more than `threshold` (McCarthy and Smyth 2009). F-tests keep theirs."""
    size = size_towards(table["effect"].to_numpy(), alternative)
    test = threshold_p_values if alternative == "two_sided" else excess_p_values
    own, floor = (test(size, table[se].to_numpy(), table[df].to_numpy(), threshold) for se, df in _ERRORS)
    return np.where(np.isnan(size), table["p_value"], np.maximum(own, floor))
