"""Print the tables of docs/berg2019.md: the paper's comparisons on its own data. `--forest` adds the slow forests."""

import sys

import pandas as pd

from pepweave import prepare
from pepweave.assessment.evaluation import evaluate
from tests.helpers import real_matrix, shared

LEAST_SQUARES = {"statistics": {"fit": "least_squares"}}
PIPELINES = {
    "100 imputations, Huber": {},
    "100 imputations, least squares": LEAST_SQUARES,
    "one imputation, Welch's t": {"imputation": {"draws": 1}, "statistics": "welch_t"},
    "random forest, least squares": {"imputation": {"method": "random_forest", "max_iterations": 20}, **LEAST_SQUARES},
    "rows with gaps dropped, least squares": {"filter": {"complete": True}, "imputation": "none", **LEAST_SQUARES},
    "rows with gaps dropped, Welch's t": {"filter": {"complete": True}, "imputation": "none", "statistics": "welch_t"},
}
SETTINGS = {
    "the preset": {},
    "alternative: greater": {"alternative": "greater"},
    "least squares": LEAST_SQUARES,
    "least squares, alternative: greater": {"alternative": "greater", **LEAST_SQUARES},
}
CONTRASTS = {
    "berg_ups": [("fmol50", "fmol25"), ("fmol100", "fmol50"), ("fmol100", "fmol25")],
    "berg_redox": [("ng100", "ng50")],
}


def spiked_proteins(study):
    truth = pd.read_csv(shared("data", study, "truth.tsv"), sep="\t")
    return truth.loc[truth["group"] == "spike", "protein"]


def contrasts_of(study):
    return {f"{a}_vs_{b}": {"numerator": a, "denominator": b} for a, b in CONTRASTS[study]}


def preset_calls():
    """The true and false calls in `differential.tsv`."""
    calls = {name: {} for name in SETTINGS}
    for study in CONTRASTS:
        matrix, spiked = real_matrix(study), spiked_proteins(study)
        for name, keys in SETTINGS.items():
            table = prepare(matrix, preset="berg2019", contrasts=contrasts_of(study), **keys).tables["differential"]
            for contrast, proteins in table[table["significant"]].groupby("contrast", sort=False)["protein"]:
                calls[name][contrast] = f"{proteins.isin(spiked).sum()} / {(~proteins.isin(spiked)).sum()}"
    return pd.DataFrame(calls).T


def main():
    print(f"True / false calls of the preset\n\n{preset_calls().to_markdown()}", flush=True)
    pipelines = {name: keys for name, keys in PIPELINES.items() if "--forest" in sys.argv or "forest" not in name}
    tables = []
    for study in CONTRASTS:
        matrix = real_matrix(study)
        fits = {
            name: prepare(matrix, preset="berg2019", contrasts=contrasts_of(study), **keys).steps["fit"]
            for name, keys in pipelines.items()
        }
        tables.append(evaluate(fits, spiked_proteins(study)))
    table = pd.concat(tables).query("sided == 'up'")
    table["calls"] = table["true_positives"].astype(str) + " / " + table["false_positives"].astype(str)
    for cut_off in sorted(table["min_log2_fc"].unique())[:5:2]:
        shown = table[(table["varied"] == "fold_change") & (table["min_log2_fc"] == cut_off)]
        wide = shown.pivot(index="variant", columns="contrast", values="calls")
        print(f"\nTrue / false calls at alpha 0.05 and log2_fc >= {cut_off:.2f}\n")
        print(wide.loc[list(pipelines), table["contrast"].unique()].to_markdown())


if __name__ == "__main__":
    main()
