"""The steps of a ratio analysis."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, Unpack, cast

import numpy as np
import pandas as pd

from pepweave.analyses.ratio.columns import ABOVE, BELOW, RUN, conditions_of, ratio_columns
from pepweave.analyses.ratio.design import RatioCovariates, RatioModel, RatioSpec, build_ratio_model
from pepweave.analyses.ratio.mixing import expected_ratios
from pepweave.errors import InputError, quoted, suggest
from pepweave.io.readers.export import LABELS
from pepweave.matrix import COMPARISON, Message
from pepweave.models.design.checks import check_random, check_replicated, design_warnings, is_estimable
from pepweave.models.design.contrasts import ContrastSpec, GivenContrast, Weights, resolve_contrast
from pepweave.models.design.formula import columns_of
from pepweave.models.design.model import ModelSpec
from pepweave.models.design.random_terms import RandomTerm, intercept_of, random_columns, spelled, split_formula
from pepweave.models.design.resolve import baseline_notes, blamed_on, default_contrasts
from pepweave.models.design.sheet_names import check_filled, check_level, find_column
from pepweave.plan.analysis import Analysis, Variant, combinations
from pepweave.plan.config.source import Source
from pepweave.plan.contrasts import TRUTH_TABLES, check_alternative, check_linear_options, contrast_jobs, design_of
from pepweave.plan.jobs import Inputs, Job, table_job
from pepweave.plan.samples import Selection, before_normalization, check_independent
from pepweave.plan.steps import Step
from pepweave.typedefs import Arguments, Settings

RATIO_TABLES = (
    *("runs", "ratios", "single_label", "detection", "ma_plots"),
    *("run_agreement", "fold_changes", "tests", "q_curve", "moderation"),
)


def plan_ratio(
    name: str, settings: Settings, *, read: Step, selection: Selection, seed: int, source: Source
) -> Analysis:
    path = ("analyses", name)
    with blamed_on(source, *path):
        columns = ratio_columns(selection.samples)
    conditions = pd.DataFrame({"condition": conditions_of(columns), "sample": ""})
    messages = []
    if not settings["contrasts"]:
        with blamed_on(source, *path):
            settings["contrasts"] = default_contrasts(conditions)
        text = "No contrasts were given, so each condition is compared with the first run's lightest label: "
        messages.append(Message("info", f"{text}{quoted(settings['contrasts'])}."))
        messages += baseline_notes(conditions)
    spec: RatioSpec = {"contrasts": {}, "label_effect": settings["label_effect"]}
    for contrast, given in settings["contrasts"].items():
        with blamed_on(source, *path, "contrasts", contrast):
            spec["contrasts"][contrast] = _weights(given, conditions)
    with blamed_on(source, *path, "design"):
        spec |= _covariates(settings, columns)
        check_independent(selection.samples, spec["block"] or next(iter(random_columns(spec.get("random", ()))), None))
        if _block_is_a_term(spec, columns, published=bool(settings["preset"])):
            spec, text = _with_block_as_term(spec)
            messages.append(Message("info", text))
        elif spec.get("random"):
            spec["block"] = None  # it ties nothing, and its variance could not be told from the noise
        messages += _check_design(
            spec, columns, tests=any(each["method"] != "fold_change" for each in settings["statistics"])
        )
        messages += [Message("warning", text) for text in _likely_slips(spec, columns, conditions)]
    with blamed_on(source, *path, "statistics"):
        for choice in settings["statistics"]:
            messages += check_linear_options(choice, build_ratio_model(columns, **spec).model, columns)
            if choice["method"] == "student_t" and any(map(spec.get, ("block", "random", "terms", "label_effect"))):
                text = (
                    "`student_t` ignores covariates and `label_effect`, and takes every run as independent, so its "
                    "p-values are too small where there are technical replicates."
                )
                messages.append(Message("warning", text))
    with blamed_on(source, *path, "mixing"):
        settings["mixing"] = settings["mixing"] and find_column(columns, settings["mixing"])
        expected_ratios(columns, settings["mixing"])
    with blamed_on(source, *path, "alternative"):
        messages += check_alternative(settings["alternative"], build_ratio_model(columns, **spec).model)
    with blamed_on(source, *path, "compare_runs"):
        for group in settings["compare_runs"].values():
            for run in group:
                check_level(selection.samples, "sample", run)

    stages = ["filter", *(["rollup"] if settings["level"] == "protein" else []), "normalization", "statistics"]
    without = selection.everything["sample"][~selection.chosen].tolist()
    variants = []
    with blamed_on(source, *path):
        for label, choices in combinations(settings, stages):
            if choices["filter"].get("max_qc_cv"):
                raise InputError("the filter `max_qc_cv` judges intensities, and not ratios. Remove it.")
            filters = before_normalization(choices["filter"])
            filtered = read.then("ratios", {"without": without, "groups": [COMPARISON], **filters})
            proteins = filtered.then_method("rollup", choices["rollup"], {}) if "rollup" in choices else filtered
            tested = proteins.then_method("ratio_normalization", choices["normalization"], {})
            fit = tested.then("fit_ratios", {"model": spec, **choices["statistics"]})
            if settings["single_label"]:
                lone = {"single_label": {"filters": filtered.settings, "level": settings["level"]}}
                fit = tested.then("fit_ratios", {**fit.settings, **lone}, read=read, proteins=proteins)
            steps = {"read": read, "filtered": filtered, "proteins": proteins, "normalized": tested, "tested": tested}
            variants.append(Variant(label, choices, steps | {"fit": fit}))
    tables = ["differential", "filtered", "messages", *RATIO_TABLES, *(TRUTH_TABLES if settings["truth"] else [])]
    told, model = list(dict.fromkeys(messages)), _as_model(spec)
    return Analysis(name, settings, variants, [COMPARISON], tables, told, **design_of(model), model=model)


def diagnostic_settings(analysis: Analysis) -> Arguments:
    choices = analysis.variants[0].choices
    return {
        "filters": analysis.steps["filtered"].settings,
        "model": analysis.steps["fit"].settings["model"],
        "statistics": choices["statistics"],
        "span": choices["normalization"].get("span", 0.3),
        **{key: analysis.settings[key] for key in ("alpha", "alternative", "compare_runs", "mixing")},
    }


def _weights(given: GivenContrast, conditions: pd.DataFrame) -> Weights | None:
    if {"interaction", "within"} & set(given) or given.get("factor", "condition") != "condition":
        raise InputError("a ratio's contrast compares what the labels carried. Give two conditions, or `weights`.")
    sides: tuple[Literal["numerator", "denominator"], ...] = ("numerator", "denominator")
    for level in [*given.get("weights", ()), *(given[key] for key in sides if key in given)]:
        if level not in set(conditions["condition"]):
            raise InputError(f'no label carried "{level}". {suggest(level, conditions["condition"])}')
    return resolve_contrast(given, conditions, ())["parts"]["condition"]


def _covariates(settings: Settings, columns: pd.DataFrame) -> RatioCovariates:
    """Resolve the covariates, the random terms and the block.

    In the formula, `condition` stands for the labels, which are always in the design.
    """
    terms, random = split_formula(settings["design"] or "1", columns.assign(condition="any"))
    if barred := set(random_columns(random)) & {"condition", *LABELS}:
        raise InputError(
            f"a ratio's random term gives each condition a deviation of its own already. Take {quoted(barred)} out of "
            "it, as in `(1 | replicate)`."
        )
    terms = [term for term in terms if term != ["condition"]]
    if barred := set(columns_of(terms)) & {"condition", *LABELS}:
        raise InputError(f"the labels are in the design already. Take the terms with {quoted(barred)} out of it.")
    numeric = [find_column(columns, name) for name in settings["numeric"]]
    if stray := set(numeric) - {*columns_of(terms), *random_columns(random)}:
        raise InputError(f"{quoted(stray)} is listed under `numeric` but is not in the design. Add it to `design`.")
    block = settings["block"] and find_column(columns, settings["block"])
    for column in filter(None, [*columns_of(terms), block]):
        check_filled(columns, column)
    factors = [column for column in columns_of(terms) if column not in numeric]
    baseline = {column: columns[column].mode().min() for column in factors}
    for name, level in settings["baseline"].items():
        if (column := find_column(columns, name)) not in factors:
            raise InputError(f'"{name}" has a `baseline` but is no factor of the design. Add it to `design`.')
        check_level(columns, column, level)
        baseline[column] = level
    found: RatioCovariates = {"terms": terms, "numeric": numeric, "baseline": baseline, "block": block or None}
    if random:
        found["random"] = random
    return found


def _block_is_a_term(spec: RatioSpec, columns: pd.DataFrame, *, published: bool) -> bool:
    """One correlation cannot tie unlike comparisons, and cannot be fitted beside a random term."""
    if not (block := spec["block"]):
        return False
    if not spec.get("random") and (published or not _mixes_comparisons(columns, block)):
        return False
    cultures = build_ratio_model(columns, contrasts={}, random=[intercept_of(block)])
    return _ties_ratios(_used_terms(cultures)[0])


def _with_block_as_term(spec: RatioSpec) -> tuple[RatioSpec, str]:
    """The new spec, and a message that says so."""
    block, random = str(spec["block"]), spec.get("random", [])
    term = intercept_of(block)
    cause = "The design has random terms" if random else f'Runs of one "{block}" compare different conditions'
    text = (
        f'{cause}, so `block` is fitted as the random term {spelled(term)}: each condition in each "{block}" is one '
        "culture, with a deviation of its own in every run that uses it."
    )
    return spec | {"block": None, "random": random if term in random else [*random, term]}, text


def _used_terms(built: RatioModel) -> list[RandomTerm]:
    return [replace(term, columns=term.columns[:, built.used]) for term in built.model.random]


def _ties_ratios(term: RandomTerm) -> bool:
    """Whether any two independent ratios share a deviation."""
    shared = np.einsum("esl,etl->st", term.columns, term.columns)
    return bool((np.abs(np.triu(shared, 1)) > 1e-9).any())


def _as_model(spec: RatioSpec) -> ModelSpec:
    """The spec with its contrasts in the form that those of any design have, for the shared checks and wording."""
    contrasts: dict[str, ContrastSpec] = {
        name: {"parts": {"condition": weights}, "within": {}} for name, weights in spec["contrasts"].items()
    }
    return cast(ModelSpec, {**spec, "contrasts": contrasts})  # the methods text reads the ratio's own keys too


def _likely_slips(spec: RatioSpec, columns: pd.DataFrame, conditions: pd.DataFrame) -> Iterator[str]:
    """The warnings of any design, about the covariates and about what the labels carried."""
    model = _as_model(spec)
    yield from design_warnings(model | {"contrasts": {}, "block": None}, columns)
    yield from design_warnings(model | {"terms": [["condition"]], "numeric": [], "block": None}, conditions)
    if (alike := columns[ABOVE] == columns[BELOW]).any():
        taken = (
            "one culture. If they are two, the noise is misjudged"
            if spec.get("random")
            else "independent replicates. If they are one culture, the p-values are too small"
        )
        yield (
            f"Two labels carry the same condition in {quoted(columns[RUN][alike].unique())}, and count as {taken}: "
            "leave such a run or label out."
        )
    if (block := spec["block"]) and _block_is_a_term(spec, columns, published=False):
        yield (
            f'Runs of one "{block}" compare different conditions, and the preset\'s `block` does not tie these. If '
            "they use the same cultures, as in a loop, the p-values are too small. "
            f"Add `{spelled(intercept_of(block))}` to `design`."
        )


def _mixes_comparisons(columns: pd.DataFrame, block: str) -> bool:
    """Whether a block's runs differ in the conditions that they carry."""
    carried = columns.groupby([block, RUN])[[ABOVE, BELOW]].apply(lambda run: frozenset(run.to_numpy().ravel()))
    return bool((carried.groupby(level=0).nunique() > 1).any())


