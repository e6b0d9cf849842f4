import numpy as np
import pytest

from pepweave import prepare
from pepweave.analyses.ratio.design import build_ratio_model
from pepweave.analyses.ratio.fit import fit_ratios
from pepweave.models.calls import call
from pepweave.models.linear.correlation import consensus_correlation
from pepweave.simulate.labelled import simulate_swaps
from tests.benchmarks.bench_ratio import PAPER, error_rates, in_r

pytestmark = pytest.mark.slow


def test_the_papers_design_with_gaps_agrees_with_limma_and_qvalue():
    matrix = simulate_swaps(np.random.default_rng(1), proteins=1500, missing=0.5).matrix
    planned = prepare(matrix, **PAPER)
    steps, proteins = planned.analysis.steps, planned.steps["normalized"]
    fit = fit_ratios(proteins, **steps["fit"].settings)
    estimable = fit.table["note"].eq("").to_numpy()
    assert 0.9 < estimable.mean() < 1
    proteins = proteins.take_features(estimable)
    ours = call(fit, correction="qvalue").set_index("id").loc[proteins.features["feature"]]

    built = build_ratio_model(proteins.samples, **steps["fit"].settings["model"])
    correlation = consensus_correlation(built.observations(proteins.values), built.model.design, built.model.block)
    theirs = in_r(proteins, "none", correlation)
    assert correlation == pytest.approx(theirs["correlation"][0], abs=1e-3)
    for column, tolerance in {"log2_fc": 1e-8, "statistic": 1e-8, "p_value": 1e-8, "q_value": 1e-3}.items():
        np.testing.assert_allclose(ours[column], theirs[column], atol=tolerance, rtol=0)


def test_the_blocked_model_keeps_its_false_discovery_rate():
    assert error_rates(["default"])["false_share"].item() <= 0.06
