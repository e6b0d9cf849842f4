"""Each run as it was read, in the order of injection, and what was carried over into the blanks."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, divide, mean_observed, median_observed
from pepweave.assessment.qc.pairwise import correlations
from pepweave.assessment.qc.study import Finding
from pepweave.errors import quoted
from pepweave.io.sheets.roles import BLANK, batches, is_control, roles, run_order, sequences
from pepweave.matrix import Matrix, MatrixParts
from pepweave.preprocessing.filtering.retention import is_retention_standard

INJECTION_COLUMNS = [
    *("sample", "role", "condition", "condition_number", "batch", "run_order", "position"),
    *("features_seen", "median_log2", "log2_level", "signal_share"),
]
CARRY_OVER_COLUMNS = [
    *("sample", "features_seen", "features_share", "signal_share"),
    *("previous", "previous_share", "previous_correlation"),
]
_MOST_IN_A_BLANK = 0.01  # of a typical sample's signal
_MOST_IN_A_CHANNEL = 0.1  # an empty channel always holds its neighbours' isotopes
_FEWEST_SHARED = 10
_RESEMBLES = 0.5


def order_table(sheet: pd.DataFrame) -> pd.DataFrame:
    """By sample: `batch`, `run_order`, and `position`, which lays batches end to end where the numbers start again."""
    order, within = run_order(sheet), sequences(sheet)
    table = pd.DataFrame({"batch": batches(sheet), "run_order": order, "sequence": pd.factorize(within)[0]})
    placed = ~np.isnan(order) & ((within != "") | (within == "").all())
    table["position"] = table[placed].groupby(["sequence", "run_order"]).ngroup() + 1
    return table.set_axis(pd.Index(sheet["sample"]))


def injection_table(runs: Matrix, order: pd.DataFrame, conditions: pd.DataFrame) -> pd.DataFrame:
    """`log2_level` is a run's median ratio to the samples' means, which its depth sways less than its median."""
    study, signal = ~is_control(runs.samples), _signal(runs)
    table = runs.samples[["sample"]].assign(
        role=roles(runs.samples),
        features_seen=runs.observed.sum(axis=0),
        median_log2=median_observed(runs.values, axis=0),
        log2_level=median_observed(runs.values - mean_observed(runs.values[:, study])[:, None], axis=0),
        signal_share=divide(signal, np.median(signal[study])),
    )
    table = table.join(order, on="sample").join(conditions.set_index("sample"), on="sample")
    return table.sort_values("position", kind="stable", ignore_index=True)[INJECTION_COLUMNS]


def carry_over_table(read: MatrixParts, runs: Matrix, injections: pd.DataFrame, order: pd.DataFrame) -> pd.DataFrame:
    """A row for each blank. The run before it may be one that the analysis leaves out."""
    study = ~is_control(runs.samples)
    usual, depth = mean_observed(runs.values[:, study]), np.median(runs.observed[:, study].sum(axis=0))
    rows = []
    for blank in injections[injections["role"] == BLANK].to_dict("records"):
        row = {**blank, "features_share": blank["features_seen"] / depth, "previous": ""}
        if previous := _previous(order, blank["sample"]):
            own, before = runs.part([blank["sample"]]), read.part([previous])
            # All runs share which features are intense. What marks one run is how it departs from the usual.
            alike, shared = correlations(np.hstack([own.values, before.values]) - usual[:, None])
            row |= {"previous": previous, "previous_share": divide(_signal(own), _signal(before))[0]}
            row["previous_correlation"] = alike[0, 1] if shared[0, 1] >= _FEWEST_SHARED else np.nan
        rows.append(row)
    return pd.DataFrame(rows, columns=CARRY_OVER_COLUMNS)


def carry_over_warnings(carried: pd.DataFrame, *, isobaric: bool) -> Iterator[Finding]:
    high = carried[carried["signal_share"] > (_MOST_IN_A_CHANNEL if isobaric else _MOST_IN_A_BLANK)]
    if high.empty:
        return
    worst = high.sort_values("signal_share").to_dict("records")[-1]
    text = (
        f'The blank "{worst["sample"]}" holds {worst["signal_share"]:.1%} of a typical sample\'s signal, in '
        f"{worst['features_seen']:,} measured values. "
    )
    if worst["previous_correlation"] >= _RESEMBLES:
        text += f'It resembles the run before it, "{worst["previous"]}" (r = {worst["previous_correlation"]:.2f}). '
    if others := [name for name in high["sample"] if name != worst["sample"]]:
        text += f"The signal is also high in {quoted(others)}. "
    if isobaric:
        text += "Check that the channel was empty, and that the engine corrected the tags' isotopic impurities."
    else:
        text += (
            "Samples may carry as much from the run before them, so check hits that are faint in one condition "
            "against the run order, and wash for longer. An engine's own normalization or match between runs also "
            "inflates blanks: if either was on, judge by an export without."
        )
    yield "carry_over", worst["sample"], text


def order_warnings(injections: pd.DataFrame, *, isobaric: bool) -> Iterator[Finding]:
    placed = injections.dropna(subset="position")
    if not isobaric and (tied := placed["position"].duplicated(keep=False)).any():
        text = f"{quoted(placed['sample'][tied])} share their `run_order` with another run. If the numbers start "
        yield "run_order", "", f"{text}again in each batch, name the batches in a column `batch`. If not, correct them."
    if len(lacking := injections["sample"][injections["position"].isna()]) and injections["run_order"].notna().any():
        text = f"{quoted(lacking)} cannot be placed in the order of the runs. Give each one `run_order`, and its "
        yield "run_order", "", f"{text}`batch` if the numbers start again. A sample merged from several runs has none."


def _signal(runs: Matrix) -> Floats:
    """Each run's summed intensity, without the standards that are spiked into blanks too."""
    return np.nansum(np.exp2(runs.values[~is_retention_standard(runs.features)]), axis=0)


def _previous(order: pd.DataFrame, name: str) -> str:
    """The one run before this in its sequence, or "" if that is not known."""
    position, sequence = order["position"][name], order["sequence"][name]
    before = order.index[(order["position"] == position - 1) & (order["sequence"] == sequence)]
    return before[0] if len(before) == 1 and (order["position"] == position).sum() == 1 else ""
