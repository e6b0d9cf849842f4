"""An average of regressions on the metaproteins' scores, one set of them for each posterior draw."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from pepweave.analyses.metaprotein.likelihoods import LIKELIHOODS
from pepweave.analyses.metaprotein.outcome import Kind
from pepweave.arrays import Floats, Ints

UNUSED = -1


class Models(NamedTuple):
    """The regressions of one draw, on rows x samples. A sparse model has a few terms, and a diffuse one has all."""

    terms: Ints  # sparse models x slots, the best model first: a row, or UNUSED
    coefficients: Floats  # sparse models x slots; 0 in an unused slot
    intercepts: Floats
    weights: Floats  # among the sparse models, so they sum to 1
    diffuse_coefficients: Floats  # diffuse models x rows
    diffuse_intercepts: Floats
    diffuse_weights: Floats  # among all models: the sparse ones share what is left of 1

    def probabilities(self, rows: np.ndarray) -> Floats:
        return self.predict(rows, "classes")

    def predict(self, rows: np.ndarray, kind: Kind) -> Floats:
        """Each sample's probability, value, or log hazard ratio against the average training sample."""
        padded = np.vstack([rows, np.zeros(rows.shape[1])])  # UNUSED picks the last row
        response = LIKELIHOODS[kind].response
        sparse = response(self.intercepts[:, None] + np.einsum("ms,msn->mn", self.coefficients, padded[self.terms]))
        diffuse = response(self.diffuse_intercepts[:, None] + self.diffuse_coefficients @ rows)
        mean = (1 - self.diffuse_weights.sum()) * self.weights @ sparse + self.diffuse_weights @ diffuse
        return np.clip(mean, 0, 1) if kind == "classes" else mean

    def among(self, places: Ints, count: int) -> Self:
        """The same models for `count` rows, of which the present ones are at `places`."""
        coefficients = np.zeros((len(self.diffuse_weights), count))
        coefficients[:, places] = self.diffuse_coefficients
        return self._replace(terms=np.append(places, UNUSED)[self.terms], diffuse_coefficients=coefficients)


@dataclass(frozen=True, eq=False)
class Predictor:
    """The `Models` of each of `posterior.draws.spaced(len(predictor))`. Rows are scores, then dense factors."""

    terms: Ints
    coefficients: Floats
    intercepts: Floats
    weights: Floats
    diffuse_coefficients: Floats
    diffuse_intercepts: Floats
    diffuse_weights: Floats

    @classmethod
    def of(cls, draws: list[Models]) -> Self:
        """Stack the draws' models. Draws that found fewer models are filled up with ones of no weight."""
        return cls(**{name: _stacked([getattr(each, name) for each in draws]) for name in Models._fields})

    def __len__(self) -> int:
        return len(self.weights)

    def probabilities(self, scores: np.ndarray, dense: np.ndarray) -> Floats:
        return self.predict(scores, dense, "classes")

    def predict(self, scores: np.ndarray, dense: np.ndarray, kind: Kind) -> Floats:
        """Predict, as draws x samples, from draws x factors x samples and draws x dense factors x samples."""
        draws = zip(scores, dense, *(getattr(self, name) for name in Models._fields), strict=True)
        return np.array([Models(*arrays).predict(np.vstack([own, broad]), kind) for own, broad, *arrays in draws])


def filled(array: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Pad an array to `shape`: terms with UNUSED, and any other numbers with 0."""
    whole = np.full(shape, UNUSED if array.dtype.kind == "i" else 0, dtype=array.dtype)
    whole[tuple(map(slice, array.shape))] = array
    return whole


def _stacked(arrays: list[np.ndarray]) -> np.ndarray:
    shape = tuple(np.max([each.shape for each in arrays], axis=0))
    return np.array([filled(each, shape) for each in arrays])
