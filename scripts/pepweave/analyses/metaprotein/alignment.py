"""Matching a new cohort's features to a model's (Lucas et al. 2012, "Alignment of data sets")."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from scipy.special import logit

from pepweave.analyses.metaprotein.drift import Drift
from pepweave.analyses.metaprotein.identifications import contradict, identities, ppm, shared_identifications
from pepweave.arrays import Floats, Ints
from pepweave.errors import InputError

FEWEST_ANCHORS = 10
_NEIGHBOURS = 8
_FARTHEST = 30  # scales of the error. In a sparse table, heavy tails would match features that are far apart


def align(
    model: pd.DataFrame,
    new: pd.DataFrame,
    *,
    by: str = "auto",
    prior: float = 0.5,
    max_ppm: float = 100,
    across_identifications: bool = False,
) -> pd.DataFrame:
    """One-to-one matches of two feature tables, in the model's order.

    The columns are `model_row`, `row`, `basis` (`identification` or `position`), the new feature's distance from where
    it was expected (`ppm_error`, `rt_error`), and for a match by position its `log_odds` against a chance neighbour.
    """
    ours, theirs = identities(model, new)
    theirs = theirs.sort_values(["name", "protein", "mz", "rt"])  # so that ties do not go by the order of the rows
    order, theirs = theirs.index.to_numpy(), theirs.reset_index(drop=True)
    rows, others = shared_identifications(ours, theirs, max_ppm=max_ppm)
    matches = pd.DataFrame({"model_row": rows, "row": others, "basis": "identification", "log_odds": np.nan})
    here, there = _positions(ours), _positions(theirs)
    errors = np.full((len(matches), 2), np.nan)
    if by == "auto" and len(_placed(here)) and len(_placed(there)):
        drift = _fit_drift(here[rows], there[others])
        here = drift.expected(here)
        pairs = _candidates(here, there, ours["charge"].to_numpy(), theirs["charge"].to_numpy(), drift)
        pairs = pairs[~pairs["model_row"].isin(rows) & ~pairs["row"].isin(others)]
        share = _share_with_partner(pairs, np.setdiff1d(_placed(here), rows))
        pairs = pairs.assign(log_odds=pairs["log_odds"] + logit(min(prior, 2 * share))).query("log_odds > 0")
        one, other = ours.iloc[pairs["model_row"]], theirs.iloc[pairs["row"]]
        allowed = np.abs(ppm(one["mz"].to_numpy(), other["mz"].to_numpy())) <= max_ppm
        if not across_identifications:
            allowed &= ~contradict(one, other)
        matches = pd.concat([matches, _greedy(pairs[allowed]).assign(basis="position")])
        errors = there[matches["row"]] - here[matches["model_row"]]
    matches = matches.assign(row=order[matches["row"]], ppm_error=errors[:, 0], rt_error=errors[:, 1])
    return matches.sort_values("model_row", ignore_index=True)


def moved_positions(model: pd.DataFrame, new: pd.DataFrame, rows: Ints, others: Ints) -> Floats:
    """The m/z and retention time of both tables' features in turn, on the first one's axes, given their matches.

    Without enough matches that have positions, those of the second table are unknown.
    """
    ours, theirs = identities(model, new)
    here, there = _positions(ours)[rows], _positions(theirs)
    moved, anchors = np.full(there.shape, np.nan), _placed(here + there[others])
    if len(anchors) >= FEWEST_ANCHORS:
        moved = Drift.fit(there[others][anchors], here[anchors]).expected(there)
    return np.vstack([ours[["mz", "rt"]], np.column_stack([np.exp(moved[:, 0] / 1e6), moved[:, 1]])])


def _positions(features: pd.DataFrame) -> Floats:
    return np.column_stack([1e6 * np.log(features["mz"]), features["rt"]])


def _placed(positions: Floats) -> Ints:
    return np.flatnonzero(~np.isnan(positions).any(axis=1))


def _fit_drift(here: Floats, there: Floats) -> Drift:
    if len(anchors := _placed(here + there)) < FEWEST_ANCHORS:
        raise InputError(
            f"{len(anchors)} of its features agree with one of the model's in identification, protein and m/z, and "
            f"aligning m/z and retention time needs {FEWEST_ANCHORS}. Check that both exports name peptides and "
            "proteins alike. If their m/z are not comparable, raise `alignment: {max_ppm: ...}`."
        )
    return Drift.fit(here[anchors], there[anchors])


def _candidates(here: Floats, there: Floats, charges: Floats, new_charges: Floats, drift: Drift) -> pd.DataFrame:
    """Each model feature's nearest new features of its charge, with their log likelihood ratios.

    The alternative is a chance neighbour, at the density that the neighbours themselves show: peptides' masses cluster.
    """
    here, there = (here - drift.centre) @ drift.whitening, (there - drift.centre) @ drift.whitening
    placed, new_placed = _placed(here), _placed(there)
    charges, new_charges = np.nan_to_num(charges[placed]), np.nan_to_num(new_charges[new_placed])
    parts = []
    for charge in np.unique(charges):
        rows, others = placed[charges == charge], new_placed[(new_charges == charge) | (new_charges * charge == 0)]
        distances, nearest = KDTree(there[others]).query(here[rows], k=_NEIGHBOURS)
        radius = np.maximum(np.nan_to_num(distances[:, -1], posinf=_FARTHEST), 1)
        chance = np.log((_NEIGHBOURS - 1) / (np.pi * radius**2))
        which, rank = np.nonzero(distances < _FARTHEST)
        rows, others = rows[which], others[nearest[which, rank]]
        ratios = drift.log_density(there[others] - here[rows]) - chance[which]
        parts.append(pd.DataFrame({"model_row": rows, "row": others, "log_odds": ratios}))
    return pd.concat(parts, ignore_index=True)


def _share_with_partner(pairs: pd.DataFrame, rows: Ints) -> float:
    """Estimate by EM the share of features that have a partner.

    If few do, a prior of 0.5 would match chance neighbours.
    """
    ratios = pairs["log_odds"].transform("exp").groupby(pairs["model_row"]).sum().reindex(rows, fill_value=0).to_numpy()
    share = 0.5
    for _ in range(50):
        share = ((share * ratios / (share * ratios + 1 - share)).sum() + 0.5) / (len(rows) + 1)
    return share


def _greedy(pairs: pd.DataFrame) -> pd.DataFrame:
    """Take the best pair, again and again. All pairs that are the best of both their features can be taken at once."""
    pairs = pairs.sort_values(["log_odds", "model_row", "row"], ascending=[False, True, True])
    taken = [pairs[:0]]
    while len(pairs):
        taken.append(best := pairs[~pairs["model_row"].duplicated() & ~pairs["row"].duplicated()])
        pairs = pairs[~pairs["model_row"].isin(best["model_row"]) & ~pairs["row"].isin(best["row"])]
    return pd.concat(taken)
