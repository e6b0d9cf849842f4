"""The step that corrects drift, and what the sheet must satisfy for it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepweave.errors import InputError, quoted
from pepweave.io.sheets.roles import batches, is_pool, run_order
from pepweave.io.tables import header_key
from pepweave.matrix import Message
from pepweave.models.design.checks import rank
from pepweave.models.design.drift import DRIFT_MODEL
from pepweave.models.design.formula import columns_of
from pepweave.models.design.model import DesignSpec, ModelSpec, build_model
from pepweave.plan.samples import Selection, then_on_all_runs
from pepweave.plan.steps import Step
from pepweave.typedefs import Arguments, Kept


@dataclass(frozen=True)
class DriftPlan:
    settings: Arguments | None = None  # of the step, or None if drift is not corrected
    messages: Sequence[Message] = ()
    unchecked: Kept | None = None  # where it is not: the design beyond which the quality checks look for drift

    def after(self, first: Mapping[str, Step]) -> dict[str, Step]:
        """The first steps, with the correction after their normalization."""
        return then_on_all_runs(first, "correct_drift", self.settings) if self.settings else dict(first)


def plan_drift(
    source: str,
    selection: Selection,
    design: DesignSpec,
    *,
    cells: Sequence[str] = (),
    compared: Sequence[str] = (),
    ties: Sequence[Sequence[str]] = (),
    model: ModelSpec | None = None,
) -> DriftPlan:
    """Check `drift` against the sheet.

    The `design` and the conditions, which are the combinations of `cells`, are to stay in the data. `compared` are the
    columns that are tested, and `ties` the groupings whose samples are not independent.
    """
    samples = selection.samples
    subjects = next((list(group) for group in ties if not any(_is(name, "batch") for name in group)), [])
    kept: Kept = {"terms": design["terms"], "numeric": design["numeric"], "cells": list(cells), "ties": subjects}
    if source == "none":
        return DriftPlan(unchecked=None if np.isnan(run_order(samples)).all() else kept)
    _check_sheet(source, selection)
    if ordered := [name for name in compared if _is(name, "run_order")]:
        raise InputError(f"the analysis tests {quoted(ordered)}, which `drift` would remove. Set `drift: none`.")
    terms = [list(term) for term in design["terms"] if not all(_is(name, "run_order") for name in term)]
    numeric = [name for name in design["numeric"] if name in columns_of(terms)]
    levels = not any(_is(name, "batch") for name in columns_of([*terms, cells, *ties]))
    if levels:
        _check_batches(samples, compared, numeric)
    messages = []
    for name in (name for name in compared if follows_the_order(samples, name, numeric=name in numeric)):
        cause = f'the samples were run in the order of "{name}", so they cannot tell its effect from drift'
        if source != "qc":
            pools = "`drift: qc` corrects from the QC runs alone, and " * has_pools(selection)
            raise InputError(
                f"{cause}. {pools}`drift: none` counts any drift as an effect. Only a mixed order mends this."
            )
        text = f"The QC runs correct the values, but {cause}. Where there is drift, the tests will find little."
        messages.append(Message("warning", text))
    kept = kept | {"terms": terms, "numeric": numeric}
    return DriftPlan({"source": source, "kept": kept, "levels": levels, "model": model}, messages)


def has_pools(selection: Selection) -> bool:
    return bool((selection.controls & ~selection.references & is_pool(selection.everything)).any())


def follows_the_order(samples: pd.DataFrame, column: str, *, numeric: bool) -> bool:
    """Whether in every batch each level was run in one stretch, or the numbers only rise or only fall."""
    table = pd.DataFrame({"batch": batches(samples), "order": run_order(samples), "cell": samples[column]})
    mixed = [own["cell"] for _, own in table.sort_values("order").groupby("batch") if own["cell"].nunique() > 1]
    if table.duplicated(["batch", "order"]).any():  # the channels of a plex, which were run at once
        return False
    return bool(mixed) and all(_is_sorted(cells, numeric=numeric) for cells in mixed)


def _is_sorted(cells: pd.Series, *, numeric: bool) -> bool:
    if numeric or cells.is_unique:
        numbers = pd.to_numeric(cells, errors="coerce")
        return bool(numbers.is_monotonic_increasing or numbers.is_monotonic_decreasing)
    return bool((cells != cells.shift()).sum() == cells.nunique())


def _check_sheet(source: str, selection: Selection) -> None:
    samples = selection.samples
    lacking = np.isnan(run_order(samples))
    if lacking.all():
        raise InputError("`drift` needs a column `run_order` in the sample sheet, which numbers the runs. Add it.")
    if lacking.any():
        raise InputError(
            f"{quoted(samples['sample'][lacking])} has no single `run_order`, which `drift` needs. Fill it in. Give "
            "repeated injections their own `sample` names, and tie them with `block`."
        )
    if (unnamed := batches(samples) == "").any() and not unnamed.all():
        raise InputError(f"{quoted(samples['sample'][unnamed])} has no `batch`, which `drift` needs. Fill it in.")
    if DRIFT_MODEL in samples:
        raise InputError(f'`drift` writes a column "{DRIFT_MODEL}", which the sample sheet has already. Rename that.')
    if source == "qc" and not has_pools(selection):
        raise InputError("`drift: qc` needs runs with the `role` qc. Mark them in the sheet, or set `drift: samples`.")


def _check_batches(samples: pd.DataFrame, compared: Sequence[str], numeric: list[str]) -> None:
    levels = pd.get_dummies(batches(samples)).to_numpy(float)
    for name in compared if levels.shape[1] > 1 else ():
        own = build_model(samples, terms=[[name]], numeric=numeric, contrasts={}).design
        if samples[name].duplicated().any() and rank(np.hstack([own, levels])) < rank(own) + levels.shape[1] - 1:
            raise InputError(
                f'"{name}" is confounded with `batch`, so aligning the batches would remove its effect. Set '
                "`drift: none`, or with several batches for each level, add `(1 | batch)` to `design`."
            )


def _is(column: str, meaning: str) -> bool:
    return header_key(column) == header_key(meaning)
