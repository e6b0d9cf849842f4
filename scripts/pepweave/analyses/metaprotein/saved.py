"""What a later run needs of a fit. It holds no training sample's name, values or scores."""

import hashlib
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.outcome import Outcome, OutcomeSpec
from pepweave.analyses.metaprotein.posterior import Posterior
from pepweave.analyses.metaprotein.predictor import Predictor
from pepweave.analyses.metaprotein.projection import Parameters
from pepweave.arrays import Floats, Ints
from pepweave.typedefs import Choice

DRAWS = 50  # kept where no predictor says how many
_DIGESTED = 8
_FEATURE_COLUMNS = ("feature", "protein", "peptide", "modified", "mz", "rt", "charge")


@dataclass(frozen=True, eq=False)
class Model:
    parameters: Parameters
    features: pd.DataFrame
    factors: list[str]
    in_use: np.ndarray  # the factors whose scores are reported
    predictor: Predictor | None  # its draws are those of `parameters`
    outcome: OutcomeSpec | None
    normalization: Choice
    gaps: str  # as in the fit
    learnt_from: list[str]  # the `sample_digests` of the samples whose outcome the predictor has seen

    @classmethod
    def of(
        cls,
        posterior: Posterior,
        predictor: Predictor | None,
        *,
        values: Floats,
        outcome: OutcomeSpec | None,
        normalization: Choice,
        gaps: str,
    ) -> Self:
        """Keep what is needed of a fit to apply it later. `values` are those that were fitted."""
        draws = posterior.draws.spaced(DRAWS if predictor is None else len(predictor))
        learnt = values[:, ~np.isnan(Outcome(**outcome).values(posterior.samples))] if outcome else values[:, :0]
        return cls(
            Parameters(draws.members, draws.loadings, draws.means, draws.dense_loadings, draws.precisions),
            posterior.features.filter(_FEATURE_COLUMNS),
            list(posterior.factors),
            posterior.in_use(),
            predictor,
            OutcomeSpec(**outcome) if outcome else None,
            Choice(**normalization),
            gaps,
            sorted(sample_digests(learnt, np.arange(len(values)))),
        )


def sample_digests(values: Floats, rows: Ints) -> list[str]:
    """A hash of each sample's most intense features and their differences, which no name or offset changes.

    `rows` says which of the model's features the values are.
    """
    top = np.argsort(-values, axis=0, kind="stable")[:_DIGESTED]
    steps = np.diff(np.take_along_axis(values, top, axis=0), axis=0).round(4)
    described = (str((which.tolist(), each.tolist())) for which, each in zip(rows[top].T, steps.T, strict=True))
    return [hashlib.sha256(text.encode()).hexdigest()[:16] for text in described]
