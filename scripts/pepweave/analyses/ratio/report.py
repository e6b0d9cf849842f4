"""What the report shows of a ratio analysis."""

from typing import Any

from pepweave.analyses.ratio.evidence import EVIDENCE
from pepweave.output.report.contrasts import differential_results, differential_views
from pepweave.output.report.part import ReportPart
from pepweave.typedefs import Settings, Tables

SUMMARIES = ("runs", "run_agreement", "fold_changes", "tests")


def ratio_results(tables: Tables, settings: Settings) -> dict[str, Any]:
    return differential_results(tables, settings) | {name: tables[name].to_dict("records") for name in SUMMARIES}


REPORT = ReportPart(
    "ratio.html",
    ("differential", "ratios", *SUMMARIES),
    ratio_results,
    "Contrast",
    differential_views,
    EVIDENCE,
)
