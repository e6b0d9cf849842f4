"""What the comparison of an analysis's variants needs to know, as plain data for its jobs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from pepweave.plan.analysis import Analysis, Variant
from pepweave.plan.jobs import Inputs, Job, Output, table_job
from pepweave.typedefs import Choice

if TYPE_CHECKING:
    from pepweave.assessment.comparison.trials import CopiedStudy, TrialSettings, VariantRecipes


def comparison_job(analysis: Analysis, seed: int, results: Sequence[Output]) -> Job:
    """Plan the job that compares the variants. `results` has each variant's `differential.tsv`."""
    trial, numbers = trial_settings(analysis, seed), range(1, analysis.settings["comparison_rounds"] + 1)
    trials = [analysis.steps["read"].then("compare_round", {**trial, "number": number}) for number in numbers]
    tested = {variant.steps["tested"].name: variant.steps["tested"] for variant in analysis.variants}
    settings = {
        "tested_by": {variant.name: list(tested).index(variant.steps["tested"].name) for variant in analysis.variants},
        "methods": variant_methods(analysis),
        "groups": list(analysis.groups),
        "thresholds": analysis.thresholds,
    }
    inputs: Inputs = {"trials": trials, "differential": results, "tested": list(tested.values())}
    return table_job("compare", analysis.folder, ["comparison"], inputs, settings)


def trial_settings(analysis: Analysis, seed: int) -> TrialSettings:
    """The settings that all rounds of the comparison share. They hold no threshold, so a changed one redoes no fit."""
    filters = [variant.steps["filtered"].settings for variant in analysis.variants]
    normalizations = [variant.choices["normalization"] for variant in analysis.variants]
    study: CopiedStudy = {
        "model": analysis.steps["fit"].settings["model"],
        "level": analysis.settings["level"],
        "without": [name for name in filters[0]["without"] if all(name in each["without"] for each in filters)],
        "references": sorted({name for each in filters for name in each["uncounted"]}),
        "standards": sorted({name for each in normalizations for name in each.get("proteins", ())}),
    }
    variants = {variant.name: _recipes(variant) for variant in analysis.variants}
    return {"seed": seed, "variants": variants, "groups": list(analysis.groups), "study": study}


def _recipes(variant: Variant) -> VariantRecipes:
    steps = variant.steps
    imputations = [cast(Choice, dict(step.settings)) for step in steps["tested"].lineage() if step.rule == "impute"]
    return {
        "normalized": steps["normalized"].recipe,
        "fit": steps.get("site_fit", steps["fit"]).recipe,
        "imputation": imputations[0] if imputations else None,
    }


def variant_methods(analysis: Analysis) -> dict[str, dict[str, str]]:
    """For each variant and stage, the method and those options in which its alternatives differ."""
    return {
        variant.name: {
            stage: _described(choice, analysis.settings[stage])
            for stage, choice in variant.choices.items()
            if stage != "filter" or len(analysis.settings[stage]) > 1
        }
        for variant in analysis.variants
    }


def _described(choice: Choice, alternatives: list[Choice]) -> str:
    method = choice.get("method")
    alike = [each for each in alternatives if each.get("method") == method]
    options = ", ".join(
        f"{name}: {str(value).lower() if value is None or isinstance(value, bool) else value}"
        for name, value in choice.items()
        if any(each.get(name) != value for each in alike)
    )
    return f"{method} ({options})" if method and options else method or options