def _check_design(spec: RatioSpec, columns: pd.DataFrame, *, tests: bool) -> Iterator[Message]:
    def lost(**changes: Unpack[RatioCovariates]) -> list[str]:
        model = build_ratio_model(columns, **(spec | changes)).model
        return [each.name for each in model.contrasts if not is_estimable(model.design, each.matrix)]

    if names := lost(terms=[], numeric=[], label_effect=False):
        raise InputError(
            f"the labels cannot estimate {quoted(names)}: no run, and no chain of runs through a common reference, "
            "links its conditions. Check the sheet's label columns."
        )
    unswapped = lost(terms=[], numeric=[], label_effect=True)
    swapped = not unswapped
    if spec["label_effect"] and not swapped:
        raise InputError("`label_effect` needs a label swap or a common reference, to tell it from the conditions.")
    if lost() or (swapped and lost(label_effect=True)):
        raise InputError(
            f"{quoted(columns_of(spec['terms']))} in the design goes with the label direction or the conditions, so "
            "their effects cannot be told apart. Take it out; for a bias of the labels, set `label_effect: true`."
        )
    if tests:
        built = build_ratio_model(columns, **spec)
        used, terms = built.used, _used_terms(built)
        block = None if built.model.block is None else pd.factorize(built.model.block[used])[0]
        check_replicated(built.model.design[used], block, spec["block"])
        check_random(built.model.design[used], terms)
        if idle := [term.name for term in terms if not _ties_ratios(term)]:
            raise InputError(f"no two runs share a culture of {idle[0]}, so the term ties nothing. Remove it.")
    for column, level in spec["baseline"].items():
        yield Message("info", f'The design has no intercept, so "{column}" is taken to shift no ratio at "{level}".')
        if unswapped:
            text = f'With no label swap, {quoted(unswapped)} is the change where "{column}" is "{level}", and not'
            yield Message("warning", f"{text} the mean over its levels. For that mean, take it out of `design`.")
    for column in (name for name in spec["numeric"] if name in columns_of(spec["terms"])):
        yield Message("info", f'The design has no intercept, so "{column}" is taken to shift no ratio at its mean.')


def ratio_jobs(analysis: Analysis, seed: int) -> Iterator[Job]:
    jobs = contrast_jobs(analysis)
    yield from jobs
    steps = {role: analysis.steps[role] for role in ("read", "filtered", "proteins", "normalized")}
    inputs: Inputs = {**steps, "differential": jobs[0]["differential"]}
    yield table_job("diagnose_ratios", analysis.folder, RATIO_TABLES, inputs, diagnostic_settings(analysis))
