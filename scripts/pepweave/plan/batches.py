"""The job that takes an analysis's batches and covariates out of its abundances."""

from dataclasses import replace

import pandas as pd

from pepweave.assessment.batches import BATCH_TABLES
from pepweave.assessment.batches.terms import sort_terms
from pepweave.models.design.formula import columns_of
from pepweave.plan.analysis import Analysis
from pepweave.plan.jobs import Inputs, Job, table_job
from pepweave.typedefs import Arguments


def contrast_design(analysis: Analysis, samples: pd.DataFrame) -> Arguments:
    """The trait `batch_design` of an analysis that tests contrasts."""
    model = analysis.model
    assert model is not None
    random = [term["group"] for term in model.get("random", ()) if term["intercept"]]
    return {
        "fixed": model["terms"],
        "random": [*random, *([[model["block"]]] if model["block"] else [])],
        "compared": columns_of([list(contrast["parts"]) for contrast in model["contrasts"].values()]),
        "numeric": model["numeric"],
    }


def with_batches(analysis: Analysis, samples: pd.DataFrame, pools: list[str]) -> Analysis:
    """The analysis with its adjusted abundances, unless they would only repeat `abundances.tsv`."""
    if analysis.traits.batch_design is None:
        return analysis
    design = dict(analysis.traits.batch_design.load()(analysis, samples))
    columns = design.pop("columns", {})
    bridged = analysis.variants[0].choices["normalization"]["method"] == "reference_channel"
    terms = sort_terms(samples.assign(**columns), bridged=bridged, **design)
    pools = pools if "with_controls" in analysis.steps else []
    if not (terms["removed"] or terms["shrunken"] or pools):
        return analysis
    removal = {"terms": terms, "columns": columns, "pools": pools}
    return replace(analysis, tables=[*analysis.tables, *BATCH_TABLES], batch_removal=removal)


def batch_job(analysis: Analysis) -> Job:
    tested, settings = analysis.steps["tested"], dict(analysis.batch_removal)
    inputs: Inputs = {"tested": tested}
    if settings["pools"]:
        inputs = {**inputs, "with_controls": analysis.steps["with_controls"]}
        settings["rollup"] = next((step.settings for step in tested.lineage() if step.rule == "rollup"), None)
    return table_job("remove_batches", analysis.folder, BATCH_TABLES, inputs, settings)
