"""Tests for the proteins that have too few ratios because one label lacks them.

Two tests must agree. One asks whether the lacking label follows the conditions, which a random gap or a contaminant
does not. The other is the analysis's own, on the least ratios that fit, so peptides never stand in for replicates.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypedDict

import numpy as np
import pandas as pd

from pepweave.analyses.ratio.columns import PAIR, RUN
from pepweave.analyses.ratio.design import RatioModel, RatioSpec, build_ratio_model
from pepweave.analyses.ratio.peptides import one_label_only, peptides_by_protein
from pepweave.arrays import Bools, Floats, divide
from pepweave.errors import InputError
from pepweave.io.readers.export import LABELS
from pepweave.matrix import Matrix, Message
from pepweave.models.fit import Fit
from pepweave.models.linear.inference import confidence_interval, t_p_values
from pepweave.preprocessing.filtering import filter_features
from pepweave.preprocessing.filtering.proteins import has_one_row_each
from pepweave.typedefs import Arguments

_LIMIT = 0.05  # the quantile of a run's intensities below which a missing label is taken to lie
_AGREEING = 0.5  # the peptides for a change less those against it, as a share of both: three in four
_LEAST_BEST_Z = 1.96  # a test that could not reach p = 0.05 would only add to the correction of the others
_LEAST_STATISTIC = 1e-3
_NO_DIRECTION = "seen with one label at a time, and the lacking label does not follow the conditions"
_TOO_FEW = "seen with one label, too few times for a test"
_NO_SWAP = "seen with one label, in runs that cannot tell this contrast from a contaminant"
_NOT_OF_SIGHTINGS = ("without", "min_regression", "min_regression_at_tenfold")
_ESTIMATED = ["log2_fc", "effect", "ci_low", "ci_high", "se", "statistic", "df", "floor_se", "floor_df"]


class SingleLabel(TypedDict):
    """Which peptides count, and what they are tested as."""

    filters: Arguments  # those of `peptide_ratios`
    level: str


@dataclass(frozen=True)
class _Sightings:
    """The rows in which some peptide lacks a label. Each array is rows x ratio columns."""

    least: Matrix  # the normalized ratios, or where there is none, the nearest to zero that fit
    peptides: Floats  # seen with any label
    lone: Floats  # seen with one label of the pair
    balance: Floats  # seen with the heavier label alone, less those with the lighter alone


def with_single_labels(
    fit: Fit,
    refit: Callable[[Matrix], Fit],
    *,
    read: Matrix,
    before: Matrix,
    after: Matrix,
    model: RatioSpec,
    settings: SingleLabel,
) -> Fit:
    """Add results for the rows that the ratios leave untested. `before` and `after` are of the normalization."""
    signed = [name for name, weights in model["contrasts"].items() if weights is not None]
    if not fit.has_tests or not signed or (peptides := _peptides(read, after.samples, **settings["filters"])) is None:
        return fit
    untested = fit.table["p_value"].isna() & fit.table["contrast"].isin(signed)
    complete = untested.to_numpy().reshape(-1, len(after.values)).sum(axis=0) == 0
    seen = _sightings(peptides, before, after, complete, settings["level"])
    if not (count := len(seen.peptides)):
        return fit
    # The other rows are fitted too, since they set the prior of the variances.
    features = pd.concat([seen.least.features, after.features[complete]])
    both = Matrix.of(np.vstack([seen.least.values, after.values[complete]]), features, after.samples)
    again = dict(iter(refit(both).table.groupby("contrast", sort=False)))
    labelled = build_ratio_model(after.samples, contrasts=model["contrasts"], label_effect=True)
    tables = []
    for contrast, (name, own) in zip(labelled.model.contrasts, fit.table.groupby("contrast", sort=False), strict=True):
        rows = again[name].head(count).reset_index(drop=True)
        if contrast.signed:
            rows = _concluded(rows, *_following(seen, labelled, contrast.matrix[0]))
        else:
            rows = _without_result(rows, np.ones(count, bool), "seen with one label, which an F-test does not use")
        is_new = ~_keys(rows, "id").isin(_keys(own, "id"))
        fills = ~is_new & rows["p_value"].notna() & _keys(rows, "id").isin(_keys(own[own["p_value"].isna()], "id"))
        tables += [own[~_keys(own, "id").isin(_keys(rows[fills], "id"))], rows[is_new | fills]]
    table = pd.concat(tables, ignore_index=True)
    text = (
        f"Peptides seen with one label gave {(table['evidence'] == 'detection').sum():,} more tests, where the ratios "
        f"gave none. In {table['is_bound'].sum():,} the lacking label follows the conditions, and the fold change is "
        "the least that fits. Only runs with swapped labels or a common reference can show that."
    )
    return replace(fit, table=table, messages=(*fit.messages, Message("info", text)))


def _peptides(
    read: Matrix,
    columns: pd.DataFrame,
    *,
    min_signal_to_noise: float = 5,
    min_features_per_run: int = 1,
    **filters: Any,
) -> Matrix | None:
    """The filtered peptides' least ratios, with the layer `side`: +1 or -1 where only one label of a pair is seen."""
    values, sides = (np.full((len(read.values), len(columns)), np.nan) for _ in range(2))
    alone = one_label_only(read)
    for name, own in columns.groupby(RUN, sort=False):
        run = read.sample_names.index(str(name))
        labels = [label for label in LABELS if own[PAIR].str.contains(label).any()]
        if not set(labels) <= set(read.layers):
            return None
        levels = np.array([read.layers[label][:, run] for label in labels])
        found = ~np.isnan(levels)
        usable = alone[:, run] & found.any(axis=0) | (found.sum(axis=0) > 1)
        if "signal_to_noise" in read.layers:
            usable &= ~(read.layers["signal_to_noise"][:, run] < min_signal_to_noise)
        if not usable.any():
            continue
        levels = np.where(found, levels, np.fmin(np.quantile(levels[found], _LIMIT), np.fmin.reduce(levels)))
        for column, pair in zip(own.index, own[PAIR], strict=True):
            above, below = map(labels.index, pair.split("/"))
            values[usable, column] = (levels[above] - levels[below])[usable]
            sides[usable, column] = (1.0 * found[above] - found[below])[usable]
    filters = {key: value for key, value in filters.items() if key not in _NOT_OF_SIGHTINGS}
    if not np.nan_to_num(sides).any():
        return None
    try:
        kept = filter_features(replace(Matrix.of(values, read.features, columns), layers={"side": sides}), **filters)
    except InputError:  # none is left, and the ratios are tested all the same
        return None
    if min_features_per_run > 1 and not has_one_row_each(kept):
        few = peptides_by_protein(kept).loc[kept.features["protein"]].to_numpy() < min_features_per_run
        kept = kept.with_values(np.where(few, np.nan, kept.values))
    return kept


