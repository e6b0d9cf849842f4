"""What the report shows of a ratio analysis."""

from functools import partial
from typing import Any

from pepweave.output.report.contrast_finding import differential_finding
from pepweave.output.report.contrasts import differential_results, differential_views
from pepweave.output.report.part import EvidencePlot, ReportPart
from pepweave.typedefs import Settings, Tables

SUMMARIES = ("runs", "run_agreement", "fold_changes", "tests")


def ratio_results(tables: Tables, settings: Settings) -> dict[str, Any]:
    return differential_results(tables, settings) | {name: tables[name].to_dict("records") for name in SUMMARIES}


REPORT = ReportPart(
    "ratio.html",
    ("differential", *SUMMARIES),
    ratio_results,
    "Contrast",
    differential_views,
    EvidencePlot(
        "log2 ratio, heavier over lighter",
        "Thin lines are peptides, and the thick one is after normalization.",
        centred=False,
    ),
    finding=partial(differential_finding, seen_in_each="run"),
    redrawn=("volcano_", "ma_"),
)
