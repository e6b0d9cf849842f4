"""`power.tsv`: the share of the changing rows that would be called, by replicates and size of change."""

from collections.abc import Mapping
from typing import TypedDict

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.models.calls import Thresholds
from pepweave.models.fit import Fit
from pepweave.models.power.errors import Errors, foresee
from pepweave.models.power.replication import Replication

COLUMNS = ("contrast", "replicates", "log2_fc", "power", "replicate", "as_this_study", "note")
_REPLICATES = (2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 75, 100)
_LOG2_FC = np.log2([1.2, 1.5, 2, 4]).round(3)
_CUTOFFS = 20  # of the p-value, between which the one that the correction reaches is interpolated


class PowerPlan(TypedDict):
    contrasts: Mapping[str, Replication | str]  # with the reason, where there can be no result
    moderated: bool  # whether the test shrinks its variances
    changed_share: float
    replicates: list[int]  # beside the usual ones, as are the next
    log2_fc: list[float]


def power_table(fit: Fit, plan: PowerPlan | None, thresholds: Thresholds) -> pd.DataFrame:
    """A contrast with no result has one row, whose `note` says why."""
    if plan is None:
        return _without("", "it is predicted for differential analyses only")
    places = fit.table.groupby("contrast", sort=False).indices
    tables = [
        _without(name, study)
        if isinstance(study, str)
        else _contrast(name, fit.table.iloc[places[name]], study, plan, thresholds)
        for name, study in plan["contrasts"].items()
    ]
    return pd.concat(tables, ignore_index=True)


def _without(name: str, reason: str) -> pd.DataFrame:
    row = dict(zip(COLUMNS, (name, np.nan, np.nan, np.nan, "", False, reason), strict=True))
    return pd.DataFrame([row]).astype({"replicates": "Int64"})


def _contrast(
    name: str, rows: pd.DataFrame, study: Replication, plan: PowerPlan, thresholds: Thresholds
) -> pd.DataFrame:
    tested = rows[rows["p_value"].notna() & np.isfinite(rows["se"]) & (rows["se"] > 0) & (rows["df"] > 0)]
    if study["mean"] <= study["spent"] or study["df"] < 1:
        return _without(name, "this study has no replicates of what it compares")
    if tested.empty:
        return _without(name, "no row has a result")
    now = max(round(study["now"]), 2)
    replicates = np.unique([*_REPLICATES, *plan["replicates"], now]).astype(int)
    changes = np.unique([*_LOG2_FC, *plan["log2_fc"]])
    errors = foresee(tested, replicates.astype(float), study, moderated=plan["moderated"])
    power = _power(errors, changes / study["span"], len(tested), plan["changed_share"], thresholds)
    sizes = np.tile(replicates, len(changes))
    found = (power.ravel() * len(tested) / (len(rows) + _unseen(rows))).round(3)  # those with no result are missed
    cells = (
        name,
        pd.array(sizes, "Int64"),
        changes.repeat(len(replicates)),
        found,
        study["replicate"],
        sizes == now,
        "",
    )
    return pd.DataFrame(dict(zip(COLUMNS, cells, strict=True)))


def _unseen(rows: pd.DataFrame) -> float:
    """How many rows the study missed altogether by chance, from those that it saw once and twice (Chao 1987)."""
    above, below = rows["n_numerator"].to_numpy(), rows["n_denominator"].to_numpy()
    seen = above if (above == below).all() else above + below  # a slope has every sample on both sides
    never, once, twice = np.bincount(seen, minlength=3)[:3]
    likely = min(once * (once - 1) / (2 * (twice + 1)), 2 * once)  # the cap is for tiny tables
    return float(max(likely - never, 0))


def _power(errors: Errors, changes: Floats, tests: int, share: float, thresholds: Thresholds) -> Floats:
    """Changes x sizes of study."""
    from scipy.special import ndtr

    alpha, correction, least = thresholds["alpha"], thresholds["correction"], thresholds["min_log2_fc"]
    beyond = least if thresholds["test_min_log2_fc"] else 0.0
    two_sided = thresholds.get("alternative", "two_sided") == "two_sided"
    if correction == "qvalue":
        alpha = min(alpha / (1 - share), 0.99)
    fixed = {"none": [alpha], "bonferroni": [alpha / tests]}
    cutoffs = np.array(fixed.get(correction, np.geomspace(alpha / tests, alpha, _CUTOFFS)))
    # Against a threshold, the far tail adds next to nothing to a p-value.
    needed = beyond + _smallest_called(errors, cutoffs / (2 if two_sided and not beyond else 1))
    spread = np.sqrt(errors.true + errors.lasting)

    def passing(size: Floats) -> Floats:
        """Changes x cutoffs x sizes of study."""
        sides = (1, -1) if two_sided else (1,)
        chances = (sum(ndtr((side * change - size) / spread) for side in sides) for change in changes)
        return np.array([(each * errors.testable).mean(axis=-1) for each in chances])

    significant = passing(needed)
    called = passing(np.maximum(needed, least)) if least > beyond else significant
    if correction in fixed:
        return called[:, 0]
    # Benjamini and Hochberg's cutoff is alpha times the share of the rows that pass it, the row in question among them.
    others = share * significant + (1 - share) * cutoffs[:, None] * errors.testable.mean(axis=-1)
    excess = np.log(cutoffs[:, None] * tests / (alpha * (1 + (tests - 1) * others)))
    rising = np.minimum.accumulate(excess[:, ::-1], axis=1)[:, ::-1]  # the largest cutoff that holds is the one
    curves = zip(np.hstack(list(rising)).T, np.hstack(list(called)).T, strict=True)
    return np.reshape([np.interp(0, *curve) for curve in curves], (len(changes), -1))


def _smallest_called(errors: Errors, tails: Floats) -> Floats:
    """The estimate that reaches each one-sided p-value: tails x sizes of study x cases."""
    from scipy.special import stdtrit

    def reaching(variance: Floats, df: Floats) -> Floats:
        # Quantiles are slow, so df are rounded to five binary digits.
        digits, exponent = np.frexp(np.minimum(df, 1024))
        steps, index = np.unique(np.ldexp(np.round(32 * digits) / 32, exponent), return_inverse=True)
        return -stdtrit(steps, tails[:, None])[:, index.reshape(df.shape)] * np.sqrt(variance)

    total = errors.estimated + errors.lasting  # the test takes the less significant, with and without the lasting part
    return np.maximum(
        reaching(errors.estimated, errors.df), reaching(total, errors.df * (total / errors.estimated) ** 2)
    )