def _sightings(peptides: Matrix, before: Matrix, after: Matrix, complete: Bools, level: str) -> _Sightings:
    names = peptides.features[["feature", "protein", "gene"]]
    side = np.where(peptides.observed, peptides.layers["side"], 0)
    wanted = np.ones(len(names), bool)
    if level == "protein":
        names, wanted = names.assign(feature=names["protein"]), (names["protein"] != "").to_numpy()
    wanted = wanted & ~_keys(names).isin(_keys(after.features[complete]))
    wanted &= _keys(names).isin(_keys(names[side.any(axis=1)]))
    names, side = names[wanted], side[wanted]
    codes = names.groupby(["feature", "protein"], sort=False).ngroup().to_numpy()
    total, count, lone, balance = (
        pd.DataFrame(each).groupby(codes).sum().to_numpy(float)
        for each in (peptides.values[wanted], peptides.observed[wanted], np.abs(side), side)
    )
    features = names.groupby(codes).first().assign(n_features=np.bincount(codes))
    # Where the normalization's shift varies with abundance, take the one that leaves the least change.
    low, high = pd.DataFrame(before.values - after.values).quantile([0.05, 0.95]).to_numpy()
    raw = divide(total, count)
    least = raw - np.clip(raw, low, high)
    measured = pd.DataFrame(after.values, _keys(after.features)).reindex(_keys(features)).to_numpy()
    least = np.where(np.isnan(measured), least, measured)
    return _Sightings(Matrix.of(least, features, after.samples), count, lone, balance)


