import os
import signal
import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
import pytest

from pepweave import prepare
from pepweave.analyses.metaprotein.association import associate
from pepweave.analyses.metaprotein.chains import fit_metaproteins
from pepweave.analyses.metaprotein.diagnostics import convergence, split_diagnostics
from pepweave.analyses.metaprotein.stored.posteriors import Checkpoints
from pepweave.errors import InputError
from pepweave.plan.execution import Runner
from pepweave.simulate.cohort import simulate_cohort
from tests.benchmarks.metaprotein_accuracy import (
    METHODS,
    SPIKE_INS,
    clean_cohort,
    homes,
    plasma_performance,
    relabelling,
    score_correlations,
)
from tests.helpers import real_matrix
from tests.workflow.running import run, tables_in, write_config, write_matrix_as_study

OUTCOME = {"column": "outcome", "positive": "responder"}
QUICK = {"permutations": 5, "draws": 4}


def posterior_of(matrix, **keys):
    return prepare(matrix, **{"type": "metaprotein", "sweeps": 200, "draws": 25} | keys).steps["fit"]


def cohort(**options):
    return simulate_cohort(np.random.default_rng(0), **{"proteins": 20} | options)


@pytest.mark.parametrize("keys", [*METHODS.values(), {"overlap": True, "chains": 1}], ids=[*METHODS, "overlap"])
def test_scores_follow_the_truth_better_than_roll_ups(keys):
    medians = score_correlations(0, **keys).median()
    assert medians["metaprotein"] >= 0.95
    assert medians["metaprotein"] > medians[["sum", "top3"]].max()


def test_a_planted_batch_appears_in_h_and_a_known_one_stays_fixed():
    matrix = cohort().matrix
    batch = matrix.samples["batch"].astype(int)
    assert abs(np.corrcoef(posterior_of(matrix).draws.dense.mean(axis=0)[0], batch)[0, 1]) > 0.98
    known = posterior_of(matrix, known=["batch"], dense_factors=0)
    assert known.dense_names == ["batch: 2"]
    assert known.draws.dense[:, 0] == pytest.approx(np.tile(2 * batch - 3, (50, 1)), abs=1e-4)


def test_a_known_batch_that_shifts_whole_proteins_is_not_taken_for_the_outcome():
    simulated = cohort(effect=0)
    matrix, numbers = simulated.matrix, np.arange(96)
    batch, owners = numbers >= 48, simulated.scores.index.get_indexer(simulated.truth["protein"])
    shifted = matrix.with_values(matrix.values + np.outer(np.random.default_rng(1).normal(0, 1.5, 20)[owners], batch))
    scores = posterior_of(shifted, known=["batch"]).draws.scores.mean(axis=0, dtype=float)[:20]
    assert np.abs(np.corrcoef(scores, batch)[-1, :-1]).max() < 0.1
    assert associate(scores, 1.0 * (batch ^ (numbers % 6 == 0)), numbers)["q_value"].min() > 0.05


