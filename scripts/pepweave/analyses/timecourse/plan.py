"""The steps of a time course."""

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd

from pepweave.analyses.timecourse.significance import (
    MIXED_METHODS,
    TIME,
    CurveDesign,
    CurveTest,
    check_method,
    hypotheses,
)
from pepweave.analyses.timecourse.structure import CurveTerms, Study
from pepweave.analyses.timecourse.terms import (
    adjusted_columns,
    check_terms,
    covariate_warnings,
    nested_in_groups,
    resolve_terms,
    with_preparations,
)
from pepweave.errors import InputError, quoted
from pepweave.matrix import Message
from pepweave.models.design.resolve import blamed_on
from pepweave.models.design.series import UNITS, Series, parse_times
from pepweave.models.design.sheet_names import check_filled, check_level, find_column, levels_of
from pepweave.plan.analysis import Analysis, Choices, Variant, combinations
from pepweave.plan.config.source import Source
from pepweave.plan.drift import plan_drift
from pepweave.plan.jobs import InParts, Inputs, Job, table_job
from pepweave.plan.proteome import Pair, site_inputs
from pepweave.plan.samples import Selection, check_independent
from pepweave.plan.steps import Context, Step, context_of, with_needs
from pepweave.typedefs import SampleTimes, Settings

FEWEST_TIMES = 3
TIME_TABLES = (
    *("timecourse", "timecourse_features", "time_changes", "patterns", "shapes"),
    *("members", "discordant", "filtered", "messages"),
)
ILLUSTRATION_TABLES = ("observation_counts", "examples")
REGRESSION_TABLES = ("slopes", "convergence", "reference_correlations")


def plan_timecourse(
    name: str, settings: Settings, *, read: Step, selection: Selection, seed: int, source: Source
) -> Analysis:
    path, samples = ("analyses", name), selection.samples
    with blamed_on(source, *path, "time"):
        time = find_column(samples, settings["time"])
        times, unit = parse_times(samples.set_index("sample")[time], samples.get("time_unit"))
    with blamed_on(source, *path, "group"):
        group = _column(samples, settings["group"])
        groups = samples[group] if group else pd.Series("", samples.index)
    with blamed_on(source, *path, "numeric"):
        numeric = [find_column(samples, each) for each in settings["numeric"]]
    with blamed_on(source, *path, "design"):
        stated = resolve_terms(settings["design"], numeric, samples, time=time, group=group)
    with blamed_on(source, *path, "replicate"):
        replicate = _column(samples, settings["replicate"] or ("replicate" if "replicate" in samples else None))
        counted = (groups.groupby([groups, times]).cumcount() + 1).astype("str")
        replicates = samples[replicate] if replicate else counted
        recur = pd.Series(times).groupby([groups, replicates]).nunique().median() > 1
        if settings["sampling"] == "repeated" and not (replicate and recur):
            raise InputError("repeated sampling needs `replicate`: a column whose names recur at several times.")
        repeated = bool(replicate and recur) and settings["sampling"] != "independent"
        replicates = replicates if recur else counted  # patterns are found in series that span the times
    if repeated and replicate and group:
        stated = nested_in_groups(stated, samples, replicate=replicate, group=group)
    design, taken_up = with_preparations(stated, samples, times, group=group)
    with blamed_on(source, *path, "replicate"):
        check_independent(samples, replicate or next((term["group"][0] for term in design["random"]), None))
    with blamed_on(source, *path, "comparisons"):
        settings["comparisons"] = _comparisons(settings["comparisons"], samples, group)
    series: SampleTimes = {
        each: [float(t), r, g] for each, t, r, g in zip(samples["sample"], times, replicates, groups, strict=True)
    }
    test: CurveDesign = {
        "series": series,
        "repeated": repeated,
        "dimension": settings["dimension"],
        "comparisons": settings["comparisons"],
    }
    with blamed_on(source, *path):
        _check_testable(Series.of(list(series), series), test)
    with blamed_on(source, *path, "design"):
        for choice in settings["statistics"]:
            check_method(choice["method"], stated)
        if adjusted_columns(checked := design if _mixed(settings) else stated):
            check_terms(checked, samples, test)

    told = f"The times are {', '.join(f'{each:g}' for each in np.unique(times))} {unit}".strip()
    sampling = f'each "{replicate}" has a level of its own' if repeated else "all samples count as independent"
    sampling = "the design's random terms tie the samples" if checked["random"] and not repeated else sampling
    conditions = [*filter(None, [group]), time]
    columns = [column for column in adjusted_columns(checked) if column not in conditions]
    messages = [Message("info", f"{told}, and {sampling}.")]
    messages += selection.messages(settings, [*columns, *["plex"] * (repeated and _within(samples, replicate, "plex"))])
    messages += [*taken_up * _mixed(settings), *covariate_warnings(stated, samples)]
    messages += _warnings(settings, unused_preparations=design != stated)
    terms = [[*filter(None, [group, replicate])]] if repeated else []
    context = context_of(conditions, seed, [*terms, *stated["terms"]]) | {"series": series}
    context["covariates"]["numeric"] = context["design"]["numeric"] = stated["numeric"]
    context["comparing"] = {"groups": conditions, "of_conditions": False, "series": series}
    study: Study = {"design": design, "own_slopes": settings["own_slopes"], "cells": conditions}
    stages = ["filter", "normalization", "imputation", "statistics"]
    stages += ["rollup"] if settings["level"] == "protein" else []
    with blamed_on(source, *path, "drift"):
        ties = [term["group"] for term in design["random"]]
        drift = plan_drift(
            settings["drift"], selection, context["design"], cells=conditions, compared=conditions, ties=ties
        )
    messages += drift.messages
    with blamed_on(source, *path):
        variants = [
            _variant(
                label,
                drift.after(selection.first_steps(read, choices, context)),
                choices,
                settings,
                context,
                _allowing_for(test, choices, stated, study),
                study,
            )
            for label, choices in combinations(settings, stages)
        ]
    regressed = settings["normalization"][0]["method"] == "regression"
    tables = [*TIME_TABLES, *ILLUSTRATION_TABLES, *(REGRESSION_TABLES if regressed else ())]
    adjusted = list(dict.fromkeys([*[settings["replicate"] or "replicate"] * repeated, *columns]))
    return Analysis(
        name,
        settings,
        variants,
        conditions,
        tables,
        messages,
        {"time_unit": unit},
        adjusted=adjusted,
        numeric=stated["numeric"],
        series=series,
        left_to_drift=drift.unchecked,
    )


