"""Print the tables of docs/lucas2012.md."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave import prepare
from pepweave.preprocessing.rollup import roll_up
from pepweave.simulate.cohort import simulate_cohort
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
    keys = {"type": "metaprotein", "chains": 1} | keys
    kept = prepare(matrix, **keys).steps["tested"].features
    named = kept[(kept["protein"] != "") & kept["protein"].duplicated(keep=False)].set_index("feature")["protein"]
    fates = []
    for seed in range(rounds):
        rng = np.random.default_rng([2, seed])
        true = named.sample(frac=0.1, random_state=rng)
        given = pd.Series(rng.permutation(true.to_numpy()), true.index)
        labels = matrix.features["feature"].map(given).fillna(matrix.features["protein"])
        relabelled = replace(matrix, features=matrix.features.assign(protein=labels))
        found = homes(prepare(relabelled, **SHORT | keys).steps["fit"])[true.index]
        fate = np.select([found == true, found == given, found.isin(named)], ["returned", "stayed", "other"], "free")
        fates += list(fate[given != true])
    return pd.Series(fates).value_counts(normalize=True).to_dict() | {"changed": len(fates)}


def clean_cohort():
    return simulate_cohort(np.random.default_rng(0), proteins=30, modified=0, wrong=0).matrix


def score_correlations(seed, **keys):
    """With the truth, for each protein, where a fifth of the identified peptides are discordant."""
    cohort = simulate_cohort(np.random.default_rng([1, seed]), modified=0.135, wrong=0.045)
    posterior = prepare(cohort.matrix, **SHORT | keys).steps["fit"]
    normalized = prepare(cohort.matrix, type="metaprotein").steps["tested"]
    estimates = {"metaprotein": pd.DataFrame(posterior.draws.scores.mean(axis=0), posterior.factors)}
    for method in ("sum", "top3"):
        proteins = roll_up(normalized, method=method)
        estimates[method] = pd.DataFrame(proteins.values, proteins.features["protein"])
    truth = pd.DataFrame(cohort.scores.to_numpy(), cohort.scores.index)
    return pd.DataFrame({name: truth.corrwith(each, axis=1, drop=True) for name, each in estimates.items()})


def plasma_performance(**keys):
    """The cross-validated AUC, as `observed` and as the mean of `permuted` outcomes."""
    matrix = real_matrix("cohort_covid_plasma")
    result = prepare(
        matrix, **{"type": "metaprotein"} | keys, **PATIENTS, outcome={"column": "outcome", "positive": "covid"}
    )
    return result.steps["trained"].tables["performance"].set_index("curve")["auc"]


if __name__ == "__main__":
    for name, keys in METHODS.items():
        print(name, pd.concat(score_correlations(seed, **keys) for seed in range(5)).median().round(3).to_dict())
        print(plasma_performance(**keys).round(3).to_dict())
        studies = {
            "simulated": relabelling(clean_cohort(), 50, **keys),
            "latin square": relabelling(real_matrix("latin_square"), 50, **keys, **SPIKE_INS, sweeps=1000),
            "plasma": relabelling(real_matrix("cohort_covid_plasma"), 3, **keys, **PATIENTS, sweeps=400),
        }
        print(pd.DataFrame(studies).T.fillna(0).round(3).to_markdown(), flush=True)
