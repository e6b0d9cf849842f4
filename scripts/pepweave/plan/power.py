"""What the job that writes `power.tsv` must know of the design and the test."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from pepweave.errors import InputError, suggest
from pepweave.models.design.model import Model, ModelSpec
from pepweave.models.power.replication import Replication, replication
from pepweave.plan.analysis import Choices
from pepweave.plan.config.schema import methods
from pepweave.typedefs import Settings

if TYPE_CHECKING:
    from pepweave.models.power.table import PowerPlan

MOST_UNASKED = 8  # contrasts
_MODERATED = ("joint", "moderated_t")


def replications(
    named: list[str], spec: ModelSpec, model: Model, samples: pd.DataFrame
) -> dict[str, Replication | str]:
    """For the `named` contrasts, or else the first few: their replicates, or why their power has no meaning."""
    signed = {each.name: each.signed for each in model.contrasts}
    for name in named:
        if name not in signed:
            raise InputError(f'there is no contrast "{name}". {suggest(name, signed)}')
    return {
        name: replication(name, spec, model, samples) if signed[name] else "an F-test has no one size of change"
        for name in named or sorted(signed, key=lambda each: not signed[each])[:MOST_UNASKED]
    }


def power_plan(settings: Settings, choices: Choices, contrasts: dict[str, Replication | str]) -> PowerPlan:
    method, asked = choices["statistics"]["method"], settings["power"]
    reason = ""
    if method == "fold_change":
        reason = "no test was run"
    elif methods("statistics")[method].get("takes_counts"):
        reason = "the noise of counts depends on the change itself"
    elif settings["decision"] == "vote" and choices["imputation"].get("draws", 1) > 1:
        reason = "a vote among imputations has no standard error"
    return {
        "contrasts": {name: reason or study for name, study in contrasts.items()},
        "moderated": method in _MODERATED,
        "changed_share": asked["changed_share"],
        "replicates": asked["replicates"],
        "log2_fc": asked["log2_fc"],
    }
