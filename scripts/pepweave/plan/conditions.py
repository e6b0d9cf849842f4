"""The steps of an analysis that compares conditions: a differential one, or a pull-down, which builds on it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from pepweave.errors import InputError, quoted
from pepweave.matrix import Message
from pepweave.models.design.checks import check_estimable, check_random, check_replicated, design_warnings, numeric_hint
from pepweave.models.design.contrasts import is_two_groups
from pepweave.models.design.formula import columns_of
from pepweave.models.design.model import Model, ModelSpec, build_model
from pepweave.models.design.plexes import contrasts_across_plexes, plexes_are_replicated
from pepweave.models.design.random_terms import intercept_of
from pepweave.models.design.resolve import (
    baseline_notes,
    blamed_on,
    condition_columns,
    covariates_of,
    default_contrasts,
    modelled_columns,
    resolve_model,
    tying_columns,
)
from pepweave.models.vote import VOTE_LEVEL
from pepweave.plan.analysis import Analysis, Choices, Variant, combinations
from pepweave.plan.comparison import comparison_job
from pepweave.plan.config.schema import methods
from pepweave.plan.config.source import Source
from pepweave.plan.contrasts import TRUTH_TABLES, check_alternative, check_linear_options, contrast_jobs, design_of
from pepweave.plan.drift import DriftPlan, plan_drift
from pepweave.plan.jobs import Job
from pepweave.plan.power import power_plan, replications
from pepweave.plan.samples import Selection, check_independent
from pepweave.plan.steps import Context, Step, is_levelled, with_needs
from pepweave.typedefs import Choice, Settings

if TYPE_CHECKING:
    from pepweave.analyses.differential.multiple_imputation import Imputations


def plan_differential(
    name: str, settings: Settings, *, read: Step, selection: Selection, seed: int, source: Source
) -> Analysis:
    path = ("analyses", name)
    samples, messages = selection.samples, []
    if not settings["contrasts"]:
        with blamed_on(source, *path):
            settings["contrasts"] = default_contrasts(samples)
        text = "No contrasts were given, so each condition is compared with the first in the sheet: "
        messages.append(Message("info", f"{text}{quoted(settings['contrasts'])}."))
        messages += baseline_notes(samples)
    spec = resolve_model(settings, samples, path, source)
    with blamed_on(source, *path, "design"):
        check_independent(samples, next(iter(columns_of(tying_columns(spec))), None))
        model = build_model(samples, **spec)
        check_estimable(model, spec, samples)
        if any(choice["method"] != "fold_change" for choice in settings["statistics"]):
            check_replicated(model.design, model.block, spec["block"], numeric_hint(spec, samples))
            check_random(model.design, model.random)
    messages += [Message("warning", text) for text in design_warnings(spec, samples)]
    messages += selection.messages(settings, modelled_columns(spec))
    uneven = _unevenly_bridged(settings, spec, model, samples)
    plex_term = bool(uneven) and plexes_are_replicated(model, samples)
    messages += _bridge_messages(settings, uneven, plex_term=plex_term)
    with blamed_on(source, *path, "statistics"):
        for choice in settings["statistics"]:
            messages += _check_statistics(choice, spec, model, samples)
    with blamed_on(source, *path, "alternative"):
        messages += check_alternative(settings["alternative"], model)
    with blamed_on(source, *path, "conditions"):
        groups = condition_columns(spec, settings["conditions"], samples)
    with blamed_on(source, *path, "imputation"):
        for choice in settings["imputation"]:
            messages += _check_imputation(choice, spec, votes=settings["decision"] == "vote")

    if settings["test_min_log2_fc"] and settings["decision"] == "vote":
        raise source.error(
            (*path, "test_min_log2_fc"), "the vote only filters on `min_log2_fc`. Set `decision: pooled`."
        )

    stages = ["filter", "normalization", "imputation", "rollup", "statistics"]
    if settings["level"] == "feature":
        stages.remove("rollup")
    context: Context = {"groups": groups, "model": spec, "seed": seed}
    context["comparing"] = {"groups": groups, "of_conditions": True, "of_baits": bool(settings.get("control"))}
    context["covariates"] = covariates_of(spec, samples)
    context["design"] = {"terms": spec["terms"], "numeric": spec["numeric"], "batches": spec["batches"]}
    with blamed_on(source, *path, "drift"):
        drift = _plan_drift(settings, selection, spec, groups)
    messages += drift.messages
    with blamed_on(source, *path, "power"):
        counted = replications(settings["power"]["contrasts"], spec, model, samples) if "power" in settings else {}
    with blamed_on(source, *path):
        variants = [
            Variant(
                label,
                choices,
                _steps(
                    drift.after(selection.first_steps(read, choices, context)),
                    choices,
                    settings,
                    context | {"model": _model(spec, choices, groups, plex_term=plex_term)},
                ),
                {"power": power_plan(settings, choices, counted)} if counted else {},
            )
            for label, chosen in combinations(settings, stages)
            for choices in [_suited_to_the_test(chosen)]
        ]
    tables = ["differential", "power", "filtered", "messages", *(TRUTH_TABLES if settings["truth"] else [])]
    tables += ["comparison"] if len(variants) > 1 else []
    told = list(dict.fromkeys(messages))
    return Analysis(
        name, settings, variants, groups, tables, told, **design_of(spec), model=spec, left_to_drift=drift.unchecked
    )


def _plan_drift(settings: Settings, selection: Selection, spec: ModelSpec, groups: list[str]) -> DriftPlan:
    tests = [methods("statistics")[choice["method"]] for choice in settings["statistics"]]
    counted = any(test.get("takes_counts") for test in tests)
    if "drift" not in settings or (counted and settings["drift"] == "none"):
        return DriftPlan()
    if settings["drift"] != "none" and (counted or any(test.get("two_groups") for test in tests)):
        raise InputError(
            "`counts`, `student_t` and `welch_t` cannot allow for a correction of drift. Choose another test, such as "
            "the default, or set `drift: none`."
        )
    compared = columns_of([list(contrast["parts"]) for contrast in spec["contrasts"].values()])
    ties = tying_columns(spec)
    return plan_drift(settings["drift"], selection, spec, cells=groups, compared=compared, ties=ties, model=spec)


def _suited_to_the_test(choices: Choices) -> Choices:
    """A model of counts allows for depth and zeros itself, and needs the counts as they are."""
    if not methods("statistics")[choices["statistics"]["method"]].get("takes_counts"):
        return choices
    untouched = {"normalization": "none", "imputation": "none", "rollup": "sum"}
    return choices | {stage: {"method": method} for stage, method in untouched.items() if stage in choices}


def _model(spec: ModelSpec, choices: Choices, groups: list[str], *, plex_term: bool) -> ModelSpec:
    """The model of a variant's test. The default also allows for what the design need not state."""
    if not is_adaptive(choices["statistics"]):
        return spec
    if plex_term and choices["normalization"]["method"] == "reference_channel":
        spec = spec | {"random": [*spec.get("random", ()), intercept_of("plex")], "batches": ["plex"]}
    return spec | {"conditions": groups}


