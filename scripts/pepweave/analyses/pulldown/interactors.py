"""Which proteins each bait brings down, and in what order."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from pepweave.errors import quoted
from pepweave.matrix import Message

COLUMNS = (
    *("bait", "id", "protein", "gene", "log2_fc", "q_value", "rank", "significant", "is_bait", "with_every_bait"),
    *("n_baits", "score", "p_value", "p_adjusted", "ci_low", "ci_high", "is_bound", "control", "n_in_bait"),
    *("n_in_control", "n_features", "note"),
)
_TWOFOLD = 1.0  # a precise but slight enrichment, as of sticky background, scores below zero
_FEWEST_FOR_A_BACKGROUND = 50


def rank_interactors(differential: pd.DataFrame, pairs: Sequence[Sequence[str]]) -> pd.DataFrame:
    """A row for each bait and each protein that it or a control holds. `pairs` are each contrast, bait and control.

    An interactor must beat every control, so a row has the result against the control that speaks least for it.
    """
    rows = pd.DataFrame(pairs, columns=["contrast", "bait", "control"]).merge(differential, on="contrast")
    rows = rows.rename(columns={"n_numerator": "n_in_bait", "n_denominator": "n_in_control"})
    rows = rows[rows["n_in_bait"] + rows["n_in_control"] > 0]
    score = (rows["log2_fc"] - _TWOFOLD) / rows["se"] if rows["p_value"].notna().any() else rows["log2_fc"]
    rows = rows.assign(score=score, place=pd.factorize(rows["bait"])[0])
    # Single precision, so that rounding errors do not decide between rows that tie.
    rows["order"] = rows["score"].astype(np.float32)
    rows = rows.sort_values(["significant", "order", "log2_fc"], na_position="first")
    rows = rows.drop_duplicates(["place", "id", "protein"])
    rows = rows.sort_values(["place", "significant", "order", "id"], ascending=[True, False, False, True])
    baits = len({bait for _, bait, _ in pairs})
    n_baits = rows.groupby(["id", "protein"])["significant"].transform("sum")
    return rows.assign(
        rank=rows.groupby("place").cumcount() + 1, n_baits=n_baits, with_every_bait=(n_baits == baits) & (baits > 1)
    ).reset_index(drop=True)


def background_messages(interactors: pd.DataFrame) -> Iterator[Message]:
    """Warn where even the control's own proteins are mostly called, which more material alone would also cause."""
    shared = interactors[interactors["n_in_control"] > 0].groupby("bait", sort=False)["significant"]
    if len(baits := shared.size().index[(shared.mean() > 0.5) & (shared.size() >= _FEWEST_FOR_A_BACKGROUND)]):
        yield Message(
            "warning",
            f"With {quoted(baits)}, most of the proteins that the control holds too are enriched. A bait can bring "
            "down that much, and `rank` then tells its best partners from the rest. If its samples only held more "
            "material, set `normalization: mode`.",
        )
