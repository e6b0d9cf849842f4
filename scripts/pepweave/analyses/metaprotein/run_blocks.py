"""Joining blocks of runs that were searched apart into one table (Lucas et al. 2012, "Alignment of data sets")."""

from collections import Counter

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.alignment import align, moved_positions
from pepweave.analyses.metaprotein.application import FEWEST_FEATURES, LOW_SHARE
from pepweave.analyses.metaprotein.block_sheets import join_sheets
from pepweave.analyses.metaprotein.selection import proteins_of
from pepweave.arrays import Ints
from pepweave.errors import InputError
from pepweave.matrix import Matrix, Message, Removal
from pepweave.typedefs import Settings

_POSITION = ["mz", "rt"]


def join_block(matrix: Matrix, *, other: Matrix, names: tuple[str, str], alignment: Settings) -> Matrix:
    """Add the samples of `other`, and those of its features that match none of the matrix's.

    A matched feature is identified if either table identified it. All positions are on the matrix's own axes.
    """
    name, matching = names[1], {key: value for key, value in alignment.items() if key not in ("centre", "min_share")}
    try:
        matches = align(matrix.features, other.features, **matching)
        told = _check_matches(matches, min(len(matrix.features), len(other.features)), alignment["min_share"])
    except InputError as error:
        raise InputError(f'"{name}" cannot be joined to the training data: {error.problem}') from error
    rows, others = matches["model_row"].to_numpy(), matches["row"].to_numpy()
    new = np.setdiff1d(np.arange(len(other.features)), others)
    places = np.empty(len(other.features), dtype=np.intp)
    places[others], places[new] = rows, len(matrix.features) + np.arange(len(new))

    def side_by_side(left: np.ndarray, right: np.ndarray, gap: float) -> np.ndarray:
        cells = np.full((len(left) + len(new), left.shape[1] + right.shape[1]), gap)
        cells[: len(left), : left.shape[1]], cells[places, left.shape[1] :] = left, right
        return cells

    features = _features(matrix.features, other.features, rows, others, new, name)
    shared_layers = [layer for layer in matrix.layers if layer in other.layers]
    return Matrix(
        side_by_side(matrix.values, other.values, np.nan),
        features,
        join_sheets(matrix.samples, other.samples, names=names),
        side_by_side(matrix.observed, other.observed, False),
        {layer: side_by_side(matrix.layers[layer], other.layers[layer], np.nan) for layer in shared_layers},
        _removals(matrix, other, len(features)),
        (*matrix.messages, *(Message(each.level, f'"{name}": {each.text}') for each in (*other.messages, *told))),
    )


def _check_matches(matches: pd.DataFrame, possible: int, min_share: float) -> list[Message]:
    text = f"{len(matches):,} of at most {possible:,} features are matched to those of the earlier blocks"
    if len(matches) < max(min(FEWEST_FEATURES, possible), min_share * possible):
        raise InputError(
            f"only {text}. Check that the exports name peptides and proteins alike, or give each `mz` and `rt`."
        )
    messages = [Message("info", f"{text}, {(matches['basis'] == 'position').sum():,} by m/z and retention time.")]
    if len(matches) < LOW_SHARE * possible:
        text = "Under half of its features are matched, so its samples' scores rest on few. The others count as gaps."
        messages.append(Message("warning", text))
    return messages


def _features(own: pd.DataFrame, other: pd.DataFrame, rows: Ints, others: Ints, new: Ints, name: str) -> pd.DataFrame:
    both = pd.concat([own, other], ignore_index=True)
    both = both.fillna(dict.fromkeys(both.select_dtypes("str"), ""))
    both = both.astype(dict.fromkeys([*own.select_dtypes(bool), *other.select_dtypes(bool)], "boolean"))
    learnt = (proteins_of(own).to_numpy()[rows] == "") & (proteins_of(other).to_numpy()[others] != "")
    sources = np.concatenate([np.arange(len(own)), len(own) + new])
    sources[rows[learnt]] = len(own) + others[learnt]
    features = both.iloc[sources].reset_index(drop=True)
    if set(_POSITION) <= set(both):
        features[_POSITION] = moved_positions(own, other, rows, others)[np.r_[: len(own), len(own) + new]]
    taken = (sources >= len(own)) & features["feature"].isin(features["feature"][sources < len(own)])
    return features.assign(feature=features["feature"].mask(taken, features["feature"] + f" ({name})"))


def _removals(matrix: Matrix, other: Matrix, kept: int) -> tuple[Removal, ...]:
    """One account of both tables' rows, which ends at the `kept` rows of the joined one."""
    counts: Counter[tuple[str, str]] = Counter({("read", "rows read"): 0})
    for each in (*matrix.removals[1:], *other.removals[1:]):
        counts[each.step, each.reason] += each.removed
    counts["join", "the same feature in an earlier block of runs"] += len(matrix.features) + len(other.features) - kept
    left = kept + counts.total()
    return tuple(Removal(step, reason, count, left := left - count) for (step, reason), count in counts.items())
