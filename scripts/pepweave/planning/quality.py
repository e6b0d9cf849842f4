"""What an analysis's quality control needs from the plan."""

from typing import Any

from pepweave.design.formula import columns_of
from pepweave.planning.analysis import Analysis

_TEST_COLUMNS = {"differential": "contrast", "ratio": "contrast", "timecourse": "test"}


def study_settings(analysis: Analysis) -> dict[str, Any]:
    """The fields of a `Study`, but for `groups`."""
    settings, variant = analysis.settings, analysis.variants[0]
    study: dict[str, Any] = {"kind": analysis.kind}
    if analysis.kind in ("differential", "ratio"):
        model = variant.steps["fit"].settings["model"]
        adjusted = [*columns_of(model["terms"]), model["block"]]
        return study | {"adjusted": [*filter(None, adjusted)], "numeric": list(model["numeric"])}
    if analysis.kind == "timecourse":
        test = variant.final["test"]
        adjusted = [settings["replicate"] or "replicate"] if test["repeated"] else []
        return study | {"adjusted": adjusted, "series": test["series"]}
    if analysis.kind == "metaprotein":
        adjusted = [*settings["known"], settings["block"]]
        return study | {"adjusted": [*filter(None, adjusted)], "numeric": list(settings["numeric"])}
    return study


def column_of_tests(analysis: Analysis) -> str | None:
    """The column that names the tests in its main table. Tests against a threshold have no flat histogram to check."""
    return None if analysis.settings.get("test_min_log2_fc") else _TEST_COLUMNS.get(analysis.kind)


def step_before_normalization(layout: Any, analysis: Analysis) -> str:
    """Ratios are normalized after the roll-up, and intensities before it."""
    return layout.stored(analysis.steps["proteins" if analysis.kind == "ratio" else "filtered"])
