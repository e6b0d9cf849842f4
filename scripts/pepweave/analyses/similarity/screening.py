"""A similarity screen's result tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pepweave.analyses.similarity.descriptions import describe_profiles, example_profiles
from pepweave.analyses.similarity.distances import Distances
from pepweave.analyses.similarity.profiles import Plex, plexes_of, protein_table
from pepweave.analyses.similarity.references import find_positives, find_references
from pepweave.analyses.similarity.shortlist import ranks, shortlist, tied_ranks
from pepweave.arrays import Floats, Ints
from pepweave.errors import InputError, quoted
from pepweave.matrix import Matrix, Message
from pepweave.typedefs import Choice

# In distances of the default method; the first takes about ten seconds, and the second about half an hour.
RESAMPLING_WORK, MATRIX_WORK = 1e8, 2.5e10
FEWEST_RESAMPLES = 20
MOST_IN_MATRIX = 12_000


def screen(
    profiles: Matrix,
    read: pd.DataFrame,
    *,
    distance: Choice,
    references: Sequence[str],
    marker_sets: Mapping[str, Sequence[str]],
    positives: Sequence[str],
    quantile: float,
    cutoff: str,
    resamples: int,
    seed: int,
) -> tuple[dict[str, pd.DataFrame], list[Message]]:
    """Rank all proteins by the distance of their profiles from each reference's (Kirchner et al. 2010).

    Parameters
    ----------
    profiles
        The result of `make_profiles` and then `cluster_profiles`.
    read
        The table of features before any filter, to tell a reference that was filtered out from an unknown one.
    distance
        The distance's `method` and its options.
    references
        The proteins or genes to screen for, one at a time.
    marker_sets
        Named sets of proteins, each of which is pooled into one reference.
    positives
        Proteins that are known to belong with the references, which the tables mark.
    quantile, cutoff
        The quantile at which the shortlist ends: of the distances (`empirical`), or of a `beta` fitted to them.
    resamples, seed
        The rounds of the bootstrap that measures how stable the ranks are, and its seed.

    Returns
    -------
    The result tables by name, of which `similarity` is the main one, and the messages of all steps.

    Examples
    --------
    >>> from pepweave.analyses.similarity.clustering import cluster_profiles
    >>> from pepweave.analyses.similarity.profiles import make_profiles
    >>> from pepweave.simulate.cell_cycle import simulate_cell_cycle
    >>> matrix = simulate_cell_cycle(np.random.default_rng(1), proteins=40).matrix
    >>> profiles = cluster_profiles(make_profiles(matrix))
    >>> reference = profiles.features["protein"][0]
    >>> tables, _ = screen(
    ...     profiles, matrix.features, distance={"method": "whitened"}, references=[reference], marker_sets={},
    ...     positives=[], quantile=0.1, cutoff="empirical", resamples=0, seed=1,
    ... )
    >>> tables["similarity"]["rank"].head(3).astype(int).tolist()
    [0, 1, 2]
    """
    proteins, plexes = protein_table(profiles), plexes_of(profiles)
    screens, messages = find_references(proteins, read, references=references, marker_sets=marker_sets)
    known, lacking = find_positives(proteins, positives)
    chosen, baseline = Distances(plexes, **distance), Distances(plexes, method="pcp")
    rounds, limited = _rounds(resamples, chosen.cost * len(screens), proteins)
    limited += [*_short_intervals(rounds), *_unresampled(plexes)] if rounds else []
    is_known = proteins["protein"].isin(known)
    rng = np.random.default_rng(seed)
    resampled = [chosen.resampled(rng) for _ in range(rounds)]
    ranked, summaries, cut_ties = [], [], {}
    for name, markers in screens.items():
        table = proteins.assign(distance=chosen.to(markers), pcp_distance=baseline.to(markers))
        rank, pcp_rank = (ranks(table[column].to_numpy(), markers) for column in ("distance", "pcp_distance"))
        listed, summary = shortlist(table["distance"].to_numpy(), rank, quantile=quantile, cutoff=cutoff)
        if tie := _cut_tie(table["distance"].to_numpy(), markers, summary["n_shortlisted"]):
            cut_ties[name] = tie
        table = table.assign(reference=name, rank=rank, shortlisted=listed, pcp_rank=pcp_rank)
        table = table.assign(**_stability(chosen, resampled, markers, summary["n_shortlisted"]))
        ranked.append(table.assign(known=is_known).sort_values("rank", kind="stable"))
        summaries.append({"reference": name, "n_markers": len(markers), **summary, "resamples": rounds})
    first = ["reference", "protein", "gene", "distance", "rank", "shortlisted", "rank_low", "rank_high"]
    similarity = pd.concat(ranked, ignore_index=True).dropna(subset="distance")
    similarity = similarity[[*first, *similarity.columns.drop(first)]]
    tables = {"similarity": similarity, "screens": pd.DataFrame(summaries), "filtered": pd.DataFrame(profiles.removals)}
    tables |= describe_profiles(profiles) | {"example_profiles": example_profiles(profiles, similarity)}
    messages += _replaced_cutoffs(summaries, cutoff)
    messages += [*lacking, *limited, *_tie_warning(cut_ties), *_unranked(summaries, len(proteins))]
    return tables, [*profiles.messages, *messages]


def distance_matrix(profiles: Matrix, *, distance: Choice) -> pd.DataFrame:
    """The distances between all proteins, with a row for each protein as the reference."""
    names, chosen = protein_table(profiles)["protein"], Distances(plexes_of(profiles), **distance)
    most = min(MOST_IN_MATRIX, int(np.sqrt(MATRIX_WORK * len(names) / chosen.cost)))
    if len(names) > most:
        raise InputError(f"`full_matrix` takes at most {most:,} proteins by this method, and there are {len(names):,}.")
    cells = np.array([chosen.to(np.array([row])) for row in range(len(names))])
    return pd.concat([names, pd.DataFrame(cells, columns=names.to_numpy())], axis=1)


def _cut_tie(distances: Floats, markers: Ints, size: float) -> str | None:
    """How many of how many proteins at the shortlist's last distance are on it, unless all are."""
    first, last = tied_ranks(distances, markers)
    tied = (first <= size) & (last > size)
    return f"{int(size - first[tied][0]) + 1:,} of {tied.sum():,}" if tied.any() else None


