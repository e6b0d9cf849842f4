"""What the comparison of an analysis's variants needs to know, as plain data for its jobs."""

from dataclasses import asdict
from typing import Any

from pepweave.planning.analysis import Analysis, Variant
from pepweave.planning.fingerprint import fingerprint, short_hash
from pepweave.planning.layout import Layout


def comparison_inputs(layout: Layout, analysis: Analysis) -> dict[str, Any]:
    fits = [variant.steps["fit"].name for variant in analysis.variants]
    digest = short_hash(trial_settings(analysis, layout.plan.settings["seed"]), fits, fingerprint("compare_round"))
    trials = f"{layout.results}/steps/compare_round/{analysis.folder}/{digest}"
    return {
        "trials": [f"{trials}/{number + 1}" for number in range(analysis.settings["comparison_rounds"])],
        "differential": [layout.listings(folder)["differential"] for folder in list(analysis.outcomes())[1:]],
        "tested": [layout.stored(variant.steps["tested"]) for variant in analysis.variants],
    }


def trial_settings(analysis: Analysis, seed: int) -> dict[str, Any]:
    """No threshold is among them, so that a changed one redoes no fit."""
    filters = [variant.steps["filtered"].settings for variant in analysis.variants]
    normalizations = [variant.choices["normalization"] for variant in analysis.variants]
    study = {
        "model": analysis.steps["fit"].settings["model"],
        "level": analysis.settings["level"],
        "without": [name for name in filters[0]["without"] if all(name in each["without"] for each in filters)],
        "references": sorted({name for each in filters for name in each["uncounted"]}),
        "standards": sorted({name for each in normalizations for name in each.get("proteins", ())}),
    }
    variants = {variant.name: _recipes(variant) for variant in analysis.variants}
    return {"seed": seed, "variants": variants, "groups": list(analysis.groups), "study": study}


def _recipes(variant: Variant) -> dict[str, Any]:
    imputations = [dict(step.settings) for step in variant.steps["tested"].lineage() if step.rule == "impute"]
    recipes = {role: asdict(variant.steps[role]) for role in ("normalized", "fit")}
    return {**recipes, "imputation": imputations[0] if imputations else None}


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


def _described(choice: dict[str, Any], alternatives: list[dict[str, Any]]) -> str:
    method = choice.get("method")
    alike = [each for each in alternatives if each.get("method") == method]
    options = ", ".join(
        f"{name}: {str(value).lower() if value is None or isinstance(value, bool) else value}"
        for name, value in choice.items()
        if any(each.get(name) != value for each in alike)
    )
    return f"{method} ({options})" if method and options else method or options
