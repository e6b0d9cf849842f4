"""The tables of a map of compartments."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pepweave.analyses.similarity.compartments import SURE
from pepweave.analyses.similarity.compartments.clouds import Positions, separations
from pepweave.analyses.similarity.compartments.markers import find_markers, read_markers
from pepweave.analyses.similarity.compartments.probabilities import call_compartments
from pepweave.analyses.similarity.profiles import Plex, plexes_of, protein_table
from pepweave.arrays import Floats
from pepweave.errors import InputError, quoted
from pepweave.matrix import Matrix, Message

_POOR_F1, _COMPONENTS = 0.6, 4


def map_compartments(profiles: Matrix, markers: str) -> dict[str, pd.DataFrame]:
    """Assign the proteins of `make_profiles` to the compartments of the file `markers`."""
    proteins, plexes = protein_table(profiles), plexes_of(profiles)
    try:
        table = assign(proteins, plexes, find_markers(proteins, read_markers(markers))[0])
    except InputError as error:
        raise error.located(file=markers) from None
    return {
        "compartments": table.sort_values("probability", ascending=False, kind="stable", ignore_index=True),
        "compartment_scores": marker_scores(table),
        "compartment_profiles": pd.concat([_profile_ranges(plex, profiles, table) for plex in plexes]),
    }


def map_messages(table: pd.DataFrame, markers: str) -> list[Message]:
    """What became of the markers, and what is doubtful in the table of `assign`."""
    return [*find_markers(table, read_markers(markers))[1], *_doubts(table, marker_scores(table))]


def assign(proteins: pd.DataFrame, plexes: Sequence[Plex], known: pd.Series) -> pd.DataFrame:
    """Give each protein a compartment. `known` has the markers' compartments, and NaN for the other proteins."""
    labels, names = pd.factorize(known, sort=True)
    positions = [Positions.of(plex) for plex in plexes]
    apart = separations(positions, labels)
    rows = np.flatnonzero(apart.dimensions)
    if not (labels[rows] >= 0).any():
        raise InputError("no plex has two markers of one compartment, and profiles that differ. Add markers.")
    calls = call_compartments(apart.take(rows), labels[rows])
    nearest = pd.Series(names[calls.nearest], rows).reindex(proteins.index)
    probability = pd.Series(calls.probability, rows)[calls.fits].reindex(proteins.index)
    return proteins[["protein", "gene"]].assign(
        compartment=nearest.where(probability.notna()).fillna(""),
        probability=probability,
        is_marker=labels >= 0,
        marker_of=known.fillna(""),
        nearest_compartment=nearest.fillna(""),
        outside_probability=pd.Series(calls.outside, rows),
        n_profiles=proteins["n_profiles"],
        **_components(positions, len(proteins)),
    )


def marker_scores(table: pd.DataFrame) -> pd.DataFrame:
    """How well each compartment's markers were predicted, and how many other proteins it gained."""
    markers, others = table[table["is_marker"]], table[~table["is_marker"]]
    listed = markers["marker_of"].value_counts().sort_index().rename_axis("compartment")

    def count(rows: pd.DataFrame) -> pd.Series:
        return rows["compartment"].value_counts().reindex(listed.index, fill_value=0)

    right, called = count(markers[markers["compartment"] == markers["marker_of"]]), count(markers)
    counts = {"n_markers": listed, "n_assigned": count(others), "n_sure": count(others[others["probability"] > SURE])}
    scores = {"precision": right / called, "recall": right / listed, "f1": 2 * right / (listed + called)}
    return pd.DataFrame(counts | scores).reset_index()


def _components(plexes: Sequence[Positions], proteins: int) -> dict[str, Floats]:
    """The map's axes. In a plex that lacks it, a protein is drawn as the average protein."""
    points = np.hstack([pd.DataFrame(each.points, each.rows).reindex(range(proteins), fill_value=0) for each in plexes])
    axes = np.linalg.svd(points, full_matrices=False)[2][:_COMPONENTS]
    scores = points @ axes.T
    scores *= np.where((scores**3).sum(axis=0) < 0, -1, 1)  # the same way up on every machine
    padded = np.pad(scores, ((0, 0), (0, _COMPONENTS - len(axes))))
    return {f"pc{number}": column for number, column in enumerate(padded.T, 1)}


def _profile_ranges(plex: Plex, profiles: Matrix, table: pd.DataFrame) -> pd.DataFrame:
    """The 10%, 50% and 90% quantiles of the mean shares of each compartment's markers, and of its other proteins."""
    samples = profiles.samples["sample"].iloc[plex.columns].to_numpy()
    groups = table[["is_marker"]].assign(compartment=table["marker_of"].where(table["is_marker"], table["compartment"]))
    means = pd.DataFrame(plex.means(plex.shares), pd.MultiIndex.from_frame(groups), pd.Index(samples, name="sample"))
    shares = means[(groups["compartment"] != "").to_numpy()].stack().dropna()
    grouped = shares.groupby(["compartment", "is_marker", "sample"], sort=False)
    ranges = {"low": grouped.quantile(0.1), "share": grouped.median(), "high": grouped.quantile(0.9)}
    return pd.DataFrame(ranges).reset_index().assign(plex=plex.name)


def _doubts(table: pd.DataFrame, scores: pd.DataFrame) -> list[Message]:
    texts = []
    if poor := scores.loc[scores["f1"] < _POOR_F1, "compartment"].tolist():
        texts.append(
            f"The markers of {quoted(poor)} are predicted poorly (F1 under {_POOR_F1}). Check them, or merge "
            "compartments that these fractions do not separate."
        )
    if unplaced := (table["nearest_compartment"] == "").sum():
        texts.append(f"{unplaced:,} proteins are only in plexes with too few markers, and have no compartment.")
    return [Message("warning", text) for text in texts]
