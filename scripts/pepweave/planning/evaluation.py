"""What the scoring of an analysis against its `truth` needs from the plan."""

from typing import Any

from pepweave.planning.analysis import Analysis
from pepweave.planning.jobs import InParts, Inputs, Job, UserFile, table_job


def evaluation_job(analysis: Analysis) -> Job:
    fits, settings = {each.name: each.steps["fit"] for each in analysis.variants}, analysis.settings
    inputs: Inputs = {"fits": fits, "read": InParts(analysis.steps["read"]), "truth": UserFile(settings["truth"])}
    return table_job(
        "evaluate", analysis.folder, ["evaluation"], inputs, {key: settings[key] for key in ("correction", "level")}
    )


def evaluation_inputs(layout: Any, analysis: Analysis) -> dict[str, Any]:
    return {
        "truth": analysis.settings["truth"],
        "fits": [layout.stored(each.steps["fit"]) for each in analysis.variants],
    }


def evaluation_settings(analysis: Analysis) -> dict[str, Any]:
    chosen = {key: analysis.settings[key] for key in ("correction", "level")}
    return {"variants": [each.name for each in analysis.variants], **chosen}