def is_adaptive(choice: Choice) -> bool:
    return bool(methods("statistics")[choice["method"]].get("adapts"))


def _steps(first: dict[str, Step], choices: Choices, settings: Settings, context: Context) -> dict[str, Step]:
    normalized = first["normalized"]
    imputation = choices["imputation"].copy()
    draws = imputation.pop("draws", 1)
    tested = imputed = normalized.then_method("imputation", imputation, context)
    if "rollup" in choices:
        tested = tested.then_method("rollup", choices["rollup"], context)
    test = {
        "model": context["model"],
        **with_needs("statistics", choices["statistics"], context | {"levelled": is_levelled(choices)}),
    }
    if draws == 1:
        looks_back = "rollup" in choices and methods("statistics")[choices["statistics"]["method"]].get(
            "reads_features"
        )
        fit = tested.then("fit", test, **({"features": imputed} if looks_back else {}))
    else:  # the draws are made inside the job, so it starts before the imputation
        repeated: Imputations = {
            "draws": draws,
            "imputation": with_needs("imputation", imputation, context),
            "rollup": with_needs("rollup", choices["rollup"], context) if "rollup" in choices else None,
            "keep_draws": settings["decision"] == "vote",
        }
        fit = normalized.then("fit", {**test, "repeated": repeated})
    return first | {"imputed": imputed, "tested": tested, "fit": fit}


