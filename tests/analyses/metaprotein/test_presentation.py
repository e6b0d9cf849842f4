from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pepweave import prepare
from pepweave.analyses.metaprotein.figures.factors import metaprotein_plots
from pepweave.analyses.metaprotein.figures.predictions import prediction_plots
from pepweave.analyses.metaprotein.report import metaprotein_results
from pepweave.analyses.metaprotein.scoring import score_predictions
from pepweave.io.readers.fasta import Sequences
from pepweave.io.storage.files import write_tsv
from pepweave.io.storage.results import read_tables
from pepweave.simulate.cohort import simulate_cohort
from tests.analyses.metaprotein.test_descriptions import OUTCOME, described


@pytest.fixture(scope="module")
def fitted():
    """The proteins' names look like numbers, and must stay text."""
    matrix = simulate_cohort(np.random.default_rng(2), proteins=8, samples=40).matrix
    matrix = replace(matrix, features=matrix.features.assign(protein=matrix.features["protein"].str[3:]))
    return prepare(matrix, type="metaprotein", sweeps=60, draws=10).steps["fit"], matrix


def finished(fitted, folder, outcome):
    posterior, matrix = fitted
    sequences = Sequences(posterior.features.groupby("protein")["feature"].sum().items(), path="a.fasta")
    usage = posterior.features[["feature"]].assign(usage=0.5) if outcome else None
    tables = described(posterior, matrix, outcome=outcome, feature_usage=usage, sequences=sequences)
    labels = matrix.samples["outcome"] if outcome else pd.Series("", matrix.samples.index)
    classes = (labels == "responder").to_numpy(float)
    scored = score_predictions(np.random.default_rng(0).random((5, 40)), classes, matrix.sample_names, labels)
    tables |= {name: table[: None if outcome else 0] for name, table in scored.items()}
    tables["alignment"] = pd.DataFrame(columns=["feature", "model_feature", "basis"])
    tables["relabelling"] = pd.DataFrame(columns=["fate"])
    tables["samples"] = matrix.samples[["sample"]].assign(condition=labels, condition_number=classes.astype(int) + 1)
    for name, table in tables.items():
        write_tsv(table.assign(dataset="007"), folder / name)
    return read_tables({name: folder / name for name in tables}), {"dataset": "007", "outcome": outcome, "model": None}


@pytest.mark.parametrize("outcome", [OUTCOME, None])
def test_the_figures_and_counts_follow_the_tables(fitted, tmp_path, outcome):
    tables, settings = finished(fitted, tmp_path, outcome)
    plots = {plot.name: plot for each in (metaprotein_plots, prediction_plots) for plot in each(tables, settings)}
    assert {"convergence", "dense_factors", "scores", "heat_map_1", "rollup_agreement"} <= set(plots)
    supervised = {"rollup_evidence", "roc_1", "probabilities_1", "peptide_places"}
    assert supervised & set(plots) == (supervised if outcome else set())
    first = next(iter(tables["example_features"].groupby(["kind", "name"], sort=False)))[1]
    cells = first.pivot(index="feature", columns="sample", values="value")
    drawn = plots["heat_map_1"].figure.axes[0].images[0].get_array().filled(np.nan)
    np.testing.assert_array_equal(drawn, cells.loc[first["feature"].unique(), first["sample"].unique()])
    assert plots["heat_map_1"].title.startswith("Protein 0000")
    found = metaprotein_results(tables, settings)
    assert found["following"] == tables["memberships"]["follows_protein"].eq(True).sum()
    assert [cohort["trained"] for cohort in found["cohorts"]] == [True] * bool(outcome)
