"""The step that corrects drift, and tells what it did."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.arrays import divide, variance_observed
from pepweave.matrix import Matrix, Message
from pepweave.models.design.drift import DRIFT_MODEL, model_cell
from pepweave.models.design.model import ModelSpec, build_model
from pepweave.preprocessing.drift import EXAMPLE_COLUMNS
from pepweave.preprocessing.drift.cohort import cohort_of
from pepweave.preprocessing.drift.estimation import FEWEST_POOLS, Cohort, Drift, Outcome, estimate_drift
from pepweave.typedefs import Kept

_SOURCES = {"qc": "the QC runs", "samples": "the samples"}
_EXAMPLES = 3
_NOTABLE_LOSS = 1.5  # times a contrast's standard error


def correct_drift(matrix: Matrix, *, source: str, kept: Kept, levels: bool, model: ModelSpec | None = None) -> Matrix:
    """Subtract from each feature a smooth curve in `run_order` within each `batch`, where cross-validation supports it.

    Parameters
    ----------
    matrix
        The normalized log2 values of the samples and of any QC runs. Blanks are left as they are.
    source
        What the curves are fitted to: `qc`, `samples`, or `auto` for whichever predicts the samples better.
    kept
        The design, which is fitted together with the curves and stays in the data.
    levels
        Whether to remove the differences between batches too.
    model
        The contrasts that will be tested, to tell how much precision they lose.

    Returns
    -------
    The corrected matrix. Its sample table says what was fitted, and `build_model` puts that into every design.
    """
    cohort, names = cohort_of(matrix, kept)
    drift = estimate_drift(cohort, source=source, levels=levels)
    messages = list(_account(drift, names, source, len(matrix.values)))
    level = bool(drift.levels and drift.levels.terms)
    if not level and not any(each.terms for each in drift.batches):
        return replace(matrix, messages=(*matrix.messages, *messages))
    cells = np.full(len(matrix.samples), "", dtype=object)
    for code, outcome in enumerate(drift.batches):
        own = cohort.is_sample & (cohort.batch == code)
        cells[own] = model_cell(outcome.terms, cohort.order[own], level=level)
    samples = matrix.samples.assign(**{DRIFT_MODEL: pd.array(cells, dtype="str")})
    if model:
        messages += _costs(samples[cohort.is_sample], model)
    return replace(
        matrix.with_values(matrix.values - drift.shifts),
        samples=samples,
        messages=(*matrix.messages, *messages),
        workings={**matrix.workings, "drift": _examples(matrix, cohort, drift, names)},
    )


def _account(drift: Drift, names: list[str], source: str, features: int) -> Iterator[Message]:
    # The methods text reads the beginnings of these messages.
    for name, each in zip(names, drift.batches, strict=True):
        where = f' in batch "{name}"' if len(names) > 1 else ""
        if each.source:
            text = f"Drift was corrected from {_SOURCES[each.source]}{where}{_extent(each, features)}"
            if each.beyond_pools:
                text += f" The curves stay level over the {each.beyond_pools} samples beyond the first or last QC run."
            yield Message("info", text)
        elif each.unused_gain:
            cause = f"there are fewer than {FEWEST_POOLS} QC runs" if each.too_few else "the QC runs do not predict it"
            yield Message(
                "warning",
                f"The samples drift{where}, but {cause}, so the values are not corrected. With `drift: samples` "
                f"their scatter would fall by {fall(each.unused_gain)}.",
            )
        elif each.too_few:
            runs = "QC runs or samples" if source == "qc" else "samples beyond what the design needs"
            yield Message("warning", f"Drift was not corrected{where}: there are too few {runs} to judge a curve.")
        else:
            yield Message("info", f"Drift was not corrected{where}, since cross-validation showed no gain.")
    if (between := drift.levels) and between.source:
        text = f"The batches' levels were aligned from {_SOURCES[between.source]}{_extent(between, features)}"
        yield Message("info", text)
    elif between and between.unused_gain:
        yield Message(
            "warning",
            "The batches' levels differ, but the QC runs cannot align them: each batch needs two that are like its "
            "samples. Set `drift: auto`.",
        )


def fall(gain: float) -> str:
    return f"{-np.expm1(-gain):.1%}"


def _extent(outcome: Outcome, features: int) -> str:
    text = (
        f", for {outcome.corrected:,} of {features:,} features. In samples that were held out, the typical feature's "
        f"scatter fell by {fall(outcome.gain)}."
    )
    lacking = f" {outcome.lacking:,} features have too few values in {_SOURCES[outcome.source]} for a fit of their own."
    return text + lacking * bool(outcome.lacking)


def _costs(samples: pd.DataFrame, spec: ModelSpec) -> Iterator[Message]:
    plain, full = build_model(samples.drop(columns=DRIFT_MODEL), **spec), build_model(samples, **spec)
    spent = full.design.shape[1] - plain.design.shape[1]
    yield Message(
        "info", f"The design takes in the drift's terms ({spent}), so the tests allow for their being fitted."
    )
    solvers = [np.linalg.pinv(each.design) for each in (plain, full)]
    for before, after in zip(plain.contrasts, full.contrasts, strict=True):
        factor = np.linalg.norm(after.matrix @ solvers[1]) / np.linalg.norm(before.matrix @ solvers[0])
        if factor > _NOTABLE_LOSS:
            yield Message(
                "warning",
                f'"{before.name}" partly follows the run order or the batches. Telling it from drift makes its errors '
                f"{factor:.1f} times as large as those of a study run in random order.",
            )


def _examples(matrix: Matrix, cohort: Cohort, drift: Drift, names: list[str]) -> pd.DataFrame:
    """Every run of a few features that are mostly seen: the most corrected one, and others down to a typical one."""
    values = matrix.values[:, cohort.is_sample]
    seen = (~np.isnan(values)).mean(axis=1)
    share = np.nan_to_num(divide(drift.shifts[:, cohort.is_sample].var(axis=1), variance_observed(values)))
    rows = np.flatnonzero((share > 0) & (seen >= np.median(seen[share > 0] if share.any() else seen)))
    rows = rows[np.argsort(-share[rows], kind="stable")]
    rows = rows[np.unique(np.linspace(0, len(rows) // 2, _EXAMPLES).astype(int))] if len(rows) else rows
    runs = np.flatnonzero(cohort.is_sample | (cohort.is_pool & (cohort.batch >= 0)))
    row, run = np.repeat(rows, len(runs)), np.tile(runs, len(rows))
    columns = (
        matrix.features["feature"].to_numpy()[row],
        matrix.samples["sample"].to_numpy()[run],
        np.where(cohort.is_pool[run], "qc", "sample"),
        np.array(names)[cohort.batch[run]],
        cohort.order[run],
        matrix.values[row, run],
        drift.shifts[row, run],
    )
    return pd.DataFrame(dict(zip(EXAMPLE_COLUMNS, columns, strict=True))).dropna(subset="before")
