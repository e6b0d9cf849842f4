"""Error rates and power of `adjust_for`: `python -m tests.benchmarks.site_accuracy [simulated] [courses] [yeast]`."""

import sys

import numpy as np
import pandas as pd

import pepweave
from pepweave.api.analysis import prepare
from pepweave.simulate.sites import simulate_sites
from tests.helpers import shared

STUDIES = {
    "plain": {},
    "same names, unrelated errors": {"biological_sd": 0, "protein_sd": 0.25},
    "heavy tails": {"heavy_tails": True},
    "20% gaps, by intensity": {"missing": 0.2},
    "20% gaps, changes of 3": {"missing": 0.2, "effect": 3},
    "12 sites for each protein": {"sites_per_protein": 12, "proteins": 400},
    "proteome of peptides, with gaps": {"peptides": 4, "missing": 0.2},
}
COURSE = {"course": (0, 0.6, 1, 0.8, 0.4), "replicates": 3}
COURSES = {
    "plain": {},
    "heavy tails and gaps": {"heavy_tails": True, "missing": 0.2},
}


def renamed(matrix):
    """The same values as if they came from other samples."""
    return type(matrix).of(matrix.values, matrix.features, matrix.samples.assign(sample="x" + matrix.samples["sample"]))


def scored(study, other=None, **keys):
    result = prepare(study.sites, adjust_for=other or study.proteome, **keys)
    return result.tables[result.analysis.traits.listings[0]].merge(study.truth, on="id")


def rates(table):
    """Of the adjusted sites: p-values below 0.05 where nothing or only the protein changes, false calls, and power."""
    table = table[table["adjusted"]]
    null = table[(table["site_effect"] == 0) & table["p_value"].notna()]
    return {
        "null": (null["p_value"] < 0.05).mean(),
        "protein only": (null.loc[null["protein_effect"] != 0, "p_value"] < 0.05).mean(),
        "false calls": null["significant"].sum() / max(table["significant"].sum(), 1),
        "power": table.loc[table["site_effect"] != 0, "significant"].mean(),
    }


def simulated(studies, seeds=4, **keys):
    found = {}
    for name, options in studies.items():
        routes = {"shared": [], "shared, fitted apart": [], "separate": []}
        for seed in range(seeds):
            same, other = (
                simulate_sites(np.random.default_rng(seed), shared=count, **{"proteins": 1000} | options)
                for count in (None, 0)
            )
            routes["shared"].append(scored(same, **keys))
            routes["shared, fitted apart"].append(scored(same, renamed(same.proteome), **keys))
            routes["separate"].append(scored(other, **keys))
        found |= {(name, route): rates(pd.concat(tables)) for route, tables in routes.items()}
    return pd.DataFrame(found).T


def yeast(*, on_background):
    """The calls among the yeast and the human sites of ptm_yeast_tmt."""
    folder = shared("data", "ptm_yeast_tmt")
    sites, proteome = (
        pepweave.read(folder / f"{name}.tsv.gz", folder / "samples.tsv") for name in ("features", "proteome")
    )
    group = pd.read_csv(folder / "truth.tsv", sep="\t").set_index("protein")["group"]
    human = sorted(set(group.index[group == "background"]) & set(sites.matrix.features["protein"]))
    keys = {"normalization": {"method": "standards", "proteins": human}} if on_background else {}
    contrasts = {f"{a}_vs_{b}": {"numerator": a, "denominator": b} for a, b in (("c2", "c1"), ("c3", "c2"))}
    table = prepare(sites, adjust_for=proteome, contrasts=contrasts, **keys).tables["differential"]
    table = table.assign(species=table["protein"].map(group).map({"spike": "yeast", "background": "human"}))
    table = table.assign(
        adjusted_calls=table["significant"] & table["adjusted"], unadjusted=table["site_q_value"] <= 0.05
    )
    counted = table.groupby(["contrast", "species"])
    return counted[["significant", "adjusted_calls", "unadjusted", "adjusted"]].sum().assign(sites=counted.size())


if __name__ == "__main__":
    wanted = sys.argv[1:] or ["simulated", "courses", "yeast"]
    if "yeast" in wanted:
        for on_background in (False, True):
            print("On the human proteins" if on_background else "Default", yeast(on_background=on_background), sep="\n")
    if "simulated" in wanted:
        print(simulated(STUDIES).round(3).to_string())
    if "courses" in wanted:
        courses = {name: COURSE | {"proteins": 500} | options for name, options in COURSES.items()}
        print(simulated(courses, type="timecourse").round(3).to_string())
