"""A design split into what the contrasts ask about and what they leave alone."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints
from pepweave.assessment.nesting import nested
from pepweave.models.design.formula import columns_of
from pepweave.models.design.model import Model, ModelSpec, build_model
from pepweave.models.design.random_terms import RandomTerm

_ZERO = 1e-8
_CELLS_IN_A_CHUNK = 2_000_000


@dataclass(frozen=True)
class Spaces:
    model: Model
    nuisance: Floats  # samples x k, orthonormal: the intercept and the terms without a contrast's factor
    tested: Floats  # samples x m, orthonormal: what the other terms add
    strata: Ints  # samples that differ only in what is tested, and so may swap their gaps

    @classmethod
    def of(cls, samples: pd.DataFrame, spec: ModelSpec) -> Self:
        model = build_model(samples, **spec)
        asked = {factor for contrast in spec["contrasts"].values() for factor in contrast["parts"]}
        terms = [term for term in spec["terms"] if not asked & set(term)]
        numeric = [column for column in spec["numeric"] if column in columns_of(terms)]
        nuisance = span(build_model(samples, terms=terms, contrasts={}, numeric=numeric).design)
        tested = beyond(nuisance, span(model.design))
        factors = [column for column in columns_of(terms) if column not in numeric]
        if "plex" in samples and "plex" not in asked:
            with_plexes = span(np.column_stack([nuisance, pd.get_dummies(samples["plex"]).to_numpy(float)]))
            if (within_plexes := beyond(with_plexes, tested)).shape == tested.shape:
                nuisance, tested, factors = with_plexes, within_plexes, [*factors, "plex"]
        conditions = _codes(samples, sorted(asked))
        strata = _crossing(_codes(samples, factors), conditions)
        return cls(model, nuisance, tested, strata)

    @property
    def full(self) -> Floats:
        return np.column_stack([self.nuisance, self.tested])

    @property
    def df(self) -> int:
        return len(self.full) - self.full.shape[1]

    @property
    def terms(self) -> list[RandomTerm]:
        """The block and the random terms, but for those whose deviations are kept with the nuisance, as plexes' are."""
        terms = self.model.with_block_as_term().random
        return [term for term in terms if beyond(self.nuisance, span(np.hstack(list(term.columns)))).size]

    @property
    def groupings(self) -> list[Ints] | None:
        """Each sample's level in each of the `terms`, the coarsest first. None with slopes or crossed terms."""
        terms = nested(self.terms)
        levels = [term.levels for term in terms or () if term.levels is not None]
        return levels if terms is not None and len(levels) == len(terms) else None

    @property
    def replicate_df(self) -> int:
        """The degrees of freedom that independent replicates give: blocks count, where each has one condition."""
        return min([self.df, *(self._df_between(span(np.hstack(list(term.columns)))) for term in self.terms)])

    def _df_between(self, blocks: Floats) -> int:
        if beyond(span(np.column_stack([blocks, self.nuisance])), self.tested).size:
            return self.df
        within = beyond(blocks, self.full).shape[1]
        return blocks.shape[1] - (self.full.shape[1] - within)

    @property
    def contrast_map(self) -> Floats:
        """The contrasts' rows x m: their values for a profile with these coordinates in `tested`."""
        design = self.model.design
        covariates = beyond(span(design), self.nuisance).size  # plexes that the design does not name
        known = np.column_stack([design, self.nuisance]) if covariates else design
        return self.model.contrast_rows @ (np.linalg.pinv(known, _ZERO) @ self.tested)[: design.shape[1]]


def span(columns: Floats) -> Floats:
    """An orthonormal basis of the columns."""
    lengths = np.linalg.norm(columns, axis=0)
    vectors, sizes, _ = np.linalg.svd(columns[:, lengths > _ZERO] / lengths[lengths > _ZERO], full_matrices=False)
    return vectors[:, sizes > _ZERO]


def beyond(basis: Floats, columns: Floats) -> Floats:
    """An orthonormal basis of what `columns` add to the orthonormal `basis`."""
    return span(columns - basis @ (basis.T @ columns))


def fit_coordinates(values: Floats, spaces: Spaces) -> tuple[Floats, Floats]:
    """Least squares on each row's observed values: coordinates in `spaces.full`, and the residual degrees of freedom.

    A faint ridge sends what a row's gaps leave undetermined to zero, the tested effects before the others.
    """
    basis, seen = spaces.full, ~np.isnan(values)
    size = basis.shape[1]
    level = np.nansum(values, axis=1) / np.maximum(seen.sum(axis=1), 1)
    ridge = np.where(np.arange(size) < spaces.nuisance.shape[1], 1e-9, 1e-6)
    products = (basis[:, :, None] * basis[:, None, :]).reshape(len(basis), -1)
    sums = np.nan_to_num(values - level[:, None]) @ basis
    coordinates, ranks = np.empty_like(sums), np.empty(len(values))
    step = max(1, _CELLS_IN_A_CHUNK // size**2)
    for start in range(0, len(values), step):
        rows = slice(start, start + step)
        inverse = np.linalg.inv((seen[rows] @ products).reshape(-1, size, size) + np.diag(ridge))
        coordinates[rows] = np.einsum("fij,fj->fi", inverse, sums[rows])
        ranks[rows] = size - np.einsum("fii,i->f", inverse, ridge)
    return coordinates + np.outer(level, basis.sum(axis=0)), seen.sum(axis=1) - ranks.round()


def _codes(samples: pd.DataFrame, columns: list[str]) -> Ints:
    if not columns:
        return np.zeros(len(samples), dtype=np.intp)
    return samples.groupby(list(dict.fromkeys(columns)), sort=False).ngroup().to_numpy(dtype=np.intp)


def _crossing(strata: Ints, conditions: Ints) -> Ints:
    """Pool the strata that hold only one condition, or their gaps would stay tied to it."""
    crosses = pd.Series(conditions).groupby(strata).transform("nunique").to_numpy() > 1
    return pd.factorize(np.where(crosses, strata, -1))[0]
