"""Tables that describe the profiles, whatever the reference: clusters, signatures, means, and proteins that split."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from pepweave.analyses.similarity import SHOWN_SCREENS
from pepweave.analyses.similarity.clustering import two_means
from pepweave.analyses.similarity.profiles import Plex, closed, plexes_of, protein_table
from pepweave.analyses.similarity.whitened import noise_units
from pepweave.arrays import Floats
from pepweave.matrix import Matrix

SPLIT_COLUMNS = ["protein", "gene", "plex", "n_major", "n_minor", "separation", "minor_features"]
SMALLEST_PART, SMALLEST_SHARE, SEPARATION = 3, 0.2, 4.0
SHOWN_PROTEINS, SHOWN_PROFILES = 12, 60


def describe_profiles(profiles: Matrix) -> dict[str, pd.DataFrame]:
    proteins, plexes = protein_table(profiles), plexes_of(profiles)
    clusters, signatures, means = [], [], []
    for plex in plexes:
        logs = pd.DataFrame(np.log(plex.shares), columns=profiles.samples["sample"].iloc[plex.columns].to_numpy())
        named = pd.DataFrame({"protein": proteins["protein"].array[plex.owners], "cluster": plex.clusters + 1})
        clusters.append(_geometric_means(logs, named["cluster"]).assign(plex=plex.name))
        means.append(_geometric_means(logs, named["protein"]).assign(plex=plex.name))
        counts = named.groupby(["protein", "cluster"]).size().reset_index(name="n_profiles")
        shares = counts["n_profiles"] / counts.groupby("protein")["n_profiles"].transform("sum")
        signatures.append(counts.assign(share=shares, plex=plex.name))
    split = [row for plex in plexes for row in _split_proteins(plex, proteins, profiles.features)]
    return {
        "clusters": pd.concat(clusters),
        "signatures": pd.concat(signatures),
        "profiles": pd.concat(means),
        "split_proteins": pd.DataFrame(split, columns=SPLIT_COLUMNS).sort_values("separation", ascending=False),
    }


def example_profiles(profiles: Matrix, similarity: pd.DataFrame) -> pd.DataFrame:
    """The spectra behind Fig. 3: of the first screens' references, nearest proteins and known positives."""
    first = similarity[similarity["reference"].isin(similarity["reference"].unique()[:SHOWN_SCREENS])]
    shown = pd.concat(part.groupby("reference").head(SHOWN_PROTEINS) for _, part in first.groupby(first["rank"] > 0))
    known = first[first["known"] & (first["rank"] > 0)].groupby("reference").head(SHOWN_PROTEINS)
    features = profiles.features[profiles.features["protein"].isin([*shown["protein"], *known["protein"]])]
    features = features.groupby("protein").head(SHOWN_PROFILES)
    shares = pd.DataFrame(np.exp2(profiles.values[features.index]), columns=profiles.sample_names)
    shares.index = pd.MultiIndex.from_frame(features[["protein", "feature"]])
    return shares.rename_axis(columns="sample").stack().dropna().reset_index(name="share")


def _geometric_means(logs: pd.DataFrame, groups: pd.Series) -> pd.DataFrame:
    grouped = logs.groupby(groups)
    means = grouped.mean()
    index = pd.MultiIndex.from_arrays([means.index, grouped.size()], names=[groups.name, "n_profiles"])
    table = pd.DataFrame(closed(np.exp(means.to_numpy())), index=index, columns=pd.Index(logs.columns, name="sample"))
    return table.stack().reset_index(name="share")


def _split_proteins(plex: Plex, proteins: pd.DataFrame, features: pd.DataFrame) -> Iterator[list[Any]]:
    """Two groups of a protein's clusters, far apart against both their own scatter and the typical noise."""
    points = noise_units(plex)[0]
    centres = pd.DataFrame(points).groupby(plex.clusters).transform("mean").to_numpy()
    starts = np.cumsum(plex.counts) - plex.counts
    for protein in np.flatnonzero(plex.counts >= 2 * SMALLEST_PART):
        own = np.arange(starts[protein], starts[protein] + plex.counts[protein])
        side = two_means(centres[own])
        minor, major = sorted((own[side], own[~side]), key=lambda part: (len(part), -part.min(initial=len(points))))
        if len(minor) < max(SMALLEST_PART, SMALLEST_SHARE * len(own)):
            continue
        if (separation := _separation(points[minor], points[major])) >= SEPARATION:
            named = ";".join(features["feature"].iloc[plex.rows[minor]])
            yield [*proteins.loc[protein, ["protein", "gene"]], plex.name, len(major), len(minor), separation, named]


def _separation(one: Floats, other: Floats) -> float:
    scatter = sum(len(part) * part.var(axis=0).sum() for part in (one, other)) / (len(one) + len(other) - 2)
    return float(np.linalg.norm(one.mean(axis=0) - other.mean(axis=0)) / np.sqrt(max(scatter, one.shape[1] - 1)))
