"""Print the tables of docs/lucas2012.md, or only their `simulated` or `real` part, or the plasma `convergence`."""

import sys
import time

import numpy as np
import pandas as pd

from pepweave import prepare
from pepweave.analyses.metaprotein.diagnostics import convergence
from pepweave.preprocessing.rollup import roll_up
from pepweave.simulate.cohort import searched_apart, simulate_cohort
from tests.analyses.metaprotein.test_descriptions import twofold_cohort
from tests.helpers import real_matrix

METHODS = {"default": {}, "preset": {"preset": "lucas2012"}}
SPIKE_INS = {"dense_factors": 0, "normalization": "none"}  # nothing in the table is constant
SHORT = {"type": "metaprotein", "sweeps": 200, "draws": 25}
PATIENTS = {"subset": {"outcome": ["covid", "non_covid"]}}


def homes(posterior):
    """Each feature's most frequent metaprotein."""
    counts = [np.bincount(each).argmax() for each in posterior.draws.members[..., 0].T]
    return pd.Series(np.array(posterior.factors)[counts], posterior.features["feature"])


def relabelling(matrix, rounds, **keys):
    """What becomes of the changed labels when a tenth of the identifications are permuted, pooled over the rounds."""
    fates = prepare(matrix, **SHORT | keys, relabelling={"rounds": rounds}).steps["relabelled"]["fate"]
    return fates.value_counts(normalize=True).to_dict() | {"changed": len(fates)}


def clean_cohort():
    return simulate_cohort(np.random.default_rng(0), proteins=30, modified=0, wrong=0).matrix


def score_correlations(seed, **keys):
    """With the truth, for each protein, where a fifth of the identified peptides are discordant."""
    cohort = simulate_cohort(np.random.default_rng([1, seed]), modified=0.135, wrong=0.045)
    posterior = prepare(cohort.matrix, **SHORT | keys).steps["fit"]
    normalized = prepare(cohort.matrix, type="metaprotein").steps["tested"]
    estimates = {"metaprotein": pd.DataFrame(posterior.draws.scores.mean(axis=0), posterior.factors)}
    for method in ("sum", "top3", "maxlfq"):
        proteins = roll_up(normalized, method=method)
        estimates[method] = pd.DataFrame(proteins.values, proteins.features["protein"])
    truth = pd.DataFrame(cohort.scores.to_numpy(), cohort.scores.index)
    return pd.DataFrame({name: truth.corrwith(each, axis=1, drop=True) for name, each in estimates.items()})


def block_correlations(seed, **keys):
    """With the truth, from one table, and from its three batches searched apart with half of the labels hidden."""
    rng = np.random.default_rng([3, seed])
    cohort = simulate_cohort(rng, batches=3)
    first, second, third = searched_apart(cohort.matrix, rng)
    plans = {
        "one table": prepare(cohort.matrix, **SHORT | keys, known=["batch"]),
        "three blocks": prepare(first, **SHORT | keys, train_with={"second": second, "third": third}),
    }
    fits = {name: each.steps["fit"] for name, each in plans.items()}
    scores = {
        name: pd.DataFrame(fit.draws.scores.mean(axis=0), fit.factors, fit.samples["sample"])
        for name, fit in fits.items()
    }
    return pd.DataFrame(
        {name: cohort.scores.corrwith(each, axis=1)[cohort.scores.index].fillna(0) for name, each in scores.items()}
    )


def fold_changes(seed, **keys):
    """The log2 fold changes of four proteins that change exactly twofold, as shares of the truth."""
    matrix, planted = twofold_cohort(np.random.default_rng([4, seed]))
    asked = {"outcome": {"column": "outcome", "positive": "responder"}, "predictor": {"permutations": 0, "draws": 2}}
    table = prepare(matrix, **SHORT | keys, **asked).tables["rollups"].set_index("protein")
    return (table["metaprotein_log2_fc"] / planted)[planted != 0]


def plasma_performance(**keys):
    """The cross-validated AUC, as `observed` and as the mean of `permuted` outcomes."""
    matrix = real_matrix("cohort_covid_plasma")
    result = prepare(
        matrix, **{"type": "metaprotein"} | keys, **PATIENTS, outcome={"column": "outcome", "positive": "covid"}
    )
    return result.steps["trained"].tables["performance"].set_index("curve")["auc"]


def print_simulated(keys):
    for measure in (score_correlations, block_correlations):
        print(pd.concat(measure(seed, **keys) for seed in range(5)).median().round(3).to_dict())
    print(pd.concat(fold_changes(seed, **keys) for seed in range(5)).agg(["min", "median", "max"]).round(3).to_dict())
    discordant = simulate_cohort(np.random.default_rng(0), proteins=30, modified=0.135, wrong=0.045).matrix
    print("none discordant", relabelling(clean_cohort(), 20, **keys))
    print("a fifth discordant", relabelling(discordant, 20, **keys), flush=True)


def print_real(keys):
    print(plasma_performance(**keys).round(3).to_dict())
    print("latin square", relabelling(real_matrix("latin_square"), 50, **keys, **SPIKE_INS, sweeps=1000))
    print("plasma", relabelling(real_matrix("cohort_covid_plasma"), 3, **keys, **PATIENTS, sweeps=400), flush=True)


def print_convergence(keys):
    matrix, started = real_matrix("cohort_covid_plasma"), time.process_time()
    converged = convergence(prepare(matrix, type="metaprotein", **keys, **PATIENTS).steps["fit"])[0]["converged"]
    seconds = time.process_time() - started
    print(f"{(~converged).sum()} of {len(converged)} fail, after {seconds:.0f} s of processor time", flush=True)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("simulated", "real"):
        for name, keys in METHODS.items():
            print(part, name)
            {"simulated": print_simulated, "real": print_real, "convergence": print_convergence}[part](keys)
