"""Each protein's or feature's pattern over time, as tables."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pepweave.analyses.timecourse.clustering import medians
from pepweave.analyses.timecourse.consensus import Consensus, Rules, departures, find_consensus
from pepweave.analyses.timecourse.courses import Courses
from pepweave.analyses.timecourse.reconstruction import scale
from pepweave.arrays import Bools, Floats, Ints, mean_observed
from pepweave.matrix import Matrix
from pepweave.models.design.series import Series


@dataclass(frozen=True)
class Patterns:
    patterns: pd.DataFrame  # id, protein, gene, group, time, value, scaled, source
    replicates: Matrix  # in log2, each replicate's pattern of the proteins whose peptides gave one
    members: pd.DataFrame  # protein, feature, group, replicate, in_cluster
    discordant: pd.DataFrame  # protein, gene, feature, group, n_left, n_replicates, correlation


def find_patterns(
    features: Matrix,
    course: Series,
    significant: Bools,
    *,
    proteins: Matrix | None,
    fallback: bool = True,
    use_imputed: bool = False,
    **options: Any,
) -> Patterns:
    """Find each protein's or feature's pattern over time.

    `proteins` is the roll-up of all features, in the same samples. Without it each feature has its own pattern.

    Imputed values help to cluster the peptides. They flatten short peaks, so a pattern has them only on request.
    """
    rules = Rules(**options)
    units = _by_name(features if proteins is None else proteins)
    protein_of = np.full(len(features.values), -1) if proteins is None else _rows_of(units, features)
    sizes = np.bincount(protein_of[protein_of >= 0], minlength=len(units.values))
    alone = sizes.max(initial=0) <= 1  # there is nothing to cluster
    peptides = _by_name(features.take_features(significant & (protein_of >= 0) & (not alone)))
    owners = np.zeros(0, np.intp) if alone else _rows_of(units, peptides)
    unit_values, peptide_values = (
        np.where(each.observed | use_imputed, each.values, np.nan) for each in (units, peptides)
    )
    groups = [Courses.of(peptides.values, course, group) for group in range(len(course.group_names))]
    # One scale for all groups, so that the noise of a group in which nothing changes is not blown up.
    scaled = _scale_together([each.aligned for each in groups])

    patterns, members, discordant = [], [], []
    replicates = np.full(units.values.shape, np.nan)
    for group, (name, filled) in enumerate(zip(course.group_names, groups, strict=True)):
        found = find_consensus(filled, scaled[group], owners, len(sizes), rules=rules)
        courses = Courses.of(peptide_values, course, group)
        # A few changing peptides do not speak for a protein whose others stay level.
        agreed = _peptides_used(found) >= np.maximum(1, rules.min_peptide_share * sizes * fallback - 1e-9)
        own = Courses.of(unit_values, course, group).mean if fallback or alone else np.nan
        source = np.where(agreed, "cluster", "feature" if proteins is None else "rollup")
        curves = np.where(agreed[:, None], found.curves(courses), own)
        patterns.append(_pattern_table(units.features.assign(group=name, source=source), courses.times, curves))
        named = peptides.features[["protein", "gene", "feature"]].assign(group=name)
        members.append(_member_table(named, found, [course.replicate_names[code] for code in courses.replicates]))
        discordant.append(named.join(departures(filled, found, rules=rules), how="inner"))
        for place, code in enumerate(courses.replicates):
            rows, columns = found.inside[:, place] & found.agrees[owners].any(axis=1), course.replicates == code
            replicates[:, columns] = _replicate_patterns(
                peptide_values[rows], courses.levels[rows, place], columns, owners[rows], len(replicates)
            )
    return Patterns(
        _joined(patterns, ["id", "protein", "group", "time"]),
        Matrix.of(replicates, units.features, features.samples).take_features(~np.isnan(replicates).all(axis=1)),
        _joined(members, ["protein", "feature", "group", "replicate"]),
        _joined(discordant, ["protein", "feature", "group"]),
    )


def _by_name(matrix: Matrix) -> Matrix:
    """Sort by name, so that the input's order does not decide ties between distances."""
    return matrix.take_features(matrix.features.reset_index().sort_values(["feature", "protein"]).index.to_numpy())


def _rows_of(proteins: Matrix, peptides: Matrix) -> Ints:
    return pd.Index(proteins.features["protein"]).get_indexer(pd.Index(peptides.features["protein"]))


def _peptides_used(found: Consensus) -> Ints:
    return np.bincount(found.owners[found.used.any(axis=1)], minlength=len(found.agrees))


def _scale_together(cubes: list[Floats]) -> list[Floats]:
    widths = [cube.shape[1] * cube.shape[2] for cube in cubes]
    scaled = scale(np.hstack([cube.reshape(-1, width) for cube, width in zip(cubes, widths, strict=True)]))
    parts = np.split(scaled, np.cumsum(widths)[:-1], axis=1)
    return [part.reshape(cube.shape) for part, cube in zip(parts, cubes, strict=True)]


def _replicate_patterns(values: Floats, levels: Floats, columns: Bools, owners: Ints, count: int) -> Floats:
    """Each replicate's own pattern of each protein.

    No gap is filled here, and the replicate keeps its height above the others, since both matter to a test.
    """
    heights = (levels - mean_observed(values))[:, None]
    return medians(values[:, columns] - levels[:, None], owners, count) + medians(heights, owners, count)


def _pattern_table(named: pd.DataFrame, times: Floats, curves: Floats) -> pd.DataFrame:
    rows = np.flatnonzero((~np.isnan(curves)).sum(axis=1) >= 2)
    curves = curves[rows]
    start = np.take_along_axis(curves, np.isnan(curves).argmin(axis=1, keepdims=True), axis=1)
    table = named[["feature", "protein", "gene", "group", "source"]].iloc[np.repeat(rows, len(times))]
    table = table.assign(time=np.tile(times, len(rows)), value=(curves - start).ravel(), scaled=scale(curves).ravel())
    return table.rename(columns={"feature": "id"})[
        ["id", "protein", "gene", "group", "time", "value", "scaled", "source"]
    ]


def _member_table(named: pd.DataFrame, found: Consensus, replicates: list[str]) -> pd.DataFrame:
    rows, places = np.nonzero(found.clustered)
    table = named.drop(columns="gene").iloc[rows]
    return table.assign(replicate=np.array(replicates)[places], in_cluster=found.inside[rows, places])


def _joined(tables: list[pd.DataFrame], keys: list[str]) -> pd.DataFrame:
    return pd.concat(tables).sort_values(keys, ignore_index=True)
