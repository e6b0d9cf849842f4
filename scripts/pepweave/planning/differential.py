"""The steps of a differential analysis."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from pepweave.config.schema import methods
from pepweave.config.source import Source
from pepweave.design.checks import check_estimable, check_replicated, design_warnings
from pepweave.design.contrasts import Spec, is_two_groups
from pepweave.design.formula import columns_of
from pepweave.design.model import build_model
from pepweave.design.resolve import blamed_on, condition_columns, default_contrasts, resolve_model
from pepweave.errors import InputError, quoted
from pepweave.matrix import Message
from pepweave.planning.analysis import Analysis, Choices, Variant, combinations
from pepweave.planning.steps import Step, with_needs


def plan_differential(
    name: str, settings: dict[str, Any], *, read: Step, samples: pd.DataFrame, seed: int, source: Source
) -> Analysis:
    path = ("analyses", name)
    messages = []
    if not settings["contrasts"]:
        with blamed_on(source, *path):
            settings["contrasts"] = default_contrasts(samples)
        text = "No contrasts were given, so each condition is compared with the first in the sheet: "
        messages.append(Message("info", f"{text}{quoted(settings['contrasts'])}."))
    spec = resolve_model(settings, samples, path, source)
    with blamed_on(source, *path, "design"):
        model = build_model(samples, **spec)
        check_estimable(model, spec, samples)
        if any(choice["method"] != "fold_change" for choice in settings["statistics"]):
            check_replicated(model, spec, samples)
    messages += [Message("warning", text) for text in design_warnings(spec, samples)]
    with blamed_on(source, *path, "statistics"):
        for choice in settings["statistics"]:
            messages += _check_statistics(choice, spec, signed=all(each.signed for each in model.contrasts))

    stages = ["filter", "normalization", "imputation", "rollup", "statistics"]
    if settings["level"] == "feature":
        stages.remove("rollup")
    context = {"groups": condition_columns(spec), "model": spec, "seed": seed}
    with blamed_on(source, *path):
        variants = [
            Variant(label, choices, _steps(read, choices, settings, context))
            for label, choices in combinations(settings, stages)
        ]
    tables = ["differential", "filtered", "messages", *(["evaluation"] if settings["truth"] else [])]
    return Analysis(name, settings, variants, condition_columns(spec), tables, messages)


def _steps(read: Step, choices: Choices, settings: dict[str, Any], context: dict[str, Any]) -> dict[str, Step]:
    groups = context["groups"] if choices["filter"]["min_per_condition"] else []
    filtered = read.then("filter", {"subset": settings["subset"], "groups": groups, **choices["filter"]})
    normalized = filtered.then_method("normalization", choices["normalization"], context)
    imputation = dict(choices["imputation"])
    draws = imputation.pop("draws", 1)
    tested = normalized.then_method("imputation", imputation, context)
    if "rollup" in choices:
        tested = tested.then_method("rollup", choices["rollup"], context)
    test = {"model": context["model"], **with_needs("statistics", choices["statistics"], context)}
    if draws == 1:
        fit = tested.then("fit", test)
    else:  # the draws are made inside the job, so it starts before the imputation
        repeated = {
            "draws": draws,
            "imputation": with_needs("imputation", imputation, context),
            "rollup": with_needs("rollup", choices["rollup"], context) if "rollup" in choices else None,
            "keep_draws": settings["decision"] == "vote",
        }
        fit = normalized.then("fit", {**test, "repeated": repeated})
    return {"read": read, "filtered": filtered, "normalized": normalized, "tested": tested, "fit": fit}


def _check_statistics(choice: dict[str, Any], spec: Spec, *, signed: bool) -> Iterator[Message]:
    method = choice["method"]
    if method == "fold_change" and not signed:
        raise InputError("an F-test has no fold change. Name a numerator and a denominator, or choose `moderated_t`.")
    if choice.get("fit") == "huber" and spec["block"]:
        raise InputError("`fit: huber` takes no `block`. Use least squares, or put the block's column in `design`.")
    if choice.get("fit") == "huber":
        yield Message(
            "warning",
            "`fit: huber` gives p-values that are too small in small studies, most of all in paired ones. "
            "For error rates that hold, use least squares.",
        )
    if not methods("statistics")[method].get("two_groups"):
        return
    for name, contrast in spec["contrasts"].items():
        if not is_two_groups(contrast):
            raise InputError(f'`{method}` compares two groups, and "{name}" does not. Choose `moderated_t`.')
        used = {*contrast["parts"], *contrast["within"]}
        if ignored := [
            column for column in [*columns_of(spec["terms"]), spec["block"]] if column and column not in used
        ]:
            yield Message(
                "warning",
                f'`{method}` ignores {quoted(ignored)} in "{name}" and treats all samples of a group as independent '
                "replicates. `moderated_t` uses the whole design.",
            )
