"""Proteins seen with one label, in simulated studies. Run as a module, it prints the table of docs/ting2009.md."""

import numpy as np
import pandas as pd

from pepweave import prepare
from tests.analyses.ratio.studies import labelled
from tests.benchmarks.ratio_accuracy import B_VS_A

SWAPS = ["ab", "ab", "ba", "ba"]


def near_the_limit(rng, runs, *, proteins=2000, planted=0.05, dropout=0.05, culture_sd=0.2):
    """Five peptides each. Condition a lacks the proteins `on...`, and `dirt...` are light in every run."""
    count = round(planted * proteins)
    kinds = np.repeat(["on", "dirt", "flat"], [count, count, proteins - 2 * count])
    labels = ["light", "medium", "heavy"] if len(runs[0]) == 3 else ["light", "heavy"]
    sheet = dict(zip(labels, zip(*runs, strict=True), strict=True))
    height = np.where(kinds == "flat", rng.normal(20, 2, proteins), rng.uniform(20, 24, proteins))
    level = np.repeat(height, 5)[:, None] + rng.normal(0, 1, (5 * proteins, 1))
    kind, layers = np.repeat(kinds, 5)[:, None], {}
    for label, carried in sheet.items():
        values = level + np.repeat(rng.normal(0, culture_sd, (proteins, len(runs))), 5, axis=0)
        values += rng.normal(0, 0.2, values.shape)
        lacking = (kind == "on") & (np.array(carried) == "a") | (kind == "dirt") & (label != "light")
        lacking |= (values < rng.logistic(17, 0.5, values.shape)) | (
            rng.random(values.shape) < dropout * (kind == "flat")
        )
        layers[label] = np.where(lacking | (rng.random(values.shape) < 0.05), np.nan, values)
    return labelled(layers, proteins=np.repeat([f"{each}{at}" for at, each in enumerate(kinds)], 5).tolist(), **sheet)


if __name__ == "__main__":
    rates = {}
    for name, keys in {"The default": {}, "`single_label: false`": {"single_label": False}}.items():
        studies = (near_the_limit(np.random.default_rng(seed), SWAPS) for seed in range(5))
        table = pd.concat(prepare(each, **B_VS_A, **keys).tables["differential"] for each in studies)
        called = table.loc[table["significant"], "id"]
        rates[name] = {kind: called.str.startswith(kind).sum() for kind in ("on", "dirt", "flat")}
    print(pd.DataFrame(rates).T.to_markdown())
