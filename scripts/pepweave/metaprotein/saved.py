"""What a later run needs of a fit. It holds no training sample's name, values or scores."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from pepweave.metaprotein.posterior import Posterior
from pepweave.metaprotein.predictor import Predictor
from pepweave.metaprotein.projection import Parameters

DRAWS = 50  # kept where no predictor says how many
_FEATURE_COLUMNS = ("feature", "protein", "peptide", "modified", "mz", "rt", "charge")


@dataclass(frozen=True, eq=False)
class Model:
    parameters: Parameters
    features: pd.DataFrame
    factors: list[str]
    in_use: np.ndarray  # the factors whose scores are reported
    predictor: Predictor | None  # its draws are those of `parameters`
    outcome: Mapping[str, Any] | None
    normalization: Mapping[str, Any]
    gaps: str  # as in the fit

    @classmethod
    def of(
        cls,
        posterior: Posterior,
        predictor: Predictor | None,
        *,
        outcome: Mapping[str, Any] | None,
        normalization: Mapping[str, Any],
        gaps: str = "low",
    ) -> Self:
        draws = posterior.draws.spaced(DRAWS if predictor is None else len(predictor))
        return cls(
            Parameters(draws.members, draws.loadings, draws.means, draws.dense_loadings, draws.precisions),
            posterior.features.filter(_FEATURE_COLUMNS),
            list(posterior.factors),
            posterior.in_use(),
            predictor,
            dict(outcome) if outcome else None,
            dict(normalization),
            gaps,
        )
