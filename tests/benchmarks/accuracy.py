"""How accurate the default is. `make accuracy` prints the tables of docs/accuracy.md."""

import importlib.util
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from pepweave import prepare
from pepweave.io.storage.files import write_tsv
from pepweave.simulate.label_free import simulate_study
from tests.benchmarks.designs import differential_designs
from tests.benchmarks.ratio_accuracy import ratio_designs
from tests.benchmarks.time_accuracy import time_designs
from tests.helpers import real_matrix, shared

SPIKE_INS = ("berg_ups_raw", "berg_ups_maxquant", "cptac6", "ionstar", "lfqbench_dia", "frohlich_dia", "jumel_diann")
CLASSIC = {"rollup": "maxlfq", "statistics": "moderated_t"}
DESIGNS = {
    "plain": ({}, {}),
    "paired": ({"paired": True}, {"design": "~ condition + subject"}),
    "batched": ({"batches": 2}, {"design": "~ condition + batch"}),
}
CHANGES = {"10%, both ways": {"changed": 0.1}, "33%, one way": {"changed": 1 / 3, "share_up": 1}}


def scorer():
    spec = importlib.util.spec_from_file_location("score", shared("tools", "score.py"))
    module = importlib.util.module_from_spec(spec)
    sys.dont_write_bytecode, before = True, sys.dont_write_bytecode
    spec.loader.exec_module(module)
    sys.dont_write_bytecode = before
    return module


def study_keys(name):
    """The study's own design and contrasts, which are all that an analysis is told."""
    rows = pd.read_csv(shared("data", name, "contrasts.tsv"), sep="\t", dtype=str).set_index("contrast")
    return {"design": rows["design"].iloc[0], "contrasts": rows[["numerator", "denominator"]].to_dict("index")}


def score_table(name, table):
    score = scorer()
    with tempfile.TemporaryDirectory() as folder:
        write_tsv(table, Path(folder, "differential.tsv"))
        return score.summarize(score.score(shared("data", name), Path(folder, "differential.tsv")))


