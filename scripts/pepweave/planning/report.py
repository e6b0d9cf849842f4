"""What the report needs from the plan."""

from typing import Any

from pepweave.planning.analysis import Analysis
from pepweave.planning.layout import Layout
from pepweave.planning.result_jobs import series_of
from pepweave.planning.steps import Step

# The step whose features stand behind the results, where that is not the tested one.
_EVIDENCE = {"differential": "imputed", "ratio": "filtered", "timecourse": "imputed"}


def report_contents(layout: Layout) -> list[dict[str, Any]]:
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
            "series": series_of(analysis),
        }
        for analysis in layout.analyses.values()
    ]


def evidence_step(analysis: Analysis) -> Step:
    return analysis.steps[_EVIDENCE.get(analysis.kind, "tested")]


def summary_inputs(layout: Layout, analysis: Analysis) -> dict[str, str]:
    return layout.listings(analysis.folder) | {"tested": layout.stored(analysis.steps["tested"])}


def figure_inputs(layout: Layout, analysis: Analysis) -> dict[str, str]:
    drawn = {name: path for name, path in layout.tables(analysis).items() if name not in ("distances", "abundances")}
    return drawn | layout.qc_tables(analysis)


def report_inputs(layout: Layout) -> list[str]:
    own = [(each["figures"], each["features"], *each["tables"].values()) for each in report_contents(layout)]
    return [*(path for paths in own for path in paths), *layout.result_tables()]