def _mixed(settings: Settings) -> bool:
    return any(choice["method"] in MIXED_METHODS for choice in settings["statistics"])


def _allowing_for(test: CurveDesign, choices: Choices, stated: CurveTerms, study: Study) -> CurveDesign:
    """A test that cannot use random terms gets only what the config states."""
    mixed = choices["statistics"]["method"] in MIXED_METHODS
    design, test = study["design"] if mixed else stated, test | {"own_slopes": mixed and study["own_slopes"]}
    return test | {"design": design} if adjusted_columns(design) else test


def _variant(
    label: str,
    first: dict[str, Step],
    choices: Choices,
    settings: Settings,
    context: Context,
    design: CurveDesign,
    study: Study,
) -> Variant:
    imputed = first["normalized"].then_imputed(choices["imputation"], context)
    tested = imputed if settings["test_imputed"] else first["normalized"]
    test: CurveTest = {**design, **with_needs("time_statistics", choices["statistics"], context)}
    steps = first | {"imputed": imputed, "feature_fit": tested.then("fit_curves", test)}
    if "rollup" in choices:
        tested = tested.then_method("rollup", choices["rollup"], context)
    from_patterns = "rollup" in choices and settings["protein_test"] == "patterns"
    steps |= {"tested": tested, "fit": steps["feature_fit"] if from_patterns else tested.then("fit_curves", test)}
    final = {key: settings[key] for key in ("level", "protein_test", "correction", "alpha", "patterns")}
    return Variant(label, choices, steps, final | {"test": test, "study": study})


def adjust_variant(pair: Pair) -> Variant:
    test, own = cast(CurveTest, pair.sites.final["test"]), pair.proteome.variants[0].final
    units = [each.facts["time_unit"] for each in (pair.proteome, pair.analysis)]
    factor = UNITS[units[0]][0] / UNITS[units[1]][0] if set(units) <= set(UNITS) else 1
    known = {round(float(time), 6): time for time, _, _ in test["series"].values()}
    series = {
        name: [known.get(round(time * factor, 6), time * factor), replicate, group]
        for name, (time, replicate, group) in own["test"]["series"].items()
    }
    cells = [{(time, group) for time, _, group in each.values()} for each in (test["series"], series)]
    if lacking := sorted(cells[0] - cells[1]):
        named = quoted(f"{group} {time:g} {units[1]}".strip() for time, group in lacking)
        raise InputError(f"the proteome was not measured at {named}. Leave those times out with `subset`.")
    shared = pair.shared if _can_pair(test, pair.samples, pair.shared) else []
    if not shared and test["method"] not in MIXED_METHODS:
        raise InputError(f"`{test['method']}` needs the same samples in both tables. Set `statistics: moderated_f`.")
    protein_test = own["test"] | {"series": series}
    variant = pair.adjusted("adjust_curves", {"test": test, "protein_test": protein_test, "shared": shared})
    about = {"test": protein_test, "study": own["study"], "paired": len(shared) == len(pair.samples)}
    steps = {**variant.steps, "feature_fit": variant.steps["fit"]}
    return replace(variant, steps=steps, final={**variant.final, "of_proteome": about})


