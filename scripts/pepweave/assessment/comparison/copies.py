"""Two copies of a study in which the truth is known: one with no effect, and the same with effects planted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats, Ints, mean_observed
from pepweave.assessment.comparison.effects import Effects
from pepweave.assessment.comparison.gaps import Curve, detection_margins
from pepweave.assessment.comparison.rotation import null_values
from pepweave.assessment.comparison.spaces import Spaces
from pepweave.errors import InputError
from pepweave.matrix import Matrix
from pepweave.models.design.model import ModelSpec
from pepweave.models.design.resolve import covariates_of
from pepweave.preprocessing.imputation.gaps import content_order
from pepweave.preprocessing.normalization import normalize
from pepweave.preprocessing.normalization.standards import standard_rows

MOST_FEATURES = 12_000


@dataclass(frozen=True)
class Copies:
    real: Matrix  # the part of the study that was copied
    null: Matrix
    planted: Matrix
    truth: pd.DataFrame  # `contrast`, `id` and `effect` of what was planted; an F-test's effect is a size
    learnt: bool  # whether the effects are the data's own


class CopyMaker:
    """Makes the copies of a study.

    What the copies keep of a study. `references` are its reference channels, and `standards` never change.
    """

    def __init__(
        self,
        read: Matrix,
        *,
        model: ModelSpec,
        level: str,
        without: Sequence[str] = (),
        references: Sequence[str] = (),
        standards: Sequence[str] = (),
    ) -> None:
        self.matrix = _in_content_order(read, without, references)
        self.own = ~self.matrix.samples["sample"].isin(references).to_numpy()
        samples, features = self.matrix.take_samples(self.own), self.matrix.features
        self.spaces = Spaces.of(samples.samples, model)
        if self.spaces.groupings is None:
            raise InputError(
                "the copies cannot keep random slopes or crossed random terms. Compare the variants in a design with "
                "nested terms such as `(1 | a/b)`, or choose by what is known of the methods."
            )
        self.ids = features[level]
        self.proteins = _proteins(features)
        self.fixed = standard_rows(features, standards) if standards else np.zeros(len(features), dtype=bool)
        plex_levels = _plex_levels(self.matrix, self.own)
        bridged = samples.with_values(samples.values - plex_levels)
        self.levelled = normalize(bridged, method="mode", covariates=covariates_of(model, samples.samples))
        self.technical = plex_levels + mean_observed(bridged.values - self.levelled.values, 0)
        self.effects = Effects.of(self.levelled, self.spaces, model=model, level=level)
        steady = ~self.ids.isin(self.effects.changed).to_numpy()
        self.curve = Curve.of(self.levelled.values[steady if steady.mean() > 0.2 else slice(None)])

    def copies(self, rng: np.random.Generator) -> Copies:
        rows = self._some_proteins(rng)
        real, seen = self.matrix.take_features(rows), self.levelled.observed[rows]
        null = null_values(self.levelled.values[rows], self.proteins[rows], self.spaces, rng)
        margins = detection_margins(null, seen, self.spaces.strata, self.curve, rng)
        if seen.all():  # nothing shows that these data have a limit of detection
            margins[:] = np.inf
        units, ids = pd.factorize(self.ids[rows])
        planted = self.effects.draw(len(ids), self.spaces, rng)
        planted[units[self.fixed[rows] | (self.ids[rows] == "").to_numpy()]] = 0
        change = (planted @ self.spaces.tested.T)[units]

        def measured(change: Floats | float) -> Matrix:
            values = real.values.copy()
            detected = margins + self.curve.slope * change > 0
            values[:, self.own] = np.where(detected, null + change + self.technical[rows], np.nan)
            return Matrix.of(values, real.features, real.samples)

        return Copies(real, measured(0.0), measured(change), self._truth(planted, ids), self.effects.learnt)

    def _some_proteins(self, rng: np.random.Generator) -> Bools:
        order = rng.permutation(self.proteins.max() + 1)
        sizes = np.bincount(self.proteins)[order]
        chosen = order[np.cumsum(sizes) - sizes < MOST_FEATURES]
        return np.isin(self.proteins, np.union1d(chosen, self.proteins[self.fixed]))

    def _truth(self, planted: Floats, ids: pd.Index) -> pd.DataFrame:
        model, values = self.spaces.model, planted @ self.spaces.contrast_map.T
        tables = []
        for contrast, rows in zip(model.contrasts, model.contrast_slices, strict=True):
            effect = values[:, rows.start] if contrast.signed else np.linalg.norm(values[:, rows], axis=1)
            changed = np.abs(effect) > 1e-7 * np.abs(effect).max()
            changed &= np.abs(effect) > 1e-12
            tables.append(pd.DataFrame({"contrast": contrast.name, "id": ids[changed], "effect": effect[changed]}))
        return pd.concat(tables, ignore_index=True)


def _in_content_order(read: Matrix, without: Sequence[str], references: Sequence[str]) -> Matrix:
    """Sort a matrix by its values, so that random numbers are dealt out alike however the tables are sorted."""
    matrix = replace(read, layers={}, removals=(), messages=())
    matrix = matrix.take_samples(~matrix.samples["sample"].isin(without).to_numpy())
    own = ~matrix.samples["sample"].isin(references).to_numpy()
    matrix = matrix.take_features(matrix.observed[:, own].sum(axis=1) > 0)
    rows, columns = content_order(matrix.values)
    return matrix.take_features(rows).take_samples(columns)


def _proteins(features: pd.DataFrame) -> Ints:
    """Number the features by protein. A feature without a protein stands alone."""
    codes = pd.factorize(features["protein"])[0]
    return pd.factorize(np.where(features["protein"] == "", -1 - np.arange(len(codes)), codes))[0]


def _plex_levels(matrix: Matrix, own: Bools) -> Floats:
    """For each cell of the samples, how far its plex's reference lies from the feature's mean reference."""
    if own.all():
        return np.zeros(matrix.values.shape)
    plexes = matrix.group_codes(["plex"] if "plex" in matrix.samples else [])
    levels = np.column_stack([mean_observed(matrix.values[:, ~own & (plexes == at)]) for at in range(plexes.max() + 1)])
    return np.nan_to_num(levels - mean_observed(levels)[:, None])[:, plexes[own]]
