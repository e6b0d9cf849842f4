"""The columns of a ratio matrix: one for each pair of labels in each run."""

import pandas as pd

from pepweave.errors import InputError, quoted
from pepweave.io.readers.export import LABELS, RATIOS
from pepweave.matrix import COMPARISON

# Added to the sheet's own columns.
RUN, PAIR, ABOVE, BELOW = "ratio_run", "ratio_labels", "ratio_above", "ratio_below"


def ratio_columns(samples: pd.DataFrame) -> pd.DataFrame:
    """Make the sample table of a ratio matrix.

    A run with two labels keeps its name. One with three has the columns `<name> heavy/light` and so on.
    """
    labels = [label for label in LABELS if label in samples]
    if len(labels) < 2:
        raise InputError(
            "a ratio analysis needs the sheet's columns `light` and `heavy` (and `medium` for three labels), which say "
            "what condition each label carried in each run. Add them."
        )
    carried = (samples[labels] != "").sum(axis=1)
    if (carried < 2).any():
        names = quoted(samples["sample"][carried < 2])
        raise InputError(f"the sheet gives fewer than two labels a condition in {names}. Fill in {quoted(labels)}.")
    parts = []
    for pair in RATIOS:
        above, below = pair.split("/")
        if above in labels and below in labels:
            own = samples[(samples[above] != "") & (samples[below] != "")]
            added = {RUN: own["sample"], PAIR: pair, ABOVE: own[above], BELOW: own[below]}
            names = own["sample"].mask(carried[own.index] > 2, own["sample"] + f" {pair}")
            parts.append(own.assign(sample=names, **added, **{COMPARISON: own[above] + " / " + own[below]}))
    return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)


def conditions_of(columns: pd.DataFrame) -> list[str]:
    """List the conditions in the order of the sheet, each run's lighter label first."""
    return list(dict.fromkeys(columns[[BELOW, ABOVE]].to_numpy().ravel()))