def spike_ins():
    """Our scores, the best rival's average precision, and the most true calls of a rival with at most 12% false."""
    peers = pd.read_csv(shared("peers.tsv"), sep="\t")
    rows = {}
    for name in SPIKE_INS:
        rivals = peers[peers["data"] == name]
        best = rivals.loc[rivals["average_precision"].idxmax()]
        rows[name] = score_table(name, prepare(real_matrix(name), **study_keys(name)).tables["differential"]) | {
            "best_rival": f"{best['peer']} ({best['normalization']})",
            "its_precision": best["average_precision"],
            "its_calls": f"{best['true_calls']} / {best['false_calls']}",
            "most_rival_calls": rivals.query("false_share <= 0.12")["true_calls"].max(),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def few_patients(draws=20):
    """The spike-in with real patients, drawn down to a few in each group. `moderated_t` gives limma's p-values."""
    study, score, data = real_matrix("frohlich_dia"), scorer(), shared("data", "frohlich_dia")
    keys, groups = study_keys("frohlich_dia"), study.samples.groupby("condition").indices.values()
    truths = {name: score.true_signs(data, "protein", **sides) for name, sides in keys["contrasts"].items()}
    trend = {"statistics": {"method": "moderated_t", "trend": True}}
    rng, rows = np.random.default_rng(1), []
    for size in (3, 6):
        for _ in range(draws):
            drawn = study.take_samples(np.concatenate([rng.choice(each, size, replace=False) for each in groups]))
            for method, own in (("default", {}), ("moderated_t with a trend", trend)):
                table = prepare(drawn, **keys, **own).tables["differential"]
                for name, truth in truths.items():
                    scores = score.score_contrast(truth, table[table["contrast"] == name])
                    rows.append({"patients": size, "method": method, **scores})
    table = pd.DataFrame(rows).groupby(["patients", "method"])[["true_calls", "false_calls"]].sum()
    return table.assign(false_share=table["false_calls"] / table.sum(axis=1))


def on_off_changes():
    """The called E. coli proteins of LFQbench that one mixture lacks. Their true log2 change is 2."""
    table = prepare(real_matrix("lfqbench_dia"), **study_keys("lfqbench_dia")).tables["differential"]
    group = pd.read_csv(shared("data", "lfqbench_dia", "truth.tsv"), sep="\t").set_index("protein")["group"]
    return table[table["is_bound"] & table["significant"] & (table["protein"].map(group) == "ecoli")]


def cohort_splits(splits=100):
    """Patients of one kind, split at random: every call is false."""
    cohort = real_matrix("cohort_covid_plasma")
    patients = np.flatnonzero(cohort.samples["outcome"] == "covid")
    rng, rows = np.random.default_rng(1), []
    for size in (3, 6):
        for _ in range(splits):
            drawn = cohort.take_samples(rng.choice(patients, 2 * size, replace=False))
            drawn = replace(drawn, samples=drawn.samples.assign(condition=np.repeat(["a", "b"], size)))
            for method, keys in (("default", {}), ("moderated_t", CLASSIC)):
                table = prepare(drawn, **keys).tables["differential"]
                rows.append(
                    (f"{size} + {size}", method, (table["p_value"].dropna() < 0.05).mean(), table["significant"].any())
                )
    table = pd.DataFrame(rows, columns=["split", "method", "p_below_5_percent", "splits_with_a_call"])
    return table.groupby(["split", "method"]).agg({"p_below_5_percent": "mean", "splits_with_a_call": "sum"})


def simulations(seeds=3):
    rows = []
    for design, (shape, keys) in DESIGNS.items():
        for replicates in (3, 6, 20):
            for label, change in CHANGES.items():
                for seed in range(seeds):
                    rng = np.random.default_rng([seed, len(rows)])
                    study = simulate_study(
                        rng, proteins=1500, replicates=replicates, misidentified=0.04, missing=0.25, **shape, **change
                    )
                    ours, classic = (
                        _judge(prepare(study.matrix, **keys, **steps).tables["differential"], study.truth)
                        for steps in ({}, CLASSIC)
                    )
                    rows.append({"design": design, "replicates": replicates, "changed": label, **ours})
                    rows[-1] |= {"classic_power": classic["power"], "classic_false_share": classic["false_share"]}
    return pd.DataFrame(rows)


def designs():
    """Error rates where samples are not independent, or not alike in variance."""
    times = time_designs().rename(lambda name: "Time course: " + name.removeprefix("time course, "))
    ratios = ratio_designs().rename("Ratios: {}".format)
    return pd.concat([differential_designs(), times, ratios])


def _judge(table, truth):
    true = table["protein"].map(truth.set_index("protein")["log2_fc"])
    right = table["significant"] & (np.sign(table["log2_fc"]) == np.sign(true))
    covered = true.between(table["ci_low"], table["ci_high"])[table["ci_low"].notna()]
    false_share = (table["significant"] & ~right).sum() / max(table["significant"].sum(), 1)
    return {"false_share": false_share, "coverage": covered.mean(), "power": right.sum() / truth["changed"].sum()}


def main(parts):
    if "spike_ins" in parts:
        table = spike_ins()
        lead = (table["average_precision"] - table["its_precision"]).mean()
        print(
            table.to_markdown(),
            f"\n\nMean lead {lead:.4f}; mean share of false calls {table['false_share'].mean():.3f}\n",
        )
        lacking = on_off_changes()
        median, covered = lacking["log2_fc"].median(), (lacking["ci_low"] <= 2).mean()
        print(f"{len(lacking)} on/off proteins of E. coli: median log2_fc {median:.2f}, {covered:.0%} cover 2\n")
    if "few_patients" in parts:
        print(few_patients().round(3).to_markdown(), "\n")
    if "cohort" in parts:
        print(cohort_splits().round(4).to_markdown(), "\n")
    if "designs" in parts:
        print(designs().round(4).to_markdown(), "\n")
    if "simulations" in parts:
        table = simulations()
        for column in ("design", "replicates", "changed"):
            print(table.groupby(column)[list(table)[3:]].mean().round(3).to_markdown(), "\n")


if __name__ == "__main__":
    main(sys.argv[1:] or ["spike_ins", "few_patients", "cohort", "designs", "simulations"])