def _tie_warning(cut_ties: Mapping[str, str]) -> list[Message]:
    if not cut_ties:
        return []
    name, counts = next(iter(cut_ties.items()))
    text = (
        f'For {quoted(cut_ties)}, the shortlist ends within a tie: for "{name}" it takes {counts} proteins at the same '
        "distance, by their names alone. The others are as good candidates. Raise `quantile` to list them all."
    )
    return [Message("warning", text)]


def _replaced_cutoffs(summaries: Sequence[Mapping[str, Any]], cutoff: str) -> list[Message]:
    if not (names := [each["reference"] for each in summaries if each["cutoff_rule"] != cutoff]):
        return []
    text = (
        f"For {quoted(names)}, a beta distribution fits the distances badly and would leave the shortlist empty, so it "
        "ends at the quantile of the distances themselves. Set `cutoff: empirical` to treat every reference so."
    )
    return [Message("warning", text)]


def _short_intervals(rounds: int) -> list[Message]:
    if (held := (rounds - 1) / (rounds + 1)) >= 0.9:
        return []
    text = f"With `resamples: {rounds}`, a rank's interval holds about {held:.0%} and not 90%. Take 20 or more."
    return [Message("warning", text)]


def _unranked(summaries: Sequence[Mapping[str, Any]], proteins: int) -> list[Message]:
    counts = {each["reference"]: proteins - each["n_markers"] - each["n_proteins"] for each in summaries}
    if not (names := [name for name, count in counts.items() if count]):
        return []
    most = f"{max(counts.values()):,} of {proteins:,}"
    return [Message("warning", f"For {quoted(names)}, up to {most} proteins share no plex with it and have no rank.")]


def _unresampled(plexes: Sequence[Plex]) -> list[Message]:
    single = int((np.max([plex.counts for plex in plexes], axis=0) == 1).sum())
    text = f"{single:,} proteins have one profile in a plex at most, so resampling makes their ranks look too stable."
    return [Message("info", text)] if single else []


def _rounds(wanted: int, work: float, proteins: pd.DataFrame) -> tuple[int, list[Message]]:
    if wanted and proteins["n_profiles"].max() == 1:
        return 0, [Message("info", "With one profile for each protein, the ranks' stability cannot be measured.")]
    if (possible := int(RESAMPLING_WORK / work)) >= wanted:
        return wanted, []
    rounds = possible if possible >= FEWEST_RESAMPLES else 0
    text = f"So many references leave time for {rounds} of the {wanted} resamples. Screen fewer at once for more."
    return rounds, [Message("info", text)]


def _stability(chosen: Distances, resampled: Sequence[Any], markers: Ints, size: float) -> dict[str, Floats | float]:
    if not resampled:
        return dict.fromkeys(("rank_low", "rank_high", "shortlist_share"), np.nan)
    # A tied protein could have any rank of its tie, and has an equal part in the tie's places on the shortlist.
    first, last = np.stack([tied_ranks(chosen.to(markers, each), markers) for each in resampled], axis=1)
    listed = np.nan_to_num(np.clip((size - first + 1) / (last - first + 1), 0, 1))
    # A further resample falls below the k-th of n with a chance of k / (n + 1), which may be 5% at most.
    tail = max((len(resampled) + 1) // 20 - 1, 0)
    low, high = np.sort(first, axis=0)[tail], np.sort(last, axis=0)[-1 - tail]
    return {"rank_low": low, "rank_high": high, "shortlist_share": listed.mean(axis=0)}
