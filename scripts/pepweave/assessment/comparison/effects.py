"""Effects to plant: those that the data themselves show, moved to other proteins."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.assessment.comparison.spaces import Spaces, fit_coordinates
from pepweave.matrix import Matrix
from pepweave.models.corrections import adjust
from pepweave.models.design.model import ModelSpec, build_model
from pepweave.models.fit import fit_contrasts
from pepweave.preprocessing.rollup import roll_up

FEWEST_CHANGES = 10  # fewer say too little about the sizes and directions
STAND_IN_SHARE = 0.05
STAND_IN_ERRORS = (2, 6)  # sizes in typical standard errors: from hard to easy to find
_LEVEL = 0.05
_BELOW_LOWEST = 1.0  # log2: where a condition without any value is taken to lie


@dataclass(frozen=True)
class Effects:
    changed: pd.Index  # the ids that seem to change in the real data
    coordinates: Floats  # their effects, in `Spaces.tested`
    share: float
    noise: float  # a typical row's residual standard deviation

    @classmethod
    def of(cls, levelled: Matrix, spaces: Spaces, *, model: ModelSpec, level: str) -> Self:
        """Learn the effects from the default analysis, whichever variants are compared."""
        tested, features = levelled, None
        if level == "protein":
            design = {key: model[key] for key in ("terms", "numeric", "batches")}
            tested, features = roll_up(levelled, method="weighted", design=design), levelled
        fit = fit_contrasts(tested, build_model(tested.samples, **model), features=features, method="joint")
        p_values = fit.table["p_value"].to_numpy().reshape(len(spaces.model.contrasts), -1)
        called = np.column_stack([adjust(each, "bh") <= _LEVEL for each in p_values])
        changed = called.any(axis=1)
        of_rows = np.repeat(called[changed], [len(each.matrix) for each in spaces.model.contrasts], axis=1)
        sizes = _coordinates(tested.values[changed], spaces) @ spaces.contrast_map.T * of_rows
        coordinates = sizes @ np.linalg.pinv(spaces.contrast_map, 1e-8).T
        ids = pd.Index(tested.features["feature"][changed])
        return cls(ids, coordinates, float(changed.mean()), _noise(tested.values, spaces))

    @property
    def learnt(self) -> bool:
        return len(self.changed) >= FEWEST_CHANGES

    def draw(self, units: int, spaces: Spaces, rng: np.random.Generator) -> Floats:
        """An effect for each unit, in `spaces.tested`; zero for most."""
        share = self.share if self.learnt else STAND_IN_SHARE
        count = max(1, min(max(round(share * units), FEWEST_CHANGES), units // 2))
        planted = np.zeros((units, spaces.tested.shape[1]))
        chosen = rng.choice(units, count, replace=False)
        if self.learnt:
            planted[chosen] = self.coordinates[np.resize(rng.permutation(len(self.changed)), count)]
        else:
            asked = np.linalg.pinv(spaces.contrast_map, 1e-8) @ spaces.contrast_map
            directions = rng.standard_normal((count, len(spaces.tested))) @ spaces.tested @ asked
            sizes = self.noise * np.sqrt(np.trace(asked)) * rng.uniform(*STAND_IN_ERRORS, (count, 1))
            planted[chosen] = sizes * directions / np.linalg.norm(directions, axis=1, keepdims=True)
        return planted


def _coordinates(values: Floats, spaces: Spaces) -> Floats:
    """Fit rows by least squares, in which gaps count faintly as low values: enough where nothing else has a say."""
    fitted = fit_coordinates(values, spaces)[0]
    lowest = np.nanmin(values, axis=1, keepdims=True) - _BELOW_LOWEST
    filled = np.where(np.isnan(values), lowest, values) @ spaces.full
    # What the observed cells determine of the filled rows' fit is swapped for their own fit.
    determined = fit_coordinates(np.where(np.isnan(values), np.nan, filled @ spaces.full.T), spaces)[0]
    return (fitted + filled - determined)[:, spaces.nuisance.shape[1] :]


def _noise(values: Floats, spaces: Spaces) -> float:
    coordinates, df = fit_coordinates(values, spaces)
    squares = np.nansum((values - coordinates @ spaces.full.T) ** 2, axis=1)
    return float(np.sqrt(np.median(squares[df > 0] / df[df > 0]))) if (df > 0).any() else 1.0
