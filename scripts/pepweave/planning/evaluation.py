"""What the scoring of an analysis against its `truth` needs from the plan."""

from typing import Any

from pepweave.planning.analysis import Analysis
from pepweave.planning.layout import Layout


def evaluation_inputs(layout: Layout, analysis: Analysis) -> dict[str, Any]:
    return {
        "truth": analysis.settings["truth"],
        "fits": [layout.stored(each.steps["fit"]) for each in analysis.variants],
    }


def evaluation_settings(analysis: Analysis) -> dict[str, Any]:
    chosen = {key: analysis.settings[key] for key in ("correction", "level")}
    return {"variants": [each.name for each in analysis.variants], **chosen}
