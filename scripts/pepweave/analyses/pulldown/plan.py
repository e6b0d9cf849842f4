"""The steps of a pull-down, which are those that compare each bait with each control."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from pepweave.errors import InputError, quoted
from pepweave.matrix import Message
from pepweave.models.design.contrasts import GivenContrast
from pepweave.models.design.controls import control_levels
from pepweave.models.design.resolve import blamed_on
from pepweave.models.design.sheet_names import check_filled, check_level, levels_of
from pepweave.plan.analysis import Analysis, Variant
from pepweave.plan.conditions import is_adaptive, plan_differential
from pepweave.plan.config.source import Source
from pepweave.plan.jobs import InParts, Inputs, Job, table_job
from pepweave.plan.samples import Selection
from pepweave.plan.steps import Step
from pepweave.typedefs import Arguments, Settings

PULLDOWN_TABLES = ("interactors", "baits", "differential", "filtered", "messages")
_NOT_OFFERED: Settings = {
    "conditions": [],
    "decision": "pooled",
    "test_min_log2_fc": False,
    "truth": None,
    "alternative": "greater",
}


def plan_pulldown(
    name: str, settings: Settings, *, read: Step, selection: Selection, seed: int, source: Source
) -> Analysis:
    path, samples, messages = ("analyses", name), selection.samples, []
    with blamed_on(source, *path, "control"):
        if not settings["control"]:
            settings["control"] = _controls(samples)
            text = f"No `control` was given, so the baits are compared with {quoted(settings['control'])}."
            messages.append(Message("info", text))
        settings["control"] = list(dict.fromkeys(settings["control"]))
        baits = _baits(samples, settings["control"])
        contrasts = _contrasts(baits, settings["control"])
    with blamed_on(source, *path):
        final = {"named": _named_proteins(samples, baits), "pairs": _pairs(contrasts)}
    if any(choice.get("draws", 1) > 1 for choice in settings["imputation"]):
        raise source.error((*path, "imputation"), "a pull-down imputes at most once. Set `draws: 1`, or use `none`.")
    compared = plan_differential(
        name,
        settings | _NOT_OFFERED | {"contrasts": contrasts},
        read=read,
        selection=selection,
        seed=seed,
        source=source,
    )
    return replace(
        compared,
        settings=settings,
        variants=[_with_own_fit(variant, final) for variant in compared.variants],
        tables=PULLDOWN_TABLES,
        messages=[*messages, *compared.messages],
    )


def _controls(samples: pd.DataFrame) -> list[str]:
    levels = _conditions(samples)
    if not (found := control_levels(levels)):
        raise InputError(f"no condition is plainly named like a control. Set `control` to one of {quoted(levels)}.")
    return found


def _conditions(samples: pd.DataFrame) -> list[str]:
    if "condition" not in samples:
        raise InputError('the sample sheet has no column "condition". Add one that names each bait and control.')
    check_filled(samples, "condition")
    return levels_of(samples, "condition")


def _baits(samples: pd.DataFrame, controls: list[str]) -> list[str]:
    baits = [level for level in _conditions(samples) if level not in controls]
    for control in controls:
        check_level(samples, "condition", control)
    if not baits:
        raise InputError("every condition is a control, so there is no bait. Take the baits out of `control`.")
    return baits


def _contrasts(baits: list[str], controls: list[str]) -> dict[str, GivenContrast]:
    contrasts: dict[str, GivenContrast] = {
        f"{bait}_vs_{control}": {"factor": "condition", "numerator": bait, "denominator": control}
        for bait in baits
        for control in controls
    }
    if len(contrasts) < len(baits) * len(controls):
        raise InputError('two contrasts would get the same name. Rename the conditions that contain "_vs_".')
    return contrasts


def _pairs(contrasts: dict[str, GivenContrast]) -> list[list[str]]:
    return [[name, each["numerator"], each["denominator"]] for name, each in contrasts.items()]


def _named_proteins(samples: pd.DataFrame, baits: list[str]) -> dict[str, str]:
    """Each bait's entry in the sheet's column `bait`, or else no text."""
    cells = samples.get("bait", pd.Series("", samples.index))
    named = {bait: sorted(set(cells[samples["condition"] == bait]) - {""}) for bait in baits}
    for bait, names in named.items():
        if len(names) > 1:
            raise InputError(
                f'the samples of "{bait}" name several proteins in the column "bait": {quoted(names)}. '
                "Give each bait a condition of its own."
            )
    return {bait: "".join(names) for bait, names in named.items()}


def _with_own_fit(variant: Variant, final: Arguments) -> Variant:
    """The default test also gets the untouched values, so that it can give way to the model for counts."""
    steps, shared = variant.steps, variant.steps["fit"]
    untouched = {"untouched": steps["filtered"]} if is_adaptive(variant.choices["statistics"]) else {}
    settings = {**shared.settings, "by_protein": "rollup" in variant.choices}
    fit = steps["tested"].then("fit_baits", settings, **shared.also, **untouched)
    return replace(variant, steps={**steps, "fit": fit}, final=final)


def pulldown_jobs(analysis: Analysis, seed: int) -> Iterator[Job]:
    thresholds = {key: analysis.settings[key] for key in ("correction", "alpha", "min_log2_fc")}
    for folder, variant in analysis.outcomes().items():
        inputs: Inputs = {"fit": variant.steps["fit"], "read": InParts(variant.steps["read"])}
        settings = {**variant.final, **thresholds, **analysis.told}
        yield table_job("call_interactors", folder, PULLDOWN_TABLES, inputs, settings)
