"""The result tables that come from a finished fit."""

from collections.abc import Mapping
from typing import Unpack

import pandas as pd

from pepweave.assessment.evaluation import evaluate, known_truth_table
from pepweave.io.readers.truth import read_protein_list
from pepweave.matrix import Matrix, MatrixParts
from pepweave.messages import PlannedMessages, with_messages
from pepweave.models.adjustment.columns import side_by_side
from pepweave.models.alternative import Alternative
from pepweave.models.calls import Thresholds, call
from pepweave.models.design.model import ModelSpec
from pepweave.models.fit import Fit
from pepweave.models.power.table import PowerPlan, power_table
from pepweave.preprocessing.assumptions.sites import rolled_up_sites


def call_tables(
    *,
    fit: Fit,
    messages: PlannedMessages,
    site_fit: Fit | None = None,
    protein_fit: Fit | None = None,
    rolled_up: MatrixParts | None = None,
    power: PowerPlan | None = None,
    **thresholds: Unpack[Thresholds],
) -> dict[str, pd.DataFrame]:
    """The step that writes `differential.tsv`. An adjusted `fit` comes with the two that it was made from."""
    table = call(fit, **thresholds)
    if site_fit and protein_fit:  # a protein's change matters in either direction, and at any size
        proteins = call(protein_fit, correction=thresholds["correction"])
        table = side_by_side(table, call(site_fit, **thresholds), proteins, by="contrast")
    tables = {
        "differential": table,
        "filtered": pd.DataFrame(fit.removals),
        "power": power_table(fit, power, thresholds),
    }
    return with_messages(tables, (*fit.messages, *rolled_up_sites(rolled_up)), messages)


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
