"""The result tables that come from a finished fit."""

from collections.abc import Mapping
from typing import Unpack

import pandas as pd

from pepweave.assessment.evaluation import evaluate, known_truth_table
from pepweave.io.readers.truth import read_protein_list
from pepweave.matrix import Matrix, MatrixParts
from pepweave.messages import PlannedMessages, with_messages
from pepweave.models.alternative import Alternative
from pepweave.models.calls import Thresholds, call
from pepweave.models.design.model import ModelSpec
from pepweave.models.fit import Fit


def call_tables(*, fit: Fit, messages: PlannedMessages, **thresholds: Unpack[Thresholds]) -> dict[str, pd.DataFrame]:
    tables = {"differential": call(fit, **thresholds), "filtered": pd.DataFrame(fit.removals)}
    return with_messages(tables, fit.messages, messages)


def evaluation_tables(
    *,
    fits: Mapping[str, Fit],
    read: MatrixParts,
    tested: Matrix,
    truth: str,
    level: str,
    correction: str,
    alternative: Alternative,
    model: ModelSpec | None,
) -> dict[str, pd.DataFrame]:
    """The step that writes `evaluation.tsv`, and `known_truth.tsv` for the first variant, whose values are `tested`.

    `fits` are by variant, and `truth` is the file of the proteins that really change.
    """
    features = read.part([]).features
    units = features.assign(id=features[level])[["id", "protein"]].query("id != ''")
    changed = read_protein_list(truth)
    return {
        "evaluation": evaluate(fits, changed, units=units, correction=correction, alternative=alternative),
        "known_truth": known_truth_table(next(iter(fits.values())), changed, tested, model),
    }
