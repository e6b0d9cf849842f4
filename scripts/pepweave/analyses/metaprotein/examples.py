"""The data behind the heat maps of the paper's Figs. 1 and 3, bounded whatever the size of the cohort."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.memberships import proteins_called
from pepweave.analyses.metaprotein.posterior import Posterior
from pepweave.arrays import Floats, Ints, divide, mean_observed, variance_observed
from pepweave.errors import quoted
from pepweave.matrix import Message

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
    heat_maps: Sequence[str] = (),
) -> pd.DataFrame:
    """Standardized values less the dense factors: features by falling intensity, samples by class and then score."""
    draws, parts = posterior.draws, []
    by_intensity = members.iloc[np.argsort(-mean_observed(values), kind="stable")]
    asked = (_asked_for(name, members, metaproteins, dominant) for name in heat_maps)
    shown = {what: metaprotein for each in asked for what, metaprotein in each.items()}
    for (kind, name), metaprotein in (shown | _examples(metaproteins, dominant) | shown).items():
        rows = _spread(by_intensity.index[by_intensity[kind] == name].to_numpy(), MOST_FEATURES)
        factor = pd.Index(posterior.factors) == (metaprotein or name)  # none, for a protein that loads on nothing
        score = draws.scores[:, factor].mean(axis=0).sum(axis=0)
        columns = _spread(np.lexsort((score, classes)), MOST_SAMPLES)
        cells = values[rows] - np.einsum("dfk,dkn->fn", draws.dense_loadings[:, rows], draws.dense) / len(draws)
        cells = divide(cells - mean_observed(cells)[:, None], np.sqrt(variance_observed(cells))[:, None])
        samples = np.tile(posterior.samples["sample"].to_numpy()[columns], len(rows))
        part = members.iloc[rows.repeat(len(columns))]
        parts.append(part.assign(kind=kind, name=name, sample=samples, value=cells[:, columns].ravel().round(3)))
    return pd.concat(parts, ignore_index=True)[_COLUMNS] if parts else pd.DataFrame(columns=_COLUMNS)


def undrawn(
    names: Sequence[str], members: pd.DataFrame, metaproteins: pd.DataFrame, dominant: pd.DataFrame
) -> list[Message]:
    """A warning of the heat maps that were asked for and cannot be drawn."""
    unknown = [name for name in names if not _asked_for(name, members, metaproteins, dominant)]
    text = f"There is no heat map of {quoted(unknown)}. `memberships.tsv` lists the proteins that passed the filters."
    return [Message("warning", text)] if unknown else []


def _asked_for(
    name: str, members: pd.DataFrame, metaproteins: pd.DataFrame, dominant: pd.DataFrame
) -> dict[tuple[str, str], str]:
    """As `_examples`: the proteins of that name, each before its dominant metaprotein, or else the metaprotein."""
    found, homes = {}, dominant.set_index("protein")["metaprotein"]
    filled = set(metaproteins["metaprotein"][metaproteins["size"] > 0])
    for protein in proteins_called(name, members):
        home = homes.get(protein) or members["metaprotein"][members["protein"] == protein].mode()[0]
        found["protein", protein] = home
        if home in filled:
            found["metaprotein", home] = home
    return found or ({("metaprotein", name): name} if name in filled else {})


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