def _following(seen: _Sightings, labelled: RatioModel, contrast: Floats) -> tuple[Floats, Floats, np.ndarray]:
    """A sign test of the lacking labels, beside a bias of the labels: its z, and how far the peptides agree.

    The third array says why a row would have no bound. Where there is no test, z is NaN.
    """
    design, source = labelled.model.design, np.abs(labelled.mixing).argmax(axis=0)
    shares = labelled.observations(divide(seen.balance, seen.peptides))
    weights = np.where(np.isnan(shares), 0, seen.peptides[:, source])
    information = np.einsum("rs,sa,sb->rab", weights, design, design)
    solved = np.linalg.pinv(information, rtol=1e-10, hermitian=True) @ contrast
    estimable = np.isclose(np.einsum("rab,rb->ra", information, solved), contrast, atol=1e-6).all(axis=1)
    influence = (solved @ design.T) * weights
    effect = (influence * np.nan_to_num(shares)).sum(axis=1)
    on_ratios, lone = np.abs(influence @ labelled.mixing.T), np.nan_to_num(divide(seen.lone, seen.peptides))
    largest = (on_ratios * lone).sum(axis=1)  # the effect if every peptide agreed
    # By chance a lone peptide is +1 or -1. A combination of three labels' ratios varies as one of them does.
    parts = np.abs(labelled.mixing)
    variances = np.nan_to_num(divide(lone, seen.peptides)) @ (parts / parts.sum(axis=0))
    continuity = 1 - 0.5 / np.maximum((seen.lone * (on_ratios > 1e-9)).sum(axis=1), 1)
    best = continuity * divide(largest, np.sqrt((influence**2 * variances).sum(axis=1)))
    agreement = divide(effect, largest)
    notes = np.select([~estimable, ~(best >= _LEAST_BEST_Z)], [_NO_SWAP, _TOO_FEW], _NO_DIRECTION)
    return np.where(notes == _NO_DIRECTION, best * agreement, np.nan), agreement, notes


def _concluded(rows: pd.DataFrame, z: Floats, agreement: Floats, notes: np.ndarray) -> pd.DataFrame:
    """Keep the less significant of the two tests, and give the interval one end."""
    change = rows["effect"].to_numpy()
    z_along, known = np.maximum(z * np.sign(change), _LEAST_STATISTIC), np.full(len(z), np.inf)
    floor_se = np.abs(change) / z_along
    low, high = confidence_interval(change, floor_se, known)
    p_value = np.maximum(rows["p_value"].to_numpy(), t_p_values(z_along, known))
    is_bound = (agreement * np.sign(change) >= _AGREEING - 1e-9) & ~np.isnan(p_value)
    concluded = rows.assign(
        ci_low=np.where(change < 0, -np.inf, np.minimum(rows["ci_low"], low)),
        ci_high=np.where(change > 0, np.inf, np.maximum(rows["ci_high"], high)),
        floor_se=floor_se,
        floor_df=known,
        is_bound=is_bound,
        p_value=p_value,
        evidence="detection",
    )
    concluded = _without_result(concluded, ~is_bound, notes)
    # These were tested too, so the correction must count them. With no fold change they are never called.
    aimless = ~is_bound & ~np.isnan(p_value)
    concluded.loc[aimless, "p_value"], concluded.loc[aimless, "evidence"] = p_value[aimless], "detection"
    concluded["note"] = rows["note"].where(rows["p_value"].isna(), concluded["note"])
    return concluded


def _without_result(rows: pd.DataFrame, chosen: Bools, note: str | np.ndarray) -> pd.DataFrame:
    blank = {column: rows[column].mask(chosen) for column in (*_ESTIMATED, "p_value")}
    return rows.assign(**blank, evidence=rows["evidence"].mask(chosen, ""), note=np.where(chosen, note, rows["note"]))


def _keys(rows: pd.DataFrame, name: str = "feature") -> pd.MultiIndex:
    return pd.MultiIndex.from_arrays([rows[name], rows["protein"]])
