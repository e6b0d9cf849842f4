"""A time course's design, as the removal of batches needs it."""

import pandas as pd

from pepweave.models.design.sheet_names import find_column
from pepweave.plan.analysis import Analysis
from pepweave.typedefs import Arguments

_DEGREE = 3


def course_design(analysis: Analysis, samples: pd.DataFrame) -> Arguments:
    """Each group keeps its mean at each time, or a cubic curve where few samples share a time."""
    final, (*group, time) = analysis.variants[0].final, analysis.groups
    design = final["study"]["design"]
    times, _, groups = zip(*(analysis.series[name] for name in samples["sample"]), strict=True)
    shared = 2 * len(set(zip(times, groups, strict=True))) <= len(samples)
    curves = [[*group, *[time] * power] for power in ([1] if shared else range(_DEGREE + 1))]
    random = [term["group"] for term in design["random"] if term["intercept"]]
    if final["test"]["repeated"]:
        random.append([*group, find_column(samples, analysis.settings["replicate"] or "replicate")])
    return {
        "fixed": [*filter(None, curves), *design["terms"]],
        "random": random,
        "compared": [*group, time],
        "numeric": [*design["numeric"], *[time] * (not shared)],
        "columns": {time: list(map(repr, times))},  # "1 h" and "60 min" are one time
    }
