"""The jobs that every analysis has, after those of its own type."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from pepweave.assessment.qc import QC_TABLES
from pepweave.assessment.summary import MOST_PLOTTED, SUMMARY_TABLES
from pepweave.assessment.summary.hits import sides
from pepweave.io.gene_sets.catalogue import files_and_names
from pepweave.paths import folder_name
from pepweave.plan.analysis import Analysis
from pepweave.plan.batches import batch_job
from pepweave.plan.config.source import Source
from pepweave.plan.gene_sets import check_gene_sets, fetching_jobs
from pepweave.plan.jobs import InParts, Inputs, Job, Output, UserFile, table_job
from pepweave.plan.kinases import kinase_job
from pepweave.plan.steps import Step

if TYPE_CHECKING:
    from pepweave.assessment.qc.study import StudySettings

_ENRICHMENT_TABLES = ("enrichment", "collections")
_NOT_DRAWN = ("sample_sheet", "pools", "distances", "abundances")


def analysis_jobs(analysis: Analysis, seed: int) -> list[Job]:
    """Plan the jobs that write an analysis's tables, its quality checks and its figures."""
    jobs = list(analysis.traits.jobs.load()(analysis, seed))
    shared = list(_shared_tables(analysis, outputs_in(analysis.folder, jobs)))
    jobs += [*fetching_jobs(analysis.settings), *(replace(job, kinds=(analysis.kind,)) for job in shared)]
    made = outputs_in(analysis.folder, jobs)
    drawn = {name: made[name] for name in (*analysis.tables, *QC_TABLES) if name not in _NOT_DRAWN}
    index = {"index": f"{analysis.folder}/figures/index.json"}
    settings = {"kind": analysis.kind, "settings": analysis.shown_settings}
    return [*jobs, Job("figures", analysis.folder, index, {"tables": drawn}, settings, kinds=(analysis.kind,))]


def outputs_in(folder: str, jobs: list[Job]) -> dict[str, Output]:
    """What the jobs write for an analysis's folder or a variant's, by name."""
    return {name: job[name] for job in jobs if job.place == folder for name in job.outputs}


def _shared_tables(analysis: Analysis, made: dict[str, Output]) -> Iterator[Job]:
    folder, steps, settings = analysis.folder, analysis.steps, analysis.settings
    listings = {name: made[name] for name in analysis.traits.listings}
    main = next(iter(listings.values()))
    if "abundances" in analysis.tables:
        about = {"kind": analysis.kind, "dataset": settings["dataset"], "series": analysis.series}
        about["most_views"] = max(settings["max_plotted_comparisons"], MOST_PLOTTED)
        if analysis.traits.of_ratios:
            about["sides"] = {name: sides(settings, name) for name in settings.get("contrasts") or ()}
        yield table_job("summarize", folder, SUMMARY_TABLES, {"tested": steps["tested"], "listings": listings}, about)
    if analysis.batch_removal:
        yield batch_job(analysis)
    if "enrichment" in analysis.tables:
        yield _enrichment_job(analysis, main)
    if "kinases" in analysis.tables:
        yield kinase_job(analysis, made)
    column = column_of_tests(analysis)
    stages = _checked_stages(analysis) | ({"with_controls": steps["with_controls"]} if "with_controls" in steps else {})
    checked: Inputs = {"read": InParts(steps["read"]), **stages, **({"results": main} if column else {})}
    about = {"study": study_settings(analysis), "test_column": column}
    about |= {"left_out": list(analysis.left_out), "references": list(analysis.references)}
    yield replace(table_job("qc", f"{folder}/qc", QC_TABLES, checked, about), place=folder)


def _checked_stages(analysis: Analysis) -> dict[str, Step]:
    steps = analysis.steps
    return {"before": steps.get("proteins", steps["filtered"]), "after": steps["normalized"], "tested": steps["tested"]}


def sample_check_job(analysis: Analysis) -> Job:
    """The warnings about single samples, for their pages. Unlike `qc/warnings.tsv` it does not wait for the fit."""
    place = folder_name(analysis.settings["dataset"])
    outputs = {"warnings": f"steps/check_samples/{place}.tsv"}
    study = {**study_settings(analysis), "left_to_drift": None}
    return Job("check_samples", place, outputs, _checked_stages(analysis), {"study": study}, kinds=(analysis.kind,))


def _enrichment_job(analysis: Analysis, main: Output) -> Job:
    settings = analysis.settings
    files, fetching = files_and_names(settings["gene_sets"])[0], fetching_jobs(settings)
    about = {key: value for key, value in settings["enrichment"].items() if key != "copies"}
    about |= {"kind": analysis.kind, "model": enrichment_model(analysis)}
    about |= {"gene_sets": files, "organism": settings["organism"]}
    inputs: Inputs = {"results": main, "tested": analysis.steps["tested"], "fetched": [job["sets"] for job in fetching]}
    job = table_job("enrich", analysis.folder, _ENRICHMENT_TABLES, inputs, about)
    return replace(job, opens={"gene_sets": list(map(UserFile, files))})


def enrichment_tables(analysis: Analysis, source: Source) -> list[str]:
    settings, path = analysis.settings, ("analyses", analysis.name)
    if not settings["gene_sets"]:
        return []
    if analysis.traits.summary is None:
        problem = f"applying a {analysis.traits.title.lower()} tests no proteins. Remove `gene_sets`."
        raise source.error((*path, "gene_sets"), problem)
    if settings["enrichment"]["min_size"] > settings["enrichment"]["max_size"]:
        raise source.error((*path, "enrichment"), "`min_size` is above `max_size`, so no set would fit. Lower it.")
    check_gene_sets(settings, path, source)
    return list(_ENRICHMENT_TABLES)


def enrichment_model(analysis: Analysis) -> Mapping[str, object] | None:
    return analysis.steps["fit"].settings["model"] if analysis.model else None


def study_settings(analysis: Analysis) -> StudySettings:
    """What the quality checks need to know of an analysis, as the fields of a `StudyDesign`."""
    return {
        "kind": analysis.kind,
        "series": analysis.series,
        "groups": list(analysis.groups),
        "adjusted": list(analysis.adjusted),
        "numeric": list(analysis.numeric),
        "left_to_drift": analysis.left_to_drift,
    }


def column_of_tests(analysis: Analysis) -> str | None:
    """The column that names the tests in its main table. Tests against a threshold have no flat histogram to check."""
    return None if analysis.settings.get("test_min_log2_fc") else analysis.traits.checks.test_column
