"""The tables that describe a ratio analysis's results: Tables II to IV of Ting et al. 2009, and calls against q."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pepweave.analyses.ratio.columns import RUN
from pepweave.analyses.ratio.design import RatioSpec
from pepweave.analyses.ratio.fit import fit_ratios
from pepweave.arrays import Floats, divide
from pepweave.errors import InputError
from pepweave.io.readers.export import LABELS
from pepweave.matrix import Matrix
from pepweave.models.alternative import Alternative, p_values_towards
from pepweave.models.corrections import adjust, null_share
from pepweave.typedefs import Choice

FOLD_CHANGES = (1.5, 2.0)
TESTS = ("student_t", "linear", "moderated_t")
_OF_A_TEST = ["contrast", "id", "protein", "gene", "statistic", "p_value"]
Q_CUTS = np.arange(1, 101) / 200
# By whether the directions agree and how many changes pass 1.5-fold. The paper leaves the sixth out.
AGREEMENT = {
    (True, 2): ("both above 1.5-fold, same direction", "positive"),
    (True, 1): ("one above 1.5-fold, same direction", "positive"),
    (True, 0): ("neither above 1.5-fold, same direction", "positive"),
    (False, 0): ("neither above 1.5-fold, opposite directions", "uncertain"),
    (False, 2): ("both above 1.5-fold, opposite directions", "negative"),
    (False, 1): ("one above 1.5-fold, opposite directions", "uncertain"),
}


def run_groups(columns: pd.DataFrame, given: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    """Two groups of runs. By default they are split among runs of the same conditions, so each has every comparison."""
    runs = columns.drop_duplicates(RUN).set_index(RUN)
    if given:
        groups = {name: list(own) for name, own in given.items()}
        if len(groups) == 1:
            ((name, own),) = groups.items()
            groups[f"not {name}"] = [run for run in runs.index if run not in own]
        return groups
    carried = runs[[label for label in LABELS if label in runs]].apply(tuple, axis=1)
    alike = carried.groupby(pd.factorize(carried.map(frozenset))[0])
    if (alike.nunique() == 2).all():
        names, first = ("labelled as the first run", "with swapped labels"), carried.isin(list(alike.first()))
    else:
        names, first = ("first half", "second half"), alike.cumcount() < alike.transform("size") / 2
    return {names[0]: runs.index[first].tolist(), names[1]: runs.index[~first].tolist()}


def agreement_table(matrix: Matrix, *, model: RatioSpec, groups: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """Compare the fold changes of two groups of runs.

    Table II. A group's fold change rests on the labels alone, since a covariate may not vary within it.
    """
    plain: RatioSpec = {"contrasts": model["contrasts"]}
    first, second = (
        _changes(matrix.with_values(np.where(matrix.samples[RUN].isin(runs), matrix.values, np.nan)), plain)
        for runs in groups.values()
    )
    rows = []
    for contrast in first:
        pairs = np.column_stack([first[contrast], second[contrast]])
        pairs = pairs[~np.isnan(pairs).any(axis=1)].round(10)
        same, large = pairs.prod(axis=1) >= 0, (np.abs(pairs) > np.log2(1.5) + 1e-9).sum(axis=1)
        for category, ((agrees, passed), words) in enumerate(AGREEMENT.items(), 1):
            count = ((same == agrees) & (large == passed)).sum()
            rows.append((contrast, *groups, category, *words, count, float(divide(count, len(pairs)))))
    columns = ["contrast", "first_group", "second_group", "category", "description", "agreement", "count", "share"]
    return pd.DataFrame(rows, columns=columns)


def fold_change_table(matrix: Matrix, *, model: RatioSpec) -> pd.DataFrame:
    """Count the fold changes by size, as in the paper's Table III."""
    rows = []
    for contrast, changes in _changes(matrix, model).items():
        known = changes[~np.isnan(changes)]
        for fold in FOLD_CHANGES:
            up, down = ((sign * known > np.log2(fold) + 1e-9).sum() for sign in (1, -1))
            rows.append((contrast, fold, up + down, up, down, len(known) - up - down))
    return pd.DataFrame(rows, columns=["contrast", "fold_change", "above", "up", "down", "below"])


