"""What the report shows of a differential analysis."""

from pepweave.output.report.contrast_finding import differential_finding
from pepweave.output.report.contrasts import differential_results, differential_views
from pepweave.output.report.explorer.sentences import contrast_sentence
from pepweave.output.report.part import EvidencePlot, ReportPart

REPORT = ReportPart(
    "contrasts.html",
    ("differential", "power"),
    differential_results,
    "Comparison",
    differential_views,
    EvidencePlot(sentence=contrast_sentence),
    finding=differential_finding,
    redrawn=("volcano_", "ma_", "site_vs_protein_"),
)
