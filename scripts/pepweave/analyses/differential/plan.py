"""The plan of a differential analysis of sites that is adjusted for a proteome."""

import pandas as pd

from pepweave.errors import InputError, quoted
from pepweave.models.design.checks import check_estimable, check_random, check_replicated
from pepweave.models.design.formula import columns_of
from pepweave.models.design.model import ModelSpec, build_model
from pepweave.plan.analysis import Variant
from pepweave.plan.config.schema import methods
from pepweave.plan.proteome import Pair


def adjust_variant(pair: Pair) -> Variant:
    fit, protein_fit = pair.sites.steps["fit"], pair.proteome.steps["fit"]
    model, protein_model = fit.settings["model"], protein_fit.settings["model"]
    if methods("statistics")[fit.settings["method"]].get("takes_counts"):
        raise InputError("spectral counts cannot be adjusted for a proteome. Use intensities, or remove `adjust_for`.")
    if fit.settings.get("repeated", {}).get("keep_draws"):
        raise InputError("a vote among imputations cannot be adjusted for a proteome. Set `decision: pooled`.")
    for name in model["contrasts"]:
        ours, theirs = _averaged(model, name, pair.samples), _averaged(protein_model, name, pair.protein_samples)
        if unlike := sorted(column for column in {*ours, *theirs} if ours.get(column) != theirs.get(column)):
            raise InputError(
                f'"{name}" averages over the levels of {quoted(unlike)}, which differ in the proteome or its design. '
                "Give the contrast a `within`, or choose the same levels with `subset`."
            )
        for column in (each for each, weights in model["contrasts"][name]["parts"].items() if not weights):
            lacking = sorted(set(pair.samples[column]) - set(pair.protein_samples[column]))
            if lacking and column not in model["numeric"]:
                raise InputError(
                    f'"{name}" tests all levels of "{column}", and the proteome lacks {quoted(lacking)}. '
                    "Leave those out with `subset`."
                )
    statistics, protein_statistics = (
        {key: value for key, value in step.settings.items() if key not in ("model", "repeated")}
        for step in (fit, protein_fit)
    )
    settings = {
        "model": model,
        "statistics": statistics,
        "protein_model": protein_model,
        "protein_statistics": protein_statistics,
        "shared": pair.shared if _can_pair(model, pair.samples, pair.shared) else [],
    }
    return pair.adjusted("adjust", settings)


def _averaged(spec: ModelSpec, name: str, samples: pd.DataFrame) -> dict[str, set[str]]:
    """The factors that interact with a contrast's own and are not held at one level, with their levels."""
    contrast = spec["contrasts"][name]
    partners = columns_of([term for term in spec["terms"] if set(term) & set(contrast["parts"])])
    fixed = {*contrast["parts"], *contrast["within"], *spec["numeric"]}
    return {column: set(samples[column]) for column in partners if column not in fixed}


def _can_pair(spec: ModelSpec, samples: pd.DataFrame, shared: list[str]) -> bool:
    """Whether the shared samples alone can test the same contrasts."""
    if len(shared) in (0, len(samples)):
        return bool(shared)
    own = samples[samples["sample"].isin(shared)].reset_index(drop=True)
    for name, contrast in spec["contrasts"].items():
        factors = {*contrast["parts"], *contrast["within"], *_averaged(spec, name, samples)} - set(spec["numeric"])
        if any(set(own[column]) != set(samples[column]) for column in factors):
            return False
    try:
        model = build_model(own, **spec)
        check_estimable(model, spec, own)
        check_replicated(model.design, model.block, spec["block"], "")
        check_random(model.design, model.random)
    except InputError:
        return False
    return True
