"""How often the predictor uses each metaprotein and each feature, over the draws and the models' weights."""

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.posterior import Posterior
from pepweave.analyses.metaprotein.predictor import UNUSED, Predictor
from pepweave.arrays import Ints


def usage_tables(predictor: Predictor, posterior: Posterior, offered: Ints) -> dict[str, pd.DataFrame]:
    """`usage` of the candidates that were offered, and `feature_usage`, the most used first."""
    names, draws = np.array([*posterior.factors, *posterior.dense_names]), posterior.draws.spaced(len(predictor))
    of_terms, of_features = np.zeros(len(names)), np.zeros(len(posterior.features))
    for draw, (terms, weights) in enumerate(zip(predictor.terms, predictor.weights, strict=True)):
        holds = np.zeros((len(terms), len(names) + 1), dtype=bool)
        np.put_along_axis(holds, terms, terms != UNUSED, axis=1)
        members = np.where(draws.loadings[draw] != 0, draws.members[draw], UNUSED)
        of_terms += weights @ holds[:, :-1]
        of_features += weights @ holds[:, members].any(axis=2)
    return {
        "usage": _ranked("metaprotein", names[offered], of_terms[offered] / len(predictor)),
        "feature_usage": _ranked("feature", posterior.features["feature"].to_numpy(), of_features / len(predictor)),
    }


def _ranked(column: str, names: np.ndarray, usage: np.ndarray) -> pd.DataFrame:
    table = pd.DataFrame({column: names, "usage": usage.round(12)})  # so that rounding error breaks no tie
    return table.sort_values(["usage", column], ascending=[False, True], ignore_index=True)
