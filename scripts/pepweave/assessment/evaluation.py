"""True and false positives against known truth, over the cut-offs of Berg et al. 2019, Figs. 2 to 4."""

from collections.abc import Collection, Iterator, Mapping

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, divide, mean_observed
from pepweave.errors import InputError, quoted
from pepweave.matrix import Matrix
from pepweave.models.alternative import Alternative
from pepweave.models.calls import SIDES, Caller, Sided, callers
from pepweave.models.design.contrasts import is_two_groups
from pepweave.models.design.model import ModelSpec, build_model
from pepweave.models.fit import Fit

ALPHAS = np.linspace(0.05, 0.001, 10)
CUT_OFFS = np.linspace(0, 2, 10)


def evaluate(
    fits: Mapping[str, Fit],
    changed: Collection[str],
    *,
    units: pd.DataFrame | None = None,
    correction: str = "bh",
    alternative: Alternative = "two_sided",
) -> pd.DataFrame:
    """Score each variant. `units` (`id`, `protein`) are the rows as read, so one that a filter drops is a miss."""
    units = pd.concat([units, *(fit.table[["id", "protein"]] for fit in fits.values())]).drop_duplicates()
    positives = int(_is_changed(units, changed).sum())
    if not positives:
        raise InputError(
            f"none of the proteins in `truth` is in the data, whose names look like {quoted(units['protein'][:2])}. "
            "Spell them as the table does."
        )
    rows = []
    for variant, fit in fits.items():
        for contrast, caller in callers(
            fit, correction=correction, largest_alpha=ALPHAS.max(), alternative=alternative
        ):
            truth = _is_changed(caller.table, changed)
            for sided in _sides(caller):
                for varied, alpha, cut_off in _cut_offs():
                    called = caller.significant(caller.passes(alpha, cut_off, sided))
                    counts = (called & truth).sum(), (called & ~truth).sum()
                    rows.append((contrast, variant, varied, sided, alpha, cut_off, *counts))
    settings = ["contrast", "variant", "varied", "sided", "alpha", "min_log2_fc"]
    table = pd.DataFrame(rows, columns=[*settings, "true_positives", "false_positives"])
    negatives = len(units) - positives
    return table.assign(
        false_negatives=positives - table["true_positives"],
        true_negatives=negatives - table["false_positives"],
        true_positive_rate=table["true_positives"] / positives,  # Eq. 7
        false_positive_rate=divide(table["false_positives"].to_numpy(), negatives),
    )


def known_truth_table(fit: Fit, changed: Collection[str], tested: Matrix, model: ModelSpec | None) -> pd.DataFrame:
    """Whether each row really changes and, where `model` compares two groups, their means (Figs. S1 and S3)."""
    table = fit.table[["contrast", "id", "protein"]].assign(
        changed=_is_changed(fit.table, changed), mean_numerator=np.nan, mean_denominator=np.nan
    )
    if model is None:
        return table
    for contrast in build_model(tested.samples, **model).contrasts:
        if is_two_groups(model["contrasts"][contrast.name]):
            rows = table["contrast"] == contrast.name
            for column, side in {
                "mean_numerator": contrast.numerator,
                "mean_denominator": contrast.denominator,
            }.items():
                table.loc[rows, column] = mean_observed(tested.values[:, side], axis=1)
    return table


def _sides(caller: Caller) -> list[Sided]:
    """A two-sided test may be cut off in either direction. Any other test has only its own."""
    free = caller.signed and caller.alternative == "two_sided"
    return [sided for sided, alternative in SIDES.items() if free or alternative == caller.alternative]


def _cut_offs() -> Iterator[tuple[str, float, float]]:
    yield from (("alpha", alpha, CUT_OFFS[0]) for alpha in ALPHAS)
    yield from (("fold_change", ALPHAS[0], cut_off) for cut_off in CUT_OFFS)
    yield from (("both", alpha, cut_off) for alpha, cut_off in zip(ALPHAS, CUT_OFFS, strict=True))


def _is_changed(units: pd.DataFrame, changed: Collection[str]) -> Bools:
    """A row changes if its id, its protein group or a member of the group is listed."""
    listed = set(changed)
    groups = [group for group in units["protein"].unique() if listed & {group, *map(str.strip, group.split(";"))}]
    return (units["protein"].isin(groups) | units["id"].isin(listed)).to_numpy()
