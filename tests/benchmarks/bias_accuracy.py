"""What the allowance for a bias costs where half of the proteins really change a little. The studies are simulated."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from pepweave import prepare
from pepweave.simulate.label_free import simulate_study

NOISE = {"precise": {"biological_sd": 0.03, "technical_sd": 0.08}, "noisy": {}}
FACTORS = {
    "shape": ("normal", "uniform"),
    "size": (0.1, 0.2, 0.5),  # the standard deviation, or the half-width
    "one_way": (False, True),
    "replicates": (3, 6, 20),
    "noise": tuple(NOISE),
    "large": (0.0, 0.1, 0.3),  # the share of proteins that, besides, change by 1 to 2 log2
}


def broad_response(rng, *, shape, size, one_way, replicates, noise, large, proteins=4000, mean_peptides=2):
    """A study with no bias, and each protein's true change."""
    study = simulate_study(
        rng, proteins=proteins, mean_peptides=mean_peptides, replicates=replicates, changed=0, **NOISE[noise]
    )
    small = size * (rng.standard_normal(proteins) if shape == "normal" else rng.uniform(-1, 1, proteins))
    big = rng.uniform(1, 2, proteins) * rng.choice([-1, 1], proteins)
    lot = rng.random(proteins)
    change = np.select([lot < 0.5, lot < 0.5 + large], [np.abs(small) if one_way else small, big])
    truth, matrix = pd.Series(change, index=study.truth["protein"]), study.matrix
    added = np.outer(truth[matrix.features["protein"]], matrix.samples["condition"] == "treated")
    return replace(matrix, values=matrix.values + added), truth


def true_calls(matrix, truth, *, bias):
    table = prepare(matrix, statistics={"method": "joint", "bias": bias}).tables["differential"]
    return int((table["significant"] & (np.sign(table["log2_fc"]) == np.sign(table["protein"].map(truth)))).sum())


def broad_responses():
    """The true calls with and without the allowance, in one study for each combination of the factors."""
    rows = []
    for seed, levels in enumerate(product(*FACTORS.values())):
        design = dict(zip(FACTORS, levels, strict=True))
        study = broad_response(np.random.default_rng(seed), **design)
        rows.append(design | {"without": true_calls(*study, bias=False), "with": true_calls(*study, bias=True)})
    table = pd.DataFrame(rows)
    return table.assign(cost=(table["without"] - table["with"]) / table["without"].clip(lower=1))


if __name__ == "__main__":
    costs = broad_responses()
    print(costs.nlargest(10, "cost").round(3).to_markdown(index=False), "\n")
    print(costs.groupby("large")["cost"].agg(["size", "mean", "max"]).round(3).to_markdown())