def test_known_columns_may_be_nested():
    matrix = cohort().matrix
    nested = replace(matrix, samples=matrix.samples.assign(plate=(np.arange(96) // 24).astype(str)))
    posterior = posterior_of(nested, known=["batch", "plate"], sweeps=40)
    assert posterior.dense_names == ["batch: 2", "plate: 1", "plate: 2", "dense_1", "dense_2"]
    assert np.abs(posterior.draws.dense_loadings).max() < 5


def test_unidentified_features_join_their_proteins():
    simulated = cohort()
    hidden = simulated.truth.query("kind == 'unidentified'").set_index("feature")["protein"]
    assert (homes(posterior_of(simulated.matrix)).reindex(hidden.index) == hidden).mean() > 0.85


def test_with_eq_3_a_mixed_peak_loads_on_both_its_proteins():
    simulated = cohort(missing=0)
    values = simulated.matrix.values.copy()
    values[0] = 21 + simulated.scores.iloc[[0, 7]].sum() + np.random.default_rng(1).normal(0, 0.2, 96)
    posterior = posterior_of(simulated.matrix.with_values(values), overlap=True, normalization="none", chains=1)
    row = posterior.features["feature"].tolist().index(simulated.matrix.features["feature"][0])
    assert set(posterior.draws.members[-1, row, :2]) == {0, 7}


def test_pure_noise_moves_few_features_and_explains_little():
    matrix = cohort(missing=0, unidentified=0).matrix
    posterior = posterior_of(matrix.with_values(np.random.default_rng(1).normal(20, 1, matrix.values.shape)))
    assert (homes(posterior).to_numpy() == posterior.features["protein"]).mean() > 0.9  # the prior lets a tenth go
    assert np.median(posterior.draws.loadings**2) < 0.05


def test_the_rows_order_and_the_threads_change_no_draw():
    matrix = cohort().matrix
    result = prepare(matrix, type="metaprotein", sweeps=30, normalization="none")
    steps = result.analysis.steps
    shuffled = Runner(matrix.take_features(np.random.default_rng(1).permutation(240))).run(steps["tested"].recipe)
    draws = fit_metaproteins(shuffled, **steps["fit"].settings, threads=2).draws
    assert (draws.scores == result.steps["fit"].draws.scores).all()


def test_the_order_of_the_sheet_changes_no_draw():
    matrix, order = cohort().matrix, np.random.default_rng(1).permutation(96)
    one, other = (posterior_of(each, sweeps=30, known=["batch"]) for each in (matrix, matrix.take_samples(order)))
    assert other.samples["sample"].tolist() == one.samples["sample"][order].tolist()
    assert (one.draws.scores[..., order] == other.draws.scores).all()
    assert (one.draws.dense[..., order] == other.draws.dense).all()


def test_an_interruption_stops_every_chain():
    matrix, reached = cohort().matrix, {}
    result = prepare(matrix, type="metaprotein", sweeps=2000)

    def interrupting(chain):
        reached[chain.number] = chain.sweeps
        if (chain.number, chain.sweeps) == (2, 5):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fit_metaproteins(
            result.steps["tested"], **result.analysis.steps["fit"].settings, threads=2, after_sweep=interrupting
        )
    assert reached[1] < 2000


def test_r_hat_and_effective_size_on_chains_of_known_mixing():
    noise = np.random.default_rng(0).normal(size=(2, 2000, 50))
    for step in range(1, 2000):
        noise[:, step] += 0.8 * noise[:, step - 1]
    r_hat, effective = split_diagnostics(noise)
    assert (np.median(r_hat), np.median(effective)) == (pytest.approx(1, abs=0.01), pytest.approx(4000 / 9, rel=0.1))
    assert split_diagnostics(noise + np.array([0, 3])[:, None, None])[0].min() > 1.2


def test_a_factor_that_is_empty_in_one_chain_is_listed_and_has_not_converged():
    posterior = posterior_of(cohort().matrix, draws=100)
    draws = posterior.draws
    draws.members[100:][draws.members[100:] == 0] = 1
    noise = np.random.default_rng(0).standard_normal((200, 96))
    draws.scores[:100, 0], draws.scores[100:, 0] = 0.8 * noise[0] + 0.3 * noise[:100], noise[100:]
    first = convergence(posterior)[0].iloc[0]
    assert first["metaprotein"] == posterior.factors[0]
    assert first["r_hat"] > 1.1


def test_a_short_run_gets_a_warning_and_a_long_one_does_not():
    levels = [[each.level for each in convergence(posterior_of(cohort().matrix, sweeps=n))[1]] for n in (20, 600)]
    assert "warning" in levels[0]
    assert "warning" not in levels[1]


@pytest.mark.parametrize(
    ("samples", "keys", "expected"),
    [
        (40, {"subset": {"outcome": ["responder"]}}, "one class"),
        (8, {}, "too few for 5 folds"),
        (40, {"known": ["outcome"]}, "gives the outcome away"),
        (4, {}, "At least 6"),
    ],
)
def test_what_cannot_be_learnt_is_refused(samples, keys, expected):
    with pytest.raises(InputError, match=expected):
        prepare(cohort(samples=samples).matrix, type="metaprotein", outcome=OUTCOME, **keys)


def test_a_small_cohort_gets_a_warning():
    assert "30 or more" in prepare(cohort(samples=20).matrix, type="metaprotein").analysis.messages[0].text


@pytest.mark.parametrize(
    ("stop", "keys"), [(7, {}), (25, {}), (25, {"dense_factors": 0}), (25, {"overlap": True, "known": ["batch"]})]
)
def test_a_resumed_fit_has_the_same_draws(tmp_path, stop, keys):
    matrix = cohort().matrix
    result = prepare(matrix, type="metaprotein", sweeps=30, **keys)
    saved, done = Checkpoints(tmp_path / "fit.parquet", sweeps=30), []
    tested, settings = result.steps["tested"], result.analysis.steps["fit"].settings

    def dying(chain):
        if chain.sweeps == stop:
            saved.save(chain)
            raise MemoryError

    with pytest.raises(MemoryError):
        fit_metaproteins(tested, **settings, after_sweep=dying)
    resumed = fit_metaproteins(tested, **settings, resume=saved.resume, after_sweep=done.append).draws
    assert len(done) < 60
    assert all((array == getattr(resumed, name)).all() for name, array in vars(result.steps["fit"].draws).items())


@pytest.mark.slow
def test_a_killed_run_resumes_and_gives_the_same_tables(tmp_path):
    for name in ("whole", "killed"):
        write_matrix_as_study(cohort().matrix, tmp_path / name)
        write_config(
            tmp_path / name, {"cohort": {"type": "metaprotein", "outcome": OUTCOME, "sweeps": 1500, "predictor": QUICK}}
        )
    run(tmp_path / "whole", "tables")
    command = [sys.executable, "-m", "pepweave", "run", "tables", "--cores", "1", "--nolock"]
    with subprocess.Popen(
        command, cwd=tmp_path / "killed", start_new_session=True, stderr=subprocess.DEVNULL
    ) as process:
        while not list(tmp_path.glob("killed/results/steps/*/*.checkpoints/chain*")):
            assert process.poll() is None
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGKILL)
    run(tmp_path / "killed", "tables", "--rerun-incomplete")
    assert "carries on" in next(tmp_path.glob("killed/results/logs/fit_metaproteins/*")).read_text()
    assert tables_in(tmp_path / "killed") == tables_in(tmp_path / "whole")


@pytest.mark.slow
def test_permuted_labels_return_in_a_simulated_cohort():
    assert relabelling(clean_cohort(), 50)["returned"] >= 0.75


@pytest.mark.slow
def test_permuted_labels_return_in_the_latin_square():
    assert relabelling(real_matrix("latin_square"), 50, **SPIKE_INS, sweeps=1000)["returned"] >= 0.75


@pytest.mark.slow
def test_covid_is_predicted_from_plasma_and_a_permuted_outcome_is_not():
    auc = plasma_performance()
    assert auc["observed"] >= 0.96
    assert 0.4 <= auc["permuted"] <= 0.6
