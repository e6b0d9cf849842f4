"""`drift` in a metaprotein analysis. The correction never sees the outcome, which would leak into the predictions."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.errors import InputError
from pepweave.io.sheets.roles import batches, run_order
from pepweave.matrix import Message
from pepweave.models.design.drift import curve_basis, positions_among, span_of
from pepweave.models.design.model import DesignSpec
from pepweave.plan.drift import DriftPlan, has_pools, plan_drift
from pepweave.plan.samples import Selection
from pepweave.typedefs import Settings

_CHANCE = 0.01


def plan_own_drift(settings: Settings, selection: Selection, classes: list[str]) -> DriftPlan:
    """For the analysis's own dataset. The outcome's `classes` serve only the check for drift that is left in."""
    samples, source = selection.samples, _source(settings["drift"], selection)
    if source != "none" and settings["train_with"]:
        raise InputError("`drift` cannot be combined with `train_with`, whose blocks each have their own run order.")
    fitted = not settings["model"]
    known = settings["known"] if fitted else []
    design: DesignSpec = {"terms": [[name] for name in known], "numeric": settings["numeric"]}
    cells = [name for name in classes if name in samples and source == "none"]
    ties = [[settings["block"]]] if settings["block"] and settings["block"] in samples else []
    plan = plan_drift(source, selection, design, cells=cells, ties=ties)
    named = [(settings["outcome"] or {}).get(key) for key in ("column", "time", "event")]
    outcomes = [name for name in named if name and name in samples and source != "none"]
    harm = (
        "The QC runs' own errors" if source == "qc" else "The correction removes part of its effect, and what is left"
    )
    warnings = [
        Message(
            "warning",
            f'"{name}" follows the run order or the batches, and drift is corrected without looking at the outcome. '
            f"{harm} can pass for an association. Check the result in a cohort that was run in random order.",
        )
        for name in outcomes
        if _follows_the_runs(samples[samples[name] != ""], name)
    ]
    return replace(plan, messages=[*plan.messages, *warnings])


def plan_cohort_drift(name: str, source: str, selection: Selection) -> DriftPlan:
    """For a validation cohort, which is corrected by itself."""
    if source != "none" and np.isnan(run_order(selection.samples)).all():
        return DriftPlan(messages=[Message("warning", f'"{name}" has no `run_order`, so its drift is not corrected.')])
    try:
        return plan_drift(_source(source, selection), selection, {"terms": [], "numeric": []})
    except InputError as error:
        raise InputError(f'in "{name}", {error.problem}') from error


def _source(source: str, selection: Selection) -> str:
    """Curves from the pools cannot take up an outcome that follows the order, so `auto` prefers them."""
    return "qc" if source == "auto" and has_pools(selection) else source


def _follows_the_runs(samples: pd.DataFrame, column: str) -> bool:
    """An F-test of a level and a bent line for each batch."""
    from scipy.special import fdtrc

    if samples[column].nunique() < 2:
        return False
    numbers = pd.to_numeric(samples[column], errors="coerce")
    values = (numbers if numbers.notna().all() else samples[column] == samples[column].mode()[0]).to_numpy(float)
    order, levels = run_order(samples), pd.get_dummies(batches(samples)).to_numpy(float)
    curves = [curve_basis(positions_among(order, order[own > 0]), 2) * own[:, None] for own in levels.T]
    span = span_of(np.hstack([levels, *curves]))
    values = values - values.mean()
    explained, terms, spare = float(np.sum((values @ span) ** 2)), span.shape[1] - 1, len(values) - span.shape[1]
    rest = max(float(values @ values) - explained, 1e-12)
    return bool(terms and spare and fdtrc(terms, spare, explained / terms / (rest / spare)) < _CHANCE)
