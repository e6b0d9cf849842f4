from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from pepweave import InputError, prepare
from pepweave.analyses.metaprotein.figures.verification import verification_plots
from pepweave.simulate.cohort import simulate_cohort

SHORT = {"type": "metaprotein", "sweeps": 100, "draws": 20, "chains": 1}


@pytest.fixture(scope="module")
def cohort():
    cohort = simulate_cohort(np.random.default_rng(1), proteins=12, samples=60, modified=0.1, wrong=0)
    matrix, rng = cohort.matrix, np.random.default_rng(2)
    modified = (cohort.truth["kind"] == "modified").to_numpy() & matrix.observed.all(axis=1)
    row = np.flatnonzero(modified)[0]
    sheet = matrix.samples.assign(
        elisa=[f"{value:.5g}" if n % 3 else "" for n, value in enumerate(2 ** cohort.scores.loc["SIM00007"])],
        srm=(matrix.values[row] + rng.normal(0, 0.1, 60)).astype(str),
        noise=rng.normal(0, 1, 60).astype(str),
    )
    features = matrix.features.assign(gene=matrix.features["protein"].str.replace("SIM0000", "Gene"))
    return replace(cohort, matrix=replace(matrix, samples=sheet, features=features)), features["feature"][row]


@pytest.fixture(scope="module")
def tables(cohort):
    assays = [
        {"column": "elisa", "measures": "GENE7"},
        {"column": "srm", "measures": cohort[1], "scale": "log2"},
        {"column": "noise", "measures": "SIM00007", "scale": "log2"},
        {"column": "elisa", "measures": "absent"},
    ]
    asked = {"assays": assays, "heat_maps": ["Gene9", "SIM00012", "nothing"], "relabelling": {"rounds": 3}}
    return prepare(cohort[0].matrix, **asked, **SHORT).tables


def test_an_assay_agrees_with_its_protein_and_noise_does_not(tables):
    found = tables["assay_agreement"].set_index(["assay", "method"])
    assert found.loc["elisa", "n_samples"].tolist() == [40] * 4
    assert found.loc[("elisa", "metaprotein"), "correlation"] > 0.9
    assert (found.loc["noise", "p_value"] > 0.05).all()
    points = tables["assay_values"].query("assay == 'elisa' and method == 'metaprotein'")
    line = stats.linregress(points["log2_assay"], points["log2_estimate"])
    assert found.loc[("elisa", "metaprotein"), "correlation"] == pytest.approx(line.rvalue)
    assert line.slope == pytest.approx(0.95, abs=0.2)  # the simulated features' mean response


def test_an_assay_of_a_modified_peptide_follows_it_and_not_its_protein(tables):
    found = tables["assay_agreement"].query("assay == 'srm'").set_index("method")["correlation"]
    assert found["feature"] > 0.9
    assert abs(found["metaprotein"]) < 0.3


def test_the_heat_maps_that_were_asked_for_come_first(tables):
    shown = tables["example_features"].query("kind == 'protein'")
    assert shown["name"].unique()[:2].tolist() == ["SIM00009", "SIM00012"]
    members = tables["memberships"].query("protein == 'SIM00009'")
    assert set(shown.query("name == 'SIM00009'")["feature"]) == set(members["feature"])


def test_unknown_names_are_warned_of(tables):
    warnings = " ".join(tables["messages"].query("level == 'warning'")["text"])
    assert 'no heat map of "nothing"' in warnings
    assert 'measures "absent"' in warnings


def test_plain_peptides_return_and_modified_ones_do_not(tables, cohort):
    changed = tables["relabelling"].merge(cohort[0].truth[["feature", "kind"]])
    assert set(changed["round"]) == {1, 2, 3}
    assert (changed["protein"] != changed["given_protein"]).all()
    returned = (changed["fate"] == "returned").groupby(changed["kind"]).mean()
    assert returned["plain"] > 0.9
    assert returned["modified"] < 0.5


def test_labels_do_not_return_where_nothing_varies_together(cohort):
    matrix = cohort[0].matrix
    values = np.random.default_rng(0).normal(20, 1, matrix.values.shape)
    noise = replace(matrix, values=values, observed=np.isfinite(values))
    fates = prepare(noise, relabelling={"rounds": 2}, **SHORT).steps["relabelled"]["fate"]
    assert (fates == "returned").mean() < 0.15


def test_the_figures_follow_the_tables(tables):
    plots = {plot.name: plot.figure for plot in verification_plots(tables, {})}
    assert list(plots) == ["assay_1", "assay_2", "assay_3", "relabelling"]
    assert [len(axes.collections[0].get_offsets()) for axes in plots["assay_1"].axes] == [40] * 4
    returned = (tables["relabelling"]["fate"] == "returned").mean()
    assert plots["relabelling"].axes[0].patches[0].get_width() == pytest.approx(100 * returned)


@pytest.mark.parametrize(("column", "words"), [("noise", "0 or less"), ("outcome", "must hold numbers")])
def test_a_column_that_is_no_assay_is_refused(cohort, column, words):
    with pytest.raises(InputError, match=words):
        prepare(cohort[0].matrix, assays=[{"column": column, "measures": "Gene7"}], **SHORT)
