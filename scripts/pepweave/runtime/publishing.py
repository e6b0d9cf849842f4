"""What goes into the workbook, the methods text and Snakemake's own report."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pepweave import __version__
from pepweave.analyses import analysis_type
from pepweave.assessment.summary.hits import slope_label
from pepweave.output.publishing.captions import CAPTIONS, FigureCaptions, as_label, caption_file
from pepweave.plan.analysis import Analysis
from pepweave.plan.jobs import Job
from pepweave.runtime.layout import Layout
from pepweave.typedefs import Settings

if TYPE_CHECKING:
    from pepweave.output.publishing.methods import Account
    from pepweave.output.publishing.workbook import WorkbookTable

_SHARED_TABLES = (
    "kinases",
    "kinase_sites",
    "enrichment",
    "collections",
    "comparison",
    "abundances",
    "filtered",
    "abundances_adjusted",
    "power",
)
_SUMMARIES = {"report.html": "page", "results.xlsx": "workbook", "methods.txt": "methods"}


class Publishing:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.analyses = list(layout.analyses.values())
        folders = [f"{layout.results}/{each.folder}/figures" for each in self.analyses]
        self.captions = FigureCaptions([each.name for each in self.analyses], folders)

    def main_tables(self) -> list[WorkbookTable]:
        return [
            {
                "analysis": each.name,
                "table": table,
                "path": paths[table],
                "file": made[table].path,
                "units": _units(each) if table == each.traits.listings[0] else "",
            }
            for each in self.analyses
            for made in [self.layout.made[each.folder]]
            for paths in [self.layout.tables(each) | self.layout.qc_tables(each)]
            for table in (*published_tables(each.kind), "sample_sheet")
            if table in paths
        ]

    def h5ad_targets(self) -> list[str]:
        return [self.layout.path(job["h5ad"]) for job in self.layout.jobs.values() if job.rule == "h5ad"]

    def accounts(self) -> list[Account]:
        return [account(each, self.layout.plan.settings) | {"tables": self._told(each)} for each in self.analyses]

    def methods_inputs(self) -> list[str]:
        return [path for each in self.analyses for path in self._told(each).values()]

    def reported(self, report: Callable[..., Any], drawn: Callable[[Job], bool] = bool) -> Iterator[Any]:
        """The files of `snakemake --report`, marked with `report`. `drawn` says whether a job's figures are current.

        They are marked as inputs of the target rule: the report copies a job's params into a script element
        unescaped, and those of the jobs that make the files hold users' names.
        """
        for file, caption in _SUMMARIES.items():
            path = f"{self.layout.results}/{file}"
            yield report(path, str(CAPTIONS / f"{caption}.rst"), category="Summary", labels={"file": file})
        for each in self.main_tables():
            place = {"category": "Tables", "subcategory": as_label(each["analysis"])}
            yield report(each["path"], str(caption_file(each["table"])), labels={"table": each["table"]}, **place)
        for number, folder in enumerate(self.captions.folders):
            # No rule has the folder as its output, since Snakemake would delete the user's files in it too.
            if (
                not drawn(self.layout.jobs[f"figures/{self.analyses[number].folder}"])
                or not Path(folder, "index.json").exists()
            ):
                continue
            yield report(
                folder,
                str(CAPTIONS / "figure.rst"),
                category="Figures",
                subcategory=as_label(self.analyses[number].name),
                labels=self.captions.labels,
                patterns=[self.captions.own_pattern(number)],
            )

    def _told(self, analysis: Analysis) -> dict[str, str]:
        paths = self.layout.tables(analysis)
        told = ("filtered", "messages", "abundances", "enrichment", "collections")
        return {table: paths[table] for table in told if table in paths}


def _units(analysis: Analysis) -> str:
    """What the main table's `log2_fc` holds where it is a slope."""
    slopes = {name: slope_label(analysis.settings, name) for name in analysis.settings.get("contrasts") or ()}
    notes = [f'For "{name}", log2_fc is the {slope}, not a fold change.' for name, slope in slopes.items() if slope]
    return " ".join(notes) or analysis.facts.get("units", "")


def published_tables(kind: str) -> tuple[str, ...]:
    """The tables that go into the workbook if an analysis of that type has them."""
    traits = analysis_type(kind)
    return tuple(dict.fromkeys([*(traits.published or traits.listings), *_SHARED_TABLES]))


def account(analysis: Analysis, settings: Settings) -> Account:
    """The settings behind an analysis's own tables, which are those of its first variant."""
    first = analysis.variants[0]
    return {
        "name": analysis.name,
        "kind": analysis.kind,
        "settings": analysis.shown_settings,
        "dataset": settings["datasets"][analysis.settings["dataset"]],
        "choices": first.choices,
        "controls": len(set(analysis.controls) - set(analysis.references)),
        "variants": len(analysis.variants),
        "model": analysis.model,
        "test": first.final.get("test"),
        "batch_removal": analysis.batch_removal.get("terms"),
        "seed": settings["seed"],
        "version": __version__,
    }
