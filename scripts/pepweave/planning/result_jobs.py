"""The jobs that every analysis has, after those of its own type."""

from collections.abc import Iterator
from dataclasses import replace

from pepweave.planning.analysis import Analysis
from pepweave.planning.enrichment import enrichment_model
from pepweave.planning.jobs import InParts, Inputs, Job, Output, UserFile, table_job
from pepweave.planning.plan import OWN_JOBS
from pepweave.planning.quality import column_of_tests, study_settings
from pepweave.qc import QC_TABLES
from pepweave.result_tables import LISTINGS, SUMMARY_TABLES

_NOT_DRAWN = ("distances", "abundances")


def analysis_jobs(analysis: Analysis, seed: int) -> list[Job]:
    """Those that write its tables, its quality checks and its figures."""
    jobs = list(OWN_JOBS[analysis.settings["type"]](analysis, seed))
    jobs += _shared_tables(analysis, outputs_in(analysis.folder, jobs))
    made = outputs_in(analysis.folder, jobs)
    drawn = {name: made[name] for name in (*analysis.tables, *QC_TABLES) if name not in _NOT_DRAWN}
    index = {"index": f"{analysis.folder}/figures/index.json"}
    settings = {"kind": analysis.kind, "settings": analysis.shown_settings}
    return [*jobs, Job("figures", analysis.folder, index, {"tables": drawn}, settings)]


def outputs_in(folder: str, jobs: list[Job]) -> dict[str, Output]:
    """What the jobs write for an analysis's folder or a variant's, by name."""
    return {name: job[name] for job in jobs if job.place == folder for name in job.outputs}


def series_of(analysis: Analysis) -> dict[str, list[object]]:
    """Each sample's time, replicate and group. Only a time course has them."""
    return analysis.variants[0].final.get("test", {}).get("series", {})


def _shared_tables(analysis: Analysis, made: dict[str, Output]) -> Iterator[Job]:
    folder, steps, settings = analysis.folder, analysis.steps, analysis.settings
    listings = {name: made[name] for name in LISTINGS[analysis.kind]}
    main = next(iter(listings.values()))
    if "abundances" in analysis.tables:
        about = {"kind": analysis.kind, "dataset": settings["dataset"], "series": series_of(analysis)}
        yield table_job("summarize", folder, SUMMARY_TABLES, {"tested": steps["tested"], "listings": listings}, about)
    if "enrichment" in analysis.tables:
        about = {"kind": analysis.kind, "model": enrichment_model(analysis), **settings["enrichment"]}
        sets = UserFile(settings["gene_sets"])
        yield table_job(
            "enrich", folder, ["enrichment"], {"results": main, "tested": steps["tested"], "gene_sets": sets}, about
        )
    column = column_of_tests(analysis)
    stages = {
        "before": steps.get("proteins", steps["filtered"]),
        "after": steps["normalized"],
        "tested": steps["tested"],
    }
    checked: Inputs = {"read": InParts(steps["read"]), **stages, **({"results": main} if column else {})}
    about = {"study": {"groups": list(analysis.groups), **study_settings(analysis)}, "test_column": column}
    yield replace(table_job("qc", f"{folder}/qc", QC_TABLES, checked, about), place=folder)
