"""The power that pilots predict, beside that measured in larger studies: `python -m tests.benchmarks.power_accuracy`."""

from dataclasses import replace

import numpy as np
import pandas as pd

import pepweave
from tests.helpers import real_matrix

CHANGES = (0.585, 1.0)
SHARE = 0.1


def two_groups(matrix, columns):
    sheet = pd.DataFrame({"sample": matrix.samples["sample"].to_numpy()[columns]})
    sheet["condition"] = np.repeat(["a", "b"], len(columns) // 2)
    seen = ~np.isnan(matrix.values[:, columns]).all(axis=1)
    features = matrix.features.loc[seen, ["feature", "protein"]].reset_index(drop=True)
    return type(matrix).of(matrix.values[np.ix_(seen, columns)], features, sheet)


def measured(study, change, rng):
    """The share that the default finds of changes planted in the second group, half up and half down."""
    codes, proteins = pd.factorize(study.features["protein"])
    planted = rng.permutation(len(proteins))[: round(SHARE * len(proteins))]
    effects = np.zeros(len(proteins))
    effects[planted] = change * np.resize([1, -1], len(planted))
    values = study.values + np.outer(effects[codes], study.samples["condition"] == "b")
    table = pepweave.prepare(replace(study, values=values)).tables["differential"]
    return table.loc[table["id"].isin(proteins[planted]), "significant"].mean()


def covid_trials(rounds, seed=1):
    """Each round draws a pilot of 4 + 4 patients with COVID-19, and 10 + 10 others, in random groups."""
    rng, matrix = np.random.default_rng(seed), real_matrix("cohort_covid_plasma")
    patients = np.flatnonzero(matrix.samples["outcome"] == "covid")
    rows = []
    for _ in range(rounds):
        drawn = rng.permutation(patients)
        power = pepweave.prepare(two_groups(matrix, drawn[:8])).tables["power"].set_index(["replicates", "log2_fc"])
        study = two_groups(matrix, drawn[8:28])
        rows += [(each, power.loc[(10, each), "power"], measured(study, each, rng)) for each in CHANGES]
    return pd.DataFrame(rows, columns=["log2_fc", "predicted", "measured"])


if __name__ == "__main__":
    trials = covid_trials(20)
    # One study's own power is noisy, so each pilot is set against the mean of all studies.
    trials["pilot_error"] = (trials["predicted"] - trials.groupby("log2_fc")["measured"].transform("mean")).abs()
    print((100 * trials.groupby("log2_fc").mean()).round(1))