def significance_table(
    matrix: Matrix, *, model: RatioSpec, statistics: Choice, alpha: float, alternative: Alternative = "two_sided"
) -> pd.DataFrame:
    """Count the calls of three tests (Table IV).

    The analysis's own keeps its options; the others have their defaults.
    """
    return count_calls(
        fit_tests(matrix, model=model, statistics=statistics, alternative=alternative), model=model, alpha=alpha
    )


def fit_tests(
    matrix: Matrix, *, model: RatioSpec, statistics: Choice, alternative: Alternative
) -> dict[str, pd.DataFrame]:
    """The rows that each of the three tests can test."""
    fits = {}
    for test in TESTS:
        options: Mapping[str, Any] = statistics if statistics["method"] == test else {"method": test}
        try:
            table = fit_ratios(matrix, model=model, **options).table.dropna(subset="p_value")
            p = p_values_towards(table["p_value"].to_numpy(), table["log2_fc"].to_numpy(), alternative)
            fits[test] = table[_OF_A_TEST].assign(p_value=p)
        except InputError:  # a test that the user did not ask for may be beyond these data: it then tests nothing
            fits[test] = pd.DataFrame(columns=_OF_A_TEST)
    return fits


def moderation_table(fits: Mapping[str, pd.DataFrame], *, model: RatioSpec) -> pd.DataFrame:
    """The moderated and the unmoderated t, with q-values over only the rows that both can test, as in the paper."""
    table = fits["linear"].merge(fits["moderated_t"], on=_OF_A_TEST[:4], suffixes=("_unmoderated", "_moderated"))
    table = table[table["contrast"].isin([name for name, weights in model["contrasts"].items() if weights is not None])]
    for test in ("unmoderated", "moderated"):
        p = table[f"p_value_{test}"].astype(float).groupby(table["contrast"])
        q = p.transform(lambda own: adjust(own.to_numpy(), "qvalue"))
        table = table.rename(columns={f"statistic_{test}": f"t_{test}"}).assign(**{f"q_{test}": q})
    return table.reset_index(drop=True)


def count_calls(fits: Mapping[str, pd.DataFrame], *, model: RatioSpec, alpha: float) -> pd.DataFrame:
    rows = []
    for test, table in fits.items():
        for contrast in model["contrasts"]:
            p = table.loc[table["contrast"] == contrast, "p_value"].to_numpy(float)
            for correction in ("none", "bonferroni", "qvalue"):
                calls = int((adjust(p, correction) <= alpha).sum())
                false = alpha * {"none": len(p), "bonferroni": min(len(p), 1), "qvalue": calls}[correction]
                share = float(np.minimum(divide(false, calls), 1))
                nulls = null_share(p) if len(p) else np.nan
                rows.append((contrast, test, correction, len(p), calls, false, share, nulls))
    columns = ["contrast", "test", "correction", "tested", "below_alpha", "expected_false", "false_share", "null_share"]
    return pd.DataFrame(rows, columns=columns)


def q_curve_table(differential: pd.DataFrame) -> pd.DataFrame:
    """The calls at each cut-off on the `q_value` of `differential.tsv`, whatever their fold changes."""
    rows = []
    for contrast, own in differential.dropna(subset="q_value").groupby("contrast", sort=False):
        calls = np.searchsorted(np.sort(own["q_value"]), Q_CUTS, side="right")
        nulls = null_share(own["p_value"].to_numpy())
        rows += [(contrast, q, count, q * count, nulls) for q, count in zip(Q_CUTS, calls, strict=True)]
    return pd.DataFrame(rows, columns=["contrast", "q", "calls", "expected_false", "null_share"])


def _changes(matrix: Matrix, model: RatioSpec) -> dict[str, Floats]:
    """Each contrast's log2 fold changes. An F-test has none."""
    table = fit_ratios(matrix, model=model, method="fold_change").table
    signed = [name for name, weights in model["contrasts"].items() if weights is not None]
    return {name: table.loc[table["contrast"] == name, "log2_fc"].to_numpy() for name in signed}
