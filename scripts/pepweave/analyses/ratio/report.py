"""What the report shows of a ratio analysis."""

from typing import Any

from pepweave.analyses.ratio.evidence import EVIDENCE
from pepweave.output.report.contrast_finding import differential_finding
from pepweave.output.report.contrasts import differential_results, differential_views
from pepweave.output.report.finding import Finding
from pepweave.output.report.part import ReportPart
from pepweave.typedefs import Settings, Tables

SUMMARIES = ("runs", "run_agreement", "fold_changes", "tests")


def ratio_results(tables: Tables, settings: Settings) -> dict[str, Any]:
    return differential_results(tables, settings) | {name: tables[name].to_dict("records") for name in SUMMARIES}


def ratio_finding(tables: Tables, settings: Settings) -> Finding:
    carried = tables["runs"].melt("sample", ["numerator", "denominator"], value_name="condition").astype("str")
    runs = carried.groupby("condition")["sample"].nunique()
    return differential_finding(tables, settings, runs={str(name): count for name, count in runs.items()})


REPORT = ReportPart(
    "ratio.html",
    ("differential", "ratios", *SUMMARIES),
    ratio_results,
    "Comparison",
    differential_views,
    EVIDENCE,
    finding=ratio_finding,
    redrawn=("volcano_", "ma_"),
)