def _unevenly_bridged(settings: Settings, spec: ModelSpec, model: Model, samples: pd.DataFrame) -> list[str]:
    """The contrasts that the error of the plexes' references reaches, unless the model allows for it."""
    bridged = any(each["method"] == "reference_channel" for each in settings["normalization"])
    if not bridged or "plex" not in samples or ["plex"] in tying_columns(spec):
        return []
    return contrasts_across_plexes(model, samples)


def _bridge_messages(settings: Settings, uneven: list[str], *, plex_term: bool) -> Iterator[Message]:
    cause = (
        f"The sides of {quoted(uneven)} are spread unevenly over the plexes, and a plex's samples share the error of "
        "its reference."
    )
    for choice in settings["statistics"] if uneven else ():
        if not plex_term:
            yield Message("warning", f"{cause} So the p-values are too small, with too few plexes to mend that.")
        elif is_adaptive(choice):
            yield Message("info", f"{cause} The default test allows for that with the random term (1 | plex).")
        else:
            yield Message("warning", f"{cause} So the p-values are too small. Add `+ (1 | plex)` to `design`.")


def _check_imputation(choice: Choice, spec: ModelSpec, *, votes: bool) -> Iterator[Message]:
    draws = choice.get("draws", 1)
    if votes and draws == 1:
        yield Message("info", f"With `{choice['method']}` there is one table and no vote, so the test itself decides.")
    if votes and draws > 1 and 0.5**draws > VOTE_LEVEL:
        raise InputError(f"no row can win a vote of {draws} imputations. Use at least 5, or `decision: pooled`.")
    if choice["method"] != "normal":
        return
    if any(set(contrast["parts"]) & set(spec["numeric"]) for contrast in spec["contrasts"].values()):
        yield Message("warning", "`normal` imputation draws around a mean, which flattens slopes. Use `none`.")
    yield Message(
        "warning",
        "`normal` imputation gives rows with gaps p-values that are too small, also when pooled. "
        "For error rates that hold, use `imputation: none`.",
    )


def _check_statistics(choice: Choice, spec: ModelSpec, model: Model, samples: pd.DataFrame) -> Iterator[Message]:
    method = choice["method"]
    yield from check_linear_options(choice, model, samples)
    if not methods("statistics")[method].get("two_groups"):
        return
    for (name, contrast), built in zip(spec["contrasts"].items(), model.contrasts, strict=True):
        if not is_two_groups(contrast):
            raise InputError(f'`{method}` compares two groups, and "{name}" does not. Choose `moderated_t`.')
        if (min if method == "welch_t" else max)(built.numerator.sum(), built.denominator.sum()) < 2:
            raise InputError(f'"{name}" has a group with no replicates, which `{method}` needs. Choose `moderated_t`.')
        used = {*contrast["parts"], *contrast["within"]}
        if ignored := [column for column in modelled_columns(spec) if column not in used]:
            yield Message(
                "warning",
                f'`{method}` ignores {quoted(ignored)} in "{name}" and treats all samples of a group as independent '
                "replicates. `moderated_t` uses the whole design.",
            )


def differential_jobs(analysis: Analysis, seed: int) -> Iterator[Job]:
    jobs = contrast_jobs(analysis)
    yield from jobs
    if "comparison" in analysis.tables:
        yield comparison_job(analysis, seed, [job["differential"] for job in jobs[1 : 1 + len(analysis.variants)]])
