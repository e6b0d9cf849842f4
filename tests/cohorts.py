"""Simulated cohorts with QC pools and blanks."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.arrays import mean_observed


def with_runs(matrix, values, *, first=False, **sheet):
    """The matrix with further runs, whose other cells in the sheet are empty."""
    order = slice(None, None, -1 if first else 1)
    values = np.hstack([matrix.values, values][order])
    gaps = np.full((len(values), len(sheet["sample"])), np.nan)
    return replace(
        matrix,
        values=values,
        observed=~np.isnan(values),
        samples=pd.concat([matrix.samples, pd.DataFrame(sheet)][order], ignore_index=True).fillna(""),
        layers={name: np.hstack([layer, gaps][order]) for name, layer in matrix.layers.items()},
    )


def with_controls(matrix, *, loads=(1.0, -0.5, 0.0, 0.3), sd=0.1, **sheet):
    """Pools of the mean sample at unequal loads, and a faint blank, before the samples in the sheet."""
    rng, mean = np.random.default_rng(0), mean_observed(matrix.values)
    pools = mean[:, None] + loads + rng.normal(0, sd, (len(mean), len(loads)))
    blank = np.where(mean > np.nanquantile(mean, 0.95), mean - 10, np.nan)
    names = [*(f"pool{number}" for number in range(len(loads))), "wash"]
    roles = ["QC"] * len(loads) + ["Blank"]
    return with_runs(matrix, np.column_stack([pools, blank]), first=True, sample=names, role=roles, **sheet)
