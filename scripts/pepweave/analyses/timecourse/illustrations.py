"""Small tables behind a time course's plots of counts and examples (Du et al. 2008, Figs. 3 to 5 and 7)."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from pepweave.analyses.timecourse.counts import observation_counts
from pepweave.analyses.timecourse.reconstruction import reconstruct
from pepweave.matrix import Matrix
from pepweave.models.design.series import Series

EXAMPLE_COLUMNS = [
    *("stage", "id", "protein", "gene", "feature", "group", "replicate"),
    *("time", "value", "imputed", "in_cluster"),
]
_BANDS = 200
_ROLLED_UP = 3
_CURVE_POINTS = 100


def observation_count_table(read: Matrix, filtered: Matrix, course: Series) -> pd.DataFrame:
    """The features in bands, from the most often seen, with each band's mean count of samples at each time."""
    tables = []
    for stage, matrix in (("read", read), ("filtered", filtered)):
        counts, samples = observation_counts(matrix.observed, course.times)
        ranked = counts[np.lexsort([*-counts.T[::-1], -counts.sum(axis=1)])]
        for number, band in enumerate(np.array_split(ranked, min(_BANDS, len(ranked))), 1):
            cells = {"time": np.unique(course.times), "samples": samples, "mean_count": band.mean(axis=0)}
            tables.append(pd.DataFrame({"stage": stage, "band": number, "features": len(band), **cells}))
    return pd.concat(tables, ignore_index=True)


def example_table(
    filtered: Matrix,
    normalized: Matrix,
    imputed: Matrix,
    course: Series,
    *,
    ids: Sequence[str],
    level: str,
    members: pd.DataFrame,
    patterns: pd.DataFrame,
) -> pd.DataFrame:
    """A few of the hits in `ids`, which has the strongest first.

    The stages `read`, `normalized`, `imputed` and `reconstructed` follow one feature, in log2. The stages `member`
    (less its mean), `pattern` and `curve` (the pattern, reconstructed) show a protein's roll-up.
    """
    parts: list[pd.DataFrame] = []
    for row in _staged_rows(imputed, ids, level, members):
        parts += _stages(filtered, normalized, imputed.take_features(np.array([row])), course, level)
    if level == "protein":
        patterns = patterns[patterns["source"] == "cluster"].dropna(subset="value")
        members = members.merge(patterns[["protein", "group"]].drop_duplicates())
        for protein in _rolled_up(ids, members):
            own = members[members["protein"] == protein], patterns[patterns["protein"] == protein]
            parts += _rollup(imputed.take_features((imputed.features["protein"] == protein).to_numpy()), course, *own)
    table = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    return table.reindex(columns=EXAMPLE_COLUMNS)


def _staged_rows(imputed: Matrix, ids: Sequence[str], level: str, members: pd.DataFrame) -> list[int]:
    """A feature of the first hit, and of the next with an imputed value. Those that shape a pattern come first."""
    features, filled = imputed.features, (~imputed.observed & ~np.isnan(imputed.values)).sum(axis=1)
    clustered = members.loc[members["in_cluster"].eq(True), "feature"]
    keys = {
        "rank": pd.Index(list(dict.fromkeys(ids))).get_indexer(pd.Index(features[level])),
        "outside": ~features["feature"].isin(clustered),
        "whole": filled == 0,
        "filled": filled,
        "feature": features["feature"],
    }
    best = pd.DataFrame(keys).query("rank >= 0").sort_values(list(keys)).drop_duplicates("rank")
    return [*best.index[:1], *best.iloc[1:].sort_values("whole", kind="stable").index[:1]]


def _stages(filtered: Matrix, normalized: Matrix, one: Matrix, course: Series, level: str) -> Iterator[pd.DataFrame]:
    feature, protein, gene = one.features.loc[0, ["feature", "protein", "gene"]].tolist()
    names = {"id": protein if level == "protein" else feature, "protein": protein, "gene": gene, "feature": feature}
    for stage, matrix in (("read", filtered), ("normalized", normalized), ("imputed", one)):
        row = np.flatnonzero((matrix.features["feature"] == feature) & (matrix.features["protein"] == protein))[0]
        cells = _cells(matrix, row, course)
        yield cells.assign(stage=stage, **names)
    for (group, replicate), series in cells.groupby(["group", "replicate"], sort=False):
        yield _curve(series).assign(stage="reconstructed", group=group, replicate=replicate, **names)


def _rolled_up(ids: Sequence[str], members: pd.DataFrame) -> list[str]:
    """The first hits with several peptides, and the first with a peptide that is mostly outside its cluster."""
    inside = members["in_cluster"].eq(True).groupby([members["protein"], members["feature"]]).mean()
    proteins = inside.groupby(level=0).agg(["size", "min"]).reindex(list(dict.fromkeys(ids))).query("size > 1")
    chosen = [*proteins.index[: _ROLLED_UP - 1], *proteins.index[proteins["min"] < 0.5][:1], *proteins.index]
    return list(dict.fromkeys(chosen))[:_ROLLED_UP]


def _rollup(peptides: Matrix, course: Series, members: pd.DataFrame, patterns: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """One protein, in the group where it changes most."""
    group = patterns.groupby("group")["value"].agg(np.ptp).idxmax()
    pattern = patterns[patterns["group"] == group].sort_values("time")
    names = {"group": group, **{name: pattern[name].iloc[0] for name in ("id", "protein", "gene")}}
    for row, feature in enumerate(peptides.features["feature"]):
        own = members.loc[members["feature"] == feature, ["feature", "group", "replicate", "in_cluster"]]
        cells = _cells(peptides, row, course).merge(own[own["group"] == group], on=["group", "replicate"])
        if len(cells):
            centred = cells["value"] - cells.groupby("replicate")["value"].transform("mean")
            yield cells.assign(stage="member", value=centred, **names)
    yield pattern[["time", "value"]].assign(stage="pattern", **names)
    yield _curve(pattern).assign(stage="curve", **names)


def _cells(matrix: Matrix, row: int, course: Series) -> pd.DataFrame:
    cells = {
        "group": np.array(course.group_names)[course.groups],
        "replicate": np.array(course.replicate_names)[course.replicates],
        "time": course.times,
        "value": matrix.values[row],
        "imputed": ~matrix.observed[row],
    }
    return pd.DataFrame(cells).dropna(subset="value").sort_values(["group", "replicate", "time"])


def _curve(series: pd.DataFrame) -> pd.DataFrame:
    means = series.groupby("time")["value"].mean()
    times, values = means.index.to_numpy(float), means.to_numpy(float)
    if len(times) > 1:
        at = np.union1d(times, np.linspace(times[0], times[-1], _CURVE_POINTS))
        times, values = at, reconstruct(times, values, at)
    return pd.DataFrame({"time": times, "value": values})
