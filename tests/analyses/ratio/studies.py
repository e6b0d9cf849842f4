"""Labelled studies for the tests."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.simulate.labelled import measure_peptides
from tests.helpers import small_matrix


def labelled(layers, *, proteins=None, **sheet):
    """Runs from log2 labels or ratios, with the ratios that a reader would add."""
    layers = {name: np.array(cells, dtype=float) for name, cells in layers.items()}
    for above, below in (("heavy", "light"), ("medium", "light"), ("heavy", "medium")):
        if above in layers and below in layers:
            layers[f"{above}/{below}"] = layers[above] - layers[below]
    return replace(small_matrix(np.ones_like(next(iter(layers.values()))), proteins=proteins, **sheet), layers=layers)


def simulate_mixes(rng, *, proteins=400):
    """One culture in both labels, mixed 0.8, 1 and 1.2 to 1 (light to heavy), three runs each."""
    mixes = np.repeat([0.8, 1.0, 1.2], 3)
    sheet = pd.DataFrame(
        {"sample": [f"mix{mix}_{run % 3 + 1}" for run, mix in enumerate(mixes)], "mix": mixes.astype(str)}
    )
    ratios = -np.log2(mixes) + rng.normal(0, 0.1, (proteins, len(mixes)))
    return measure_peptides(
        rng, ratios, np.zeros(proteins), sheet.assign(light="n14", heavy="n15"), np.zeros(len(mixes))
    )
