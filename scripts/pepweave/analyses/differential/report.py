"""What the report shows of a differential analysis."""

from pepweave.output.report.contrasts import differential_results, differential_views
from pepweave.output.report.explorer.findings import contrast_finding
from pepweave.output.report.part import EvidencePlot, ReportPart

REPORT = ReportPart(
    "contrasts.html",
    ("differential", "power"),
    differential_results,
    "Contrast",
    differential_views,
    EvidencePlot(finding=contrast_finding),
)
