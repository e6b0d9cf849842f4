"""The steps of a metaprotein analysis, or of applying a saved model."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from pepweave.analyses.metaprotein.assay_sheet import assay_log2
from pepweave.analyses.metaprotein.block_sheets import RUN_BLOCK, join_sheets
from pepweave.analyses.metaprotein.outcome import Outcome, kind_of
from pepweave.analyses.metaprotein.outcome_checks import check_keys, check_outcome
from pepweave.analyses.metaprotein.run_order import plan_cohort_drift, plan_own_drift
from pepweave.errors import InputError, quoted
from pepweave.matrix import Message
from pepweave.models.design.resolve import blamed_on
from pepweave.models.design.sheet_names import check_filled, find_column, numbers_of
from pepweave.plan.analysis import Analysis, Variant, combinations
from pepweave.plan.config.source import Source
from pepweave.plan.jobs import Inputs, Job, UserFile, table_job
from pepweave.plan.samples import Selection, check_independent
from pepweave.plan.steps import Step, context_of
from pepweave.typedefs import Settings

FEWEST_SAMPLES, ENOUGH_SAMPLES = 6, 30
_FILTER_KEYS = ("min_share", "above_quantile", "unidentified")
_FIT_KEYS = (
    *("priors", "dense_factors", "free_factors", "features_per_factor"),
    *("known", "numeric", "gaps", "overlap", "chains", "sweeps", "draws"),
)
_CHECK_KEYS = ("heat_maps", "assays", "relabelling", "covariates")
APPLIED_TABLES = ("predictions", "scores", "roc", "performance", "alignment", "filtered", "messages")
METAPROTEIN_TABLES = (
    *("memberships", "metaproteins", "dominant", "motifs", "dense", "rollups", "example_features"),
    *("assay_peptides", "assay_values", "assay_agreement", "relabelling", *APPLIED_TABLES),
)


def plan_metaprotein(
    name: str,
    settings: Settings,
    *,
    read: Step,
    selection: Selection,
    seed: int,
    source: Source,
    cohorts: Mapping[str, tuple[Step, pd.DataFrame]] | None = None,
) -> Analysis:
    """Check a metaprotein analysis's settings against its sheet, and lay out its steps.

    `cohorts` has the read step and the sheet of each entry of `train_with` and `validation`.
    """
    path, cohorts = ("analyses", name), dict(cohorts or {})
    if settings["outcome"]:
        with blamed_on(source, *path, "outcome"):
            check_keys(settings["outcome"])
    elif settings["covariates"] and not settings["model"]:
        raise source.error((*path, "covariates"), "these adjust the association with an `outcome`. Name one.")
    with blamed_on(source, *path, "train_with"):
        _check_blocks(settings)
        blocks = {block: cohorts.pop(block) for block in settings["train_with"]}
        if blocks:
            read, selection = _joined(settings, read, selection.everything, blocks)
    samples = selection.samples
    context = context_of([], seed)
    messages = []
    if not settings["model"]:
        with blamed_on(source, *path):
            messages += _check_sheet(settings, selection)
        if settings["outcome"]:
            with blamed_on(source, *path, "outcome"):
                messages += check_outcome(settings, samples)
        with blamed_on(source, *path, "assays"):
            for assay in settings["assays"]:
                assay["column"] = find_column(samples, assay["column"])
                assay_log2(samples, assay)
            if len({(each["column"], each["measures"]) for each in settings["assays"]}) < len(settings["assays"]):
                raise InputError("an assay is listed twice. Remove one.")
    elif asked := [key for key in _CHECK_KEYS if settings[key]]:
        raise source.error(
            (*path, asked[0]), f"this needs a fit, and a saved `model` is not fitted. Remove `{asked[0]}`."
        )
    column = settings["outcome"]["column"] if settings["outcome"] and kind_of(settings["outcome"]) == "classes" else ""
    context["comparing"] = {"groups": [column] if column else [], "of_conditions": False}
    with blamed_on(source, *path, "validation"):
        later = {
            cohort: (step, Selection.of(sheet, settings | {"subset": {}})) for cohort, (step, sheet) in cohorts.items()
        }
        messages += _check_cohorts(settings, samples, cohorts)
    with blamed_on(source, *path, "drift"):
        drift = plan_own_drift(settings, selection, list(context["comparing"]["groups"]))
        drifts = {cohort: plan_cohort_drift(cohort, settings["drift"], each) for cohort, (_, each) in later.items()}
    messages += [message for each in (drift, *drifts.values()) for message in each.messages]
    variants = []
    with blamed_on(source, *path):
        for label, choices in combinations(settings, ["filter", "normalization"]):
            first = drift.after(selection.first_steps(read, choices, context))
            steps = first | ({"tested": first["normalized"]} if settings["model"] else _fitting(first, settings, seed))
            others = {
                cohort: drifts[cohort].after(each.first_steps(step, choices, context))
                for cohort, (step, each) in later.items()
            }
            others |= {block: first | {"apart": step} for block, (step, _) in blocks.items()}
            final = {key: settings[key] for key in ("dataset", "outcome", "block", "gaps", "alignment")}
            variants.append(Variant(label, choices, steps, final | {"normalization": choices["normalization"]}, others))
    tables = APPLIED_TABLES if settings["model"] else METAPROTEIN_TABLES
    if settings["gene_sets"] and not settings["model"] and not settings["outcome"]:
        raise source.error((*path, "gene_sets"), "metaproteins are hits only for an `outcome`. Name one.")
    analysis = Analysis(name, settings, variants, [column] if column in samples else [], list(tables), messages)
    adjusted = [*filter(None, dict.fromkeys([*settings["known"], *settings["covariates"], settings["block"]]))]
    if not settings["model"] and kind_of(outcome := settings["outcome"]) == "numeric":
        analysis = replace(analysis, facts={"units": f"log2_fc is the log2 change per unit of {outcome['column']}."})
    analysis = replace(analysis, left_to_drift=drift.unchecked)
    return analysis if settings["model"] else replace(analysis, adjusted=adjusted, numeric=settings["numeric"])


def _check_blocks(settings: Settings) -> None:
    if settings["train_with"] and settings["model"]:
        raise InputError("a saved `model` is not trained again. List these datasets under `validation`.")
    used = pd.Series([*dict.fromkeys([settings["dataset"], *settings["validation"]]), *settings["train_with"]])
    if twice := list(used[used.duplicated()]):
        raise InputError(f"{quoted(twice)} is already used, as `dataset`, for `validation` or here. Name it once.")


def _joined(
    settings: Settings, read: Step, sheet: pd.DataFrame, blocks: Mapping[str, tuple[Step, pd.DataFrame]]
) -> tuple[Step, Selection]:
    """The step that gives all blocks of runs as one table, and its samples. The block becomes a known column."""
    if any(RUN_BLOCK in each for each in (sheet, *(other for _, other in blocks.values()))):
        raise InputError(f'a sheet has a column "{RUN_BLOCK}", which is needed for the datasets\' names. Rename it.')
    for block, (step, other) in blocks.items():
        if both := sorted(set(other["sample"]) & set(sheet["sample"])):
            raise InputError(
                f'"{block}" and an earlier block both have {quoted(both)}. Name them apart, and if they are the same '
                "patients, tie them with `block`."
            )
        for column in Outcome(**settings["outcome"]).columns if settings["outcome"] else ():
            if find_column(sheet, column) not in other:
                raise InputError(f'the sheet of "{block}" has no column "{column}". Add it, even if empty.')
        names = (settings["dataset"], block)
        read = read.then("join_block", {"names": names, "alignment": settings["alignment"]}, other=step)
        sheet = join_sheets(sheet, other, names=names)
    settings["known"] = [RUN_BLOCK, *settings["known"]]
    return read, Selection.of(sheet, settings)


def _fitting(first: Mapping[str, Step], settings: Settings, seed: int) -> dict[str, Step]:
    tested = first["normalized"].then("filter_cohort", {key: settings[key] for key in _FILTER_KEYS})
    fitting = {key: settings[key] for key in _FIT_KEYS} | {"seed": seed}
    steps = {"tested": tested, "fit": tested.then("fit_metaproteins", fitting)}
    if settings["relabelling"]:
        steps["relabelled"] = tested.then("relabel", fitting | settings["relabelling"] | {"chains": 1})
    training = {key: settings[key] for key in ("outcome", "block")} | settings["predictor"] | {"seed": seed}
    return steps | ({"trained": steps["fit"].then("train", training)} if settings["outcome"] else {})


def _check_sheet(settings: Settings, selection: Selection) -> list[Message]:
    samples = selection.samples
    if len(samples) < FEWEST_SAMPLES:
        raise InputError(
            f"{len(samples)} samples cannot show how features co-vary. At least {FEWEST_SAMPLES} are needed."
        )
    settings["block"] = settings["block"] and find_column(samples, settings["block"])
    for key in ("known", "numeric"):
        settings[key] = list(dict.fromkeys(find_column(samples, column) for column in settings[key]))
    for column in filter(None, [settings["block"], *settings["known"]]):
        check_filled(samples, column)
    covariates = {find_column(samples, column) for column in settings["covariates"]} - set(settings["known"])
    for column in settings["numeric"]:
        if column not in covariates:  # those are needed only where the outcome is known
            numbers_of(samples, column)
    check_independent(samples, settings["block"])
    messages = list(selection.messages(settings, [*settings["known"], *filter(None, [settings["block"]])]))
    if len(samples) < ENOUGH_SAMPLES:
        text = f"With {len(samples)} samples, correlations say little about which features belong together."
        messages.append(Message("warning", f"{text} The model is meant for {ENOUGH_SAMPLES} or more."))
    return messages


def _check_cohorts(
    settings: Settings, samples: pd.DataFrame, cohorts: Mapping[str, tuple[Step, pd.DataFrame]]
) -> list[Message]:
    messages = []
    for name, (_, sheet) in cohorts.items():
        if name == settings["dataset"]:
            raise InputError(f'"{name}" is the analysis\'s own dataset, which is cross-validated anyway. Name another.')
        if not settings["model"] and (both := sorted(set(sheet["sample"]) & set(samples["sample"]))):
            text = f'"{name}" and the training cohort both have {quoted(both)}. If those are the same patients,'
            messages.append(
                Message("warning", f"{text} the predictor has seen their outcomes, and this validates nothing.")
            )
    return messages


def metaprotein_jobs(analysis: Analysis, seed: int) -> Iterator[Job]:
    for folder, variant in analysis.outcomes().items():
        steps = {
            role: variant.steps[role] for role in ("fit", "tested", "trained", "relabelled") if role in variant.steps
        }
        fasta = variant.steps["read"].lineage()[0].files.get("fasta")
        inputs: Inputs = {
            **steps,
            "cohorts": _cohorts(analysis, variant),
            **({"fasta": UserFile(str(fasta))} if fasta else {}),
        }
        asked = {key: analysis.settings[key] for key in ("heat_maps", "assays", "covariates", "numeric")}
        job = table_job("metaproteins", folder, METAPROTEIN_TABLES, inputs, {**variant.final, **asked, **analysis.told})
        yield replace(job, outputs={"model": f"{folder}/model.parquet", **job.outputs})


def saved_model_jobs(analysis: Analysis, seed: int) -> Iterator[Job]:
    model = UserFile(analysis.settings["model"])
    for folder, variant in analysis.outcomes().items():
        inputs: Inputs = {
            "normalized": variant.steps["normalized"],
            "cohorts": _cohorts(analysis, variant),
            "model": model,
        }
        settings = {key: variant.final[key] for key in ("dataset", "outcome", "alignment", "normalization")}
        yield table_job("apply_model", folder, APPLIED_TABLES, inputs, settings | analysis.told)


def _cohorts(analysis: Analysis, variant: Variant) -> dict[str, Step]:
    return {name: variant.cohorts[name]["normalized"] for name in analysis.settings["validation"]}
