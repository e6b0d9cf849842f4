"""The data behind the heat maps of the paper's Figs. 1 and 3, bounded whatever the size of the cohort."""

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.posterior import Posterior
from pepweave.arrays import Floats, Ints, divide, mean_observed, variance_observed

SHOWN_METAPROTEINS, MOST_FEATURES, MOST_SAMPLES = 2, 40, 200
_COLUMNS = ["kind", "name", "feature", "protein", "gene", "metaprotein", "follows_protein", "sample", "value"]


def example_features(
    posterior: Posterior,
    values: Floats,
    *,
    members: pd.DataFrame,
    metaproteins: pd.DataFrame,
    dominant: pd.DataFrame,
    classes: Floats,
) -> pd.DataFrame:
    """Standardized values less the dense factors: features by falling intensity, samples by class and then score."""
    draws, parts = posterior.draws, []
    by_intensity = members.iloc[np.argsort(-mean_observed(values), kind="stable")]
    for (kind, name), metaprotein in _examples(metaproteins, dominant).items():
        rows = _spread(by_intensity.index[by_intensity[kind] == name].to_numpy(), MOST_FEATURES)
        score = draws.scores[:, posterior.factors.index(metaprotein or name)].mean(axis=0)
        columns = _spread(np.lexsort((score, classes)), MOST_SAMPLES)
        cells = values[rows] - np.einsum("dfk,dkn->fn", draws.dense_loadings[:, rows], draws.dense) / len(draws)
        cells = divide(cells - mean_observed(cells)[:, None], np.sqrt(variance_observed(cells))[:, None])
        samples = np.tile(posterior.samples["sample"].to_numpy()[columns], len(rows))
        part = members.iloc[rows.repeat(len(columns))]
        parts.append(part.assign(kind=kind, name=name, sample=samples, value=cells[:, columns].ravel().round(3)))
    return pd.concat(parts, ignore_index=True)[_COLUMNS] if parts else pd.DataFrame(columns=_COLUMNS)


def _examples(metaproteins: pd.DataFrame, dominant: pd.DataFrame) -> dict[tuple[str, str], str]:
    """The first metaproteins, each after its main protein, and the most divided protein; and whose score sorts each."""
    examples, proteins = {}, dominant.set_index("protein")
    for _, row in metaproteins[metaproteins["size"] > 1].head(SHOWN_METAPROTEINS).iterrows():
        if row["main_protein"] in proteins.index:
            examples["protein", row["main_protein"]] = row["metaprotein"]
        examples["metaprotein", row["metaprotein"]] = row["metaprotein"]
    if (smaller := proteins[["n_following", "n_leaving"]].min(axis=1)).any():
        examples.setdefault(("protein", str(smaller.idxmax())), proteins["metaprotein"][smaller.idxmax()])
    return examples


def _spread(items: Ints, most: int) -> Ints:
    return items[np.linspace(0, len(items) - 1, min(most, len(items))).round().astype(np.intp)]
