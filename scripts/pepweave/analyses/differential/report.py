"""What the report shows of a differential analysis."""

from pepweave.output.report.contrasts import differential_results, differential_views
from pepweave.output.report.part import ReportPart

REPORT = ReportPart("contrasts.html", ("differential", "power"), differential_results, "Comparison", differential_views)
