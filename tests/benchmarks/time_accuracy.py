"""Print the tables of docs/du2008.md."""

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_rand_score

from pepweave import prepare
from pepweave.analyses.timecourse.significance import call_curves
from pepweave.simulate.time_course import simulate_time_course
from tests.helpers import real_matrix, shared

EDGE = {"method": "edge", "rounds": 200}
METHODS = {"default": {}, "edge": {"statistics": EDGE}, "preset": {"preset": "du2008", "statistics": EDGE}}
DESIGNS = {
    "time course, one preparation for each time": {"preparation_sd": 0.1},
    "time course, subjects with their own slopes": {"slope_sd": 0.2},
}


def error_rates(names, studies=10):
    rows = []
    for seed in range(studies):
        flat = simulate_time_course(np.random.default_rng([0, seed]), proteins=800, changed=0)
        planted = simulate_time_course(np.random.default_rng([1, seed]), proteins=800, amplitude=0.4)
        changed = planted.truth.query("changed")["protein"]
        for name in names:
            nothing, something = (
                prepare(each.matrix, type="timecourse", **METHODS[name]).tables for each in (flat, planted)
            )
            for level, table in (("peptides", "timecourse_features"), ("proteins", "timecourse")):
                p, true = (
                    nothing[table]["p_value"].dropna(),
                    something[table].query("q_value <= 0.05")["protein"].isin(changed),
                )
                possible = (
                    planted.matrix.features["protein"].isin(changed).sum() if level == "peptides" else len(changed)
                )
                rates = (p < 0.05).mean(), (p < 0.001).mean(), (~true).sum() / max(len(true), 1), true.sum() / possible
                rows.append((name, level, len(p), *rates))
    columns = ["method", "level", "flat_tested", "p_below_0.05", "p_below_0.001", "false_share", "power"]
    return pd.DataFrame(rows, columns=columns).groupby(["method", "level"]).mean()


def time_designs(studies=6, proteins=1500, **keys):
    """The default's error rates where samples are not independent, and proteins differ in each variance."""

    def tested(stream, **options):
        study = simulate_time_course(
            np.random.default_rng(stream), proteins=proteins, mean_peptides=2, spread=0.5, **options
        )
        table = call_curves(prepare(study.matrix, type="timecourse", **keys).steps["fit"])
        return table.merge(study.truth, on="protein")

    rows = {}
    for number, (name, design) in enumerate(DESIGNS.items()):
        p = pd.concat(tested([2, number, seed], changed=0, **design) for seed in range(studies))["p_value"].dropna()
        planted = pd.concat(tested([3, number, seed], amplitude=1, **design) for seed in range(studies))
        true = planted.query("significant")["changed"]
        rows[name] = {
            "below_5_percent": (p < 0.05).mean(),
            "below_1_per_mille": (p < 0.001).mean(),
            "false_share": (~true).sum() / max(len(true), 1),
            "power": true.sum() / planted["changed"].sum(),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def phosphosites():
    authors = pd.read_csv(shared("data", "time_tcr_phospho", "truth.tsv"), sep="\t").set_index("feature")["group"]
    for name, keys in METHODS.items():
        tables = prepare(real_matrix("time_tcr_phospho"), type="timecourse", level="feature", **keys).tables
        called, shapes = tables["timecourse"].query("significant")["id"], tables["shapes"].set_index("id")["shape"]
        both = shapes.index.intersection(authors.index)
        table = pd.crosstab(authors[both], shapes[both])
        yield {
            "method": name,
            "called": len(called),
            f"of the authors' {len(authors)}": called.isin(authors.index).sum(),
            "shapes, clusters": table.shape[::-1],
            "in their cluster's main shape": table.max(axis=1).sum() / len(both),
            "adjusted Rand index": adjusted_rand_score(authors[both], shapes[both]),
        }


if __name__ == "__main__":
    print(error_rates(METHODS).round(4).to_markdown(), pd.DataFrame(phosphosites()).round(2).to_markdown(), sep="\n\n")
    designs = {name: time_designs(**METHODS[name]) for name in ("default", "edge")}
    print("", pd.concat(designs).round(4).to_markdown(), sep="\n")
