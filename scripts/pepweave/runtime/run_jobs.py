"""The jobs that are about a whole run: the sample pages, the report, the workbook, the methods and the provenance."""

from __future__ import annotations

from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING

from pepweave import __version__
from pepweave.plan.analysis import Analysis
from pepweave.plan.gene_sets import fetching_jobs
from pepweave.plan.jobs import Inputs, Job, UserFile
from pepweave.plan.steps import Step
from pepweave.runtime.layout import Layout
from pepweave.runtime.publishing import Publishing
from pepweave.runtime.repeating import step_files, user_files
from pepweave.runtime.sample_pages import SamplePages

if TYPE_CHECKING:
    from pepweave.output.report.explorer.payload import AnalysisEntry


def add_run_jobs(layout: Layout) -> None:
    pages, publishing, tables = SamplePages(layout), Publishing(layout), layout.result_outputs()
    for dataset, analysis in pages.shown.items():
        layout.add(pages.jobs(dataset), layout.plan.analyses[analysis.name])
    for analysis in layout.analyses.values():
        layout.add([_h5ad_job(layout, analysis)] if "abundances" in analysis.tables else [], analysis)
    kinds = tuple(sorted({analysis.kind for analysis in layout.analyses.values()}))
    by_path = {layout.path(each): each for made in layout.made.values() for each in made.values()}
    listed = publishing.main_tables()
    workbook = Job(
        "workbook",
        "",
        {"workbook": "results.xlsx"},
        settings={"tables": listed},
        opens={"tables": [by_path[each["path"]] for each in listed]},
    )
    methods = Job(
        "methods",
        "",
        {"text": "methods.txt", "parts": "steps/methods.json"},
        settings={"analyses": publishing.accounts()},
        opens={"tables": [by_path[path] for path in publishing.methods_inputs()]},
    )
    files = user_files(layout)
    fetched = {each.name: [job["sets"] for job in fetching_jobs(each.settings)] for each in layout.analyses.values()}
    provenance = Job(
        "provenance",
        "",
        {"provenance": "provenance.json"},
        settings={"settings": layout.plan.settings, "files": files, "steps": step_files(layout)}
        | {"fetched": {name: list(map(layout.path, own)) for name, own in fetched.items() if own}},
        opens={"files": list(map(UserFile, files)), "tables": [*tables, *chain(*fetched.values())]},
    )
    contents = {"analyses": report_contents(layout), "samples": pages.links(), "version": __version__}
    shown: Inputs = {
        "tables": tables,
        "qc": [layout.made[folder]["warnings"] for folder in layout.analyses],
        "figures": [layout.made[folder]["index"] for folder in layout.analyses],
        "features": list(map(evidence_step, layout.analyses.values())),
    }
    report = Job(
        "report",
        "",
        {"page": "report.html"},
        {"methods": methods["parts"]},
        contents | {"results": layout.results, "title": layout.plan.settings["title"]},
        shown,
    )
    layout.add([workbook, methods, provenance, replace(report, kinds=kinds)])


def _h5ad_job(layout: Layout, analysis: Analysis) -> Job:
    tables = {name: layout.made[analysis.folder][name] for name in analysis.annotated_tables}
    paths = {name: layout.path(each) for name, each in tables.items()}
    settings = {"tables": paths, "kind": analysis.kind, "numeric": list(analysis.numeric)}
    file = {"h5ad": f"{analysis.folder}/abundances.h5ad"}
    return Job("h5ad", analysis.folder, file, {}, settings, {"tables": list(tables.values())}, (analysis.kind,))


def report_contents(layout: Layout) -> list[AnalysisEntry]:
    return [
        {
            "name": analysis.name,
            "type": analysis.kind,
            "dataset": analysis.settings["dataset"],
            "settings": analysis.shown_settings,
            "figures": f"{layout.results}/{analysis.folder}/figures",
            "tables": layout.tables(analysis) | layout.qc_tables(analysis),
            "variants": {each.name: layout.listings(folder) for folder, each in list(analysis.outcomes().items())[2:]},
            "features": layout.stored(evidence_step(analysis)),
            "series": analysis.series,
        }
        for analysis in layout.analyses.values()
    ]


def evidence_step(analysis: Analysis) -> Step:
    return analysis.steps[analysis.traits.evidence]
