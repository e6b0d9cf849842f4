"""Print the tables of docs/pulldowns.md. The lists of interactors and unlikely proteins are model-labelled."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.stats import mannwhitneyu, spearmanr

from pepweave import prepare, read
from tests.helpers import shared

CONTROLS = {"ap_ubilength": "Ctrl", "ap_esr1_tmt": "IgG", "ap_unc13a": "Control", "ap_tip49_counts": "control"}
PAIRED = {"design": "~ condition + block"}
PERSEUS = {"normalization": "none", "imputation": "downshift", "statistics": "moderated_t"}
SPLITS = 10


@cache
def study(name):
    folder = shared("data", name)
    return read(next(folder.glob("[fo]*.gz")), folder / "samples.tsv").matrix


def ours(matrix, control, **keys):
    """The rows of interactors.tsv, with `merit` high for the best of a bait."""
    table = prepare(matrix, type="pulldown", control=control, **keys).tables["interactors"]
    return table.assign(merit=-table["rank"])


def perseus(matrix, control, **keys):
    """The usual recipe, as a differential analysis whose upward calls count."""
    baits = [level for level in matrix.samples["condition"].unique() if level != control]
    contrasts = {bait: {"numerator": bait, "denominator": control} for bait in baits}
    table = prepare(matrix, contrasts=contrasts, **PERSEUS, **keys).tables["differential"]
    merit = -np.sign(table["log2_fc"]) * np.log(table["p_value"])
    return table.assign(bait=table["contrast"], merit=merit, significant=table["significant"] & (table["log2_fc"] > 0))


def labelled(table, name):
    """The labelled proteins with their results. One without a result ranks last."""
    truth = pd.read_csv(shared("data", name, "truth.tsv"), sep="\t").drop(columns="gene", errors="ignore")
    rows = truth.merge(table, how="left", on=[key for key in ("bait", "protein") if key in truth])
    return rows.assign(significant=rows["significant"].eq(True), merit=rows["merit"].fillna(-1e9))


def calls(rows):
    called = rows.loc[rows["significant"], "group"]
    return {"interactors": int((called == "interactor").sum()), "unlikely": int((called == "unlikely").sum())}


def known_partners(method, name, bait, **keys):
    table = method(study(name), CONTROLS[name], **keys).query("bait == @bait")
    rows = labelled(table, name)
    good, bad = (rows.loc[rows["group"] == group, "merit"] for group in ("interactor", "unlikely"))
    auc = mannwhitneyu(good, bad).statistic / len(good) / len(bad)
    return {"auc": round(float(auc), 3), **calls(rows), "all calls": int(table["significant"].sum())}


def bait_only(method):
    """Of `ap_unc13a`: the proteins in every bait sample and no control, and those seen in one control alone."""
    matrix = study("ap_unc13a")
    table = method(matrix, "Control").set_index("id").reindex(matrix.features["feature"])
    called, control = table["significant"].eq(True).to_numpy(), (matrix.samples["condition"] == "Control").to_numpy()
    in_bait, in_control = matrix.observed[:, ~control].sum(axis=1), matrix.observed[:, control].sum(axis=1)
    only, once = (in_bait == 6) & (in_control == 0), (in_bait == 0) & (in_control == 1)
    order = spearmanr(matrix.values[only][:, ~control].mean(axis=1), table["merit"][only]).statistic
    counts = {"bait only": only, "called": called & only, "seen once": once, "called of those": called & once}
    return {name: int(rows.sum()) for name, rows in counts.items()} | {"rank with intensity": round(float(order), 2)}


def saintexpress():
    table = pd.read_csv(shared("data", "ap_tip49_counts", "peer_saintexpress.tsv.gz"), sep="\t")
    return table.assign(merit=table["SaintScore"], significant=table["BFDR"] <= 0.05)


def counted(table, unlikely=88):
    """The calls, and the interactors that come before one more than so many `unlikely` pairs, over all baits."""
    rows = labelled(table, "ap_tip49_counts").sort_values(["merit", "group"], ascending=False)
    before = rows[(rows["group"] == "unlikely").cumsum() <= unlikely]
    return calls(rows) | {"interactors at 88 unlikely": int((before["group"] == "interactor").sum())}


def ours_on_counts():
    table = ours(study("ap_tip49_counts"), "control")
    return table.assign(merit=-table["q_value"])


def split_controls(method, name):
    """The calls in each of up to ten random splits of the controls into a smaller half, as a bait, and the rest."""
    matrix = study(name).take_samples((study(name).samples["condition"] == CONTROLS[name]).to_numpy())
    size = len(matrix.samples)
    halves = np.random.default_rng(1).permutation(list(combinations(range(size), size // 2)))[:SPLITS]
    sheets = (
        matrix.samples[["sample"]].assign(condition=np.where(np.isin(range(size), half), "half", "rest"))
        for half in halves
    )
    return [int(method(replace(matrix, samples=sheet), "rest")["significant"].sum()) for sheet in sheets]


if __name__ == "__main__":
    for method in (ours, perseus):
        print(method.__name__)
        print("  ap_ubilength", known_partners(method, "ap_ubilength", "Ubi6"))
        print("  ap_esr1_tmt", known_partners(method, "ap_esr1_tmt", "ER", **PAIRED))
        print("  ap_esr1_tmt, with `block`", known_partners(method, "ap_esr1_tmt", "ER", block="block"))
        print("  ap_unc13a", bait_only(method))
        for name in CONTROLS:
            print(f"  {name}, controls split", split_controls(method, name))
    print("ap_tip49_counts: ours", counted(ours_on_counts()), "SAINTexpress", counted(saintexpress()))
