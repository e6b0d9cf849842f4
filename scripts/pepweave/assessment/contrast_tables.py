"""The result tables that come from a finished fit."""

from collections.abc import Mapping
from typing import Unpack

import pandas as pd

from pepweave.assessment.evaluation import evaluate
from pepweave.io.readers.truth import read_protein_list
from pepweave.matrix import MatrixParts
from pepweave.messages import PlannedMessages, with_messages
from pepweave.models.calls import Thresholds, call
from pepweave.models.fit import Fit


def call_tables(*, fit: Fit, messages: PlannedMessages, **thresholds: Unpack[Thresholds]) -> dict[str, pd.DataFrame]:
    tables = {"differential": call(fit, **thresholds), "filtered": pd.DataFrame(fit.removals)}
    return with_messages(tables, fit.messages, messages)


def evaluation_tables(
    *, fits: Mapping[str, Fit], read: MatrixParts, truth: str, level: str, correction: str
) -> dict[str, pd.DataFrame]:
    """The step that writes `evaluation.tsv`.

    `fits` are by variant, and `truth` is the file of the proteins that really change.
    """
    features = read.part([]).features
    units = features.assign(id=features[level])[["id", "protein"]].query("id != ''")
    return {"evaluation": evaluate(fits, read_protein_list(truth), units=units, correction=correction)}