def _can_pair(test: CurveTest, samples: pd.DataFrame, shared: list[str]) -> bool:
    """Whether the shared samples alone can test the same curves."""
    series = test["series"]
    if {tuple(series[name][::2]) for name in shared} != {tuple(each[::2]) for each in series.values()}:
        return False
    own = test | {"series": {name: series[name] for name in shared}}
    try:
        _check_testable(Series.of(shared, series), own)
        if "design" in test:
            check_terms(test["design"], samples[samples["sample"].isin(shared)].reset_index(drop=True), own)
    except InputError:
        return False
    return True


def _column(samples: pd.DataFrame, name: str | None) -> str | None:
    if name is None:
        return None
    check_filled(samples, column := find_column(samples, name))
    return column


def _within(samples: pd.DataFrame, inner: str | None, outer: str) -> bool:
    return outer in samples and bool((samples.groupby(inner)[outer].nunique() == 1).all())


def _comparisons(given: dict[str, list[str]], samples: pd.DataFrame, group: str | None) -> dict[str, list[str]]:
    if group is None:
        if given:
            raise InputError("comparisons are between groups. Name their column in `group`.")
        return {}
    if TIME in given:
        raise InputError(f'the name "{TIME}" is taken by the test of change over time. Choose another.')
    for name, groups in given.items():
        for level in groups:
            check_level(samples, group, level)
        if len(set(groups)) < 2:
            raise InputError(f'"{name}" compares a group with itself. Name two or more groups.')
    first, *others = levels_of(samples, group)
    return given or {f"{level}_vs_{first}": [level, first] for level in others}


def _check_testable(course: Series, test: CurveDesign) -> None:
    for group, name in enumerate(course.group_names):
        times = np.unique(course.times[course.groups == group])
        if len(times) < FEWEST_TIMES:
            raise InputError(
                f"a curve needs at least {FEWEST_TIMES} different times, and {quoted([name]) if name else 'the sheet'} "
                f"has {len(times)}. Compare so few times with `type: differential`."
            )
        if (test["dimension"] or 1) >= len(times):
            raise InputError(f"{len(times)} times allow a `dimension` of at most {len(times) - 1}. Lower it.")
    for each in hypotheses(course, test["dimension"] or 1, repeated=test["repeated"], comparisons=test["comparisons"]):
        if np.linalg.matrix_rank(each.full) >= len(each.samples):
            raise InputError("the curves pass through every sample, and nothing measures the noise. Lower `dimension`.")


def _warnings(settings: Settings, *, unused_preparations: bool) -> list[Message]:
    texts = []
    if unused_preparations and any(choice["method"] not in MIXED_METHODS for choice in settings["statistics"]):
        texts.append(
            '`edge` counts the injections of one "preparation" as replicates, so its p-values are too small. '
            "Set `statistics: moderated_f`."
        )
    if settings["test_imputed"] and any(choice["method"] != "none" for choice in settings["imputation"]):
        texts.append("Testing imputed values gives p-values that are too small. Set `test_imputed: false`.")
    if settings["level"] == "protein" and settings["protein_test"] == "patterns":
        texts.append(
            "A protein's pattern is made of peptides that were chosen for changing, so its p-value is no error rate. "
            "Set `protein_test: all_peptides`."
        )
    return [Message("warning", text) for text in texts]


def timecourse_jobs(analysis: Analysis, seed: int) -> Iterator[Job]:
    roles, steps = ("feature_fit", "fit", "imputed", "tested", "proteome"), analysis.steps
    jobs = [
        table_job(
            "patterns",
            folder,
            TIME_TABLES,
            {**{role: each.steps[role] for role in roles if role in each.steps}, **site_inputs(analysis, each)},
            {**each.final, **analysis.told},
        )
        for folder, each in analysis.outcomes().items()
    ]
    yield from jobs
    inputs: Inputs = {
        **{role: InParts(steps[role]) for role in ("read", "filtered", "normalized")},
        **{name: jobs[0][name] for name in ("timecourse", "members", "patterns")},
        "imputed": steps["imputed"],
    }
    settings = {"series": analysis.series, "level": analysis.settings["level"]}
    yield table_job("illustrate_series", analysis.folder, ILLUSTRATION_TABLES, inputs, settings)
    if set(REGRESSION_TABLES) <= set(analysis.tables):
        yield table_job("workings", analysis.folder, REGRESSION_TABLES, {"normalized": InParts(steps["normalized"])})
