"""How well kinases are found, and how often chance passes for one. Run: python -m tests.benchmarks.kinases"""

import numpy as np
import pandas as pd

import pepweave
from pepweave.analyses.differential.kinases import signed_changes
from pepweave.assessment.kinases.matching import Matches, match_sites
from pepweave.assessment.kinases.scores import score_kinases
from pepweave.io.readers.enzyme_sites import read_enzyme_sites
from tests.helpers import shared


def perturbations():
    """The fold changes of experiments in which a known kinase was perturbed, and their matches in SIGNOR."""
    changes = pd.read_csv(shared("data", "kinase_perturbations", "log2fc.tsv.gz"), sep="\t")
    known = read_enzyme_sites(shared("data", "kinase_signor", "kinase_substrate.tsv.gz")).table
    features = changes[["feature", "gene", "site"]].assign(protein=changes["gene"])
    return changes.iloc[:, 3:], match_sites(features, known)


def plain_z(changes, matches):
    values = matches.places.assign(change=changes[matches.places["row"]]).groupby("site")["change"].mean().dropna()
    members = matches.pairs.join(values, on="site", how="inner")
    sets = members.groupby("enzyme").agg(mean=("change", "mean"), size=("site", "size"), kind=("kind", "first"))
    return (
        (sets["mean"] - values.mean()) * sets["size"] ** 0.5 / values.std() * np.where(sets["kind"] == "kinase", 1, -1)
    )


def areas(changes, matches):
    """For each perturbed kinase that is scored, the share of its experiment's other enzymes that it outscores."""
    truth, found = pd.read_csv(shared("data", "kinase_perturbations", "truth.tsv"), sep="\t"), []
    for experiment, cases in truth[truth["experiment"].isin(changes)].groupby("experiment"):
        own = changes[experiment].to_numpy()
        scores = score_kinases(own, matches).set_index("kinase")[["score"]].assign(plain_z=plain_z(own, matches))
        others = scores.drop(cases["kinase"], errors="ignore")
        for kinase, sign in zip(cases["kinase"], cases["sign"], strict=True):
            if kinase in scores.index and len(others):
                found.append((sign * scores.loc[kinase] > sign * others).mean())
    return pd.DataFrame(found)


def random_sets(rng, places, *, whole_proteins, count=200):
    sites = places.drop_duplicates("site")
    if whole_proteins:
        owners = sites["owner"].unique()
        drawn = (sites[sites["owner"].isin(rng.choice(owners, rng.integers(2, 20)))] for _ in range(count))
    else:
        drawn = (sites.sample(min(rng.integers(5, 60), len(sites) // 2), random_state=rng) for _ in range(count))
    return as_pairs(each["site"].to_numpy() for each in drawn)


def as_pairs(sets):
    pairs = [(f"K{number}", "kinase", site) for number, sites in enumerate(sets) for site in sites]
    return pd.DataFrame(pairs, columns=["enzyme", "kind", "site"])


def share_by_chance(changes, matches, *, whole_proteins):
    rng, p_values = np.random.default_rng(1), []
    for _, own in changes.items():
        measured = matches.places[own.notna().to_numpy()[matches.places["row"]]]
        drawn = Matches(measured, random_sets(rng, measured, whole_proteins=whole_proteins, count=100))
        p_values += score_kinases(own.to_numpy(), drawn)["p_value"].tolist()
    return np.mean(np.array(p_values) < 0.05)


def relabelled(each_side, rounds=30):
    """T cells of any time, split at random. Sets drawn from one of the authors' clusters vary together strongly."""
    folder, rng, found = shared("data", "time_tcr_phospho"), np.random.default_rng(1), []
    table, truth = (pd.read_csv(folder / name, sep="\t") for name in ("features.tsv.gz", "truth.tsv"))
    for _ in range(rounds):
        names = rng.choice(table.columns[2:], 2 * each_side, replace=False)
        sheet = pd.DataFrame({"sample": names, "condition": np.repeat(["a", "b"], each_side)})
        result = pepweave.prepare(table[["feature", "protein", *names]], sheet, level="feature")
        tested, model = result.steps["tested"], result.analysis.steps["fit"].settings["model"]
        (changes,) = signed_changes(result.tables["differential"], tested, model)
        known = read_enzyme_sites(shared("data", "kinase_signor", "kinase_substrate.tsv.gz")).table.head(1)
        places = match_sites(tested.features, known).places
        cluster = tested.features["feature"].map(truth.set_index("feature")["group"]).to_numpy()[places["row"]]
        pools = [rows["site"].unique() for _, rows in places.groupby(cluster) if len(rows) > 30]
        sets = {
            "random sites": random_sets(rng, places, whole_proteins=False),
            "whole proteins": random_sets(rng, places, whole_proteins=True),
            "sites of one cluster": as_pairs(rng.choice(pool, 20, replace=False) for pool in pools * 8),
        }
        for name, pairs in sets.items():
            matches = Matches(places, pairs)
            ours = score_kinases(changes.log2_fc, matches, changes.strata)
            plain = plain_z(changes.log2_fc, matches)[ours["kinase"]].abs() > 1.96
            found.append((name, (ours["p_value"] < 0.05).mean(), plain.mean()))
    return pd.DataFrame(found, columns=["sets", "pepweave", "plain_z"]).groupby("sets").mean()


if __name__ == "__main__":
    changes, matches = perturbations()
    found = areas(changes, matches)
    print(f"Mean AUROC of {len(found)} cases:", found.mean().round(3).to_dict())
    for whole in (False, True):
        share = share_by_chance(changes, matches, whole_proteins=whole)
        print(f"Random {'proteins' if whole else 'sites'} with p < 0.05: {share:.3f}")
    print("Relabelled, 3 against 3, share with p < 0.05:", relabelled(3), sep="\n")
