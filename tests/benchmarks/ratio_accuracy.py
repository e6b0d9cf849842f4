"""Error rates of ratio designs whose runs share cultures. Run as a module, it prints the table of docs/ting2009.md."""

import numpy as np
import pandas as pd

from pepweave import prepare
from tests.analyses.ratio.studies import labelled

# For each replicate, the conditions in the labels of each of its runs, from light to heavy.
DESIGNS = {
    "loop of three conditions": [["ab", "bc", "ca"]] * 4,
    "label swaps": [["ab", "ba"]] * 4,
    "three labels": [["abc", "bca"]] * 4,
}
B_VS_A = {"type": "ratio", "normalization": "median", "contrasts": {"c": {"numerator": "b", "denominator": "a"}}}
CULTURE_SD, LABEL_SD, SPREAD = 0.25, 0.12, 0.5


def cultures_in_runs(rng, replicates, *, proteins=2000, changed=0.0, gaps=0.1):
    """A study and the names of its changed proteins. Each protein has its own two SDs, which are independent."""
    culture_sd, label_sd = np.array([CULTURE_SD, LABEL_SD])[:, None] * rng.lognormal(0, SPREAD, (2, proteins))
    moves = np.arange(proteins) < changed * proteins
    effect = moves * rng.uniform(0.75, 1.75, proteins) * rng.choice([-1, 1], proteins)
    runs, amounts = [], []
    for replicate, labellings in enumerate(replicates):
        level = {name: culture_sd * rng.normal(size=proteins) for name in sorted(set("".join(labellings)))}
        runs += [(str(replicate), *carried) for carried in labellings]
        amounts += [[level[name] + effect * (name == "b") for name in carried] for carried in labellings]
    values = 20 + np.transpose(amounts, (1, 2, 0))
    values += label_sd[:, None] * rng.normal(size=values.shape)
    values[:, rng.random(values.shape[1:]) < gaps] = np.nan
    labels = ["light", "medium", "heavy"] if len(values) == 3 else ["light", "heavy"]
    sheet = dict(zip(["replicate", *labels], zip(*runs, strict=True), strict=True))
    matrix = labelled(dict(zip(labels, values, strict=True)), **sheet)
    return matrix, matrix.features["protein"][moves]


def error_rates(replicates, *, studies=5, **keys):
    null, true, planted = [], [], 0
    for seed in range(studies):
        flat, _ = cultures_in_runs(np.random.default_rng([0, seed]), replicates)
        moved, changed = cultures_in_runs(np.random.default_rng([1, seed]), replicates, changed=0.15)
        nothing, something = (
            prepare(each, **B_VS_A, filter={"min_features": 1, "min_features_per_run": 1}, **keys).tables[
                "differential"
            ]
            for each in (flat, moved)
        )
        null.append(nothing["p_value"].dropna())
        true.append(something.query("q_value <= 0.05")["protein"].isin(changed))
        planted += len(changed)
    p, calls = np.concatenate(null), np.concatenate(true)
    return {
        "below_5_percent": (p < 0.05).mean(),
        "below_1_per_mille": (p < 0.001).mean(),
        "false_share": (~calls).sum() / max(len(calls), 1),
        "power": calls.sum() / planted,
    }


def ratio_designs():
    rates = {name: error_rates(replicates, design="~ (1 | replicate)") for name, replicates in DESIGNS.items()}
    return pd.DataFrame.from_dict(rates, orient="index")


if __name__ == "__main__":
    table = ratio_designs()
    table.loc["the loop, with the preset's `block`"] = error_rates(
        DESIGNS["loop of three conditions"], preset="ting2009", block="replicate", correction="bh"
    )
    print(table.round(4).to_markdown())
