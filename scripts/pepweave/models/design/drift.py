"""The curves that drift may follow, which every design takes in once they were fitted to the data.

A corrected value is the measured one less a sum of these columns. So a test that has them in its design spends their
degrees of freedom, and is as unsure of a contrast that follows the run order as it should be, whatever error the
correction made. That holds for curves from the samples and from the pools alike.
"""

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.io.sheets.roles import batches, run_order

DRIFT_MODEL = "drift_model"  # the column that the correction adds to the sample table: see `model_cell`
_CELL = r"^(\d+) terms from run (\S+) to (\S+)( and a level)?$"


def curve_basis(positions: Floats, terms: int) -> Floats:
    """A line and ever shorter, smaller waves, at positions from 0 to 1. Their variances sum to about 1."""
    waves = np.arange(2, terms + 1)
    columns = np.column_stack(
        [np.sqrt(12) * (positions - 0.5), np.sqrt(2) * np.cos(np.pi * np.outer(positions, waves))]
    )
    sizes = 1 / np.arange(1, terms + 1)
    return columns[:, :terms] * sizes / max(float(np.linalg.norm(sizes)), 1)


def positions_among(order: Floats, samples_order: Floats) -> Floats:
    """Where runs lie between a batch's first sample, 0, and its last, 1."""
    return (order - samples_order.min()) / (np.ptp(samples_order) or 1)


def model_cell(terms: int, order: Floats, *, level: bool) -> str:
    """What was fitted to a batch, in full, so that any of its samples give the same columns as all do."""
    return f"{terms} terms from run {order.min():.15g} to {order.max():.15g}" + " and a level" * level


def with_drift(design: Floats, samples: pd.DataFrame) -> Floats:
    """The design, followed by the columns of any drift that was fitted to these samples."""
    if DRIFT_MODEL not in samples:
        return design
    cells = samples[DRIFT_MODEL].str.extract(_CELL)
    order, codes = run_order(samples), pd.factorize(batches(samples))[0]
    levels = np.eye(codes.max() + 1)[codes]
    columns = [levels[:, 1:] if cells[3].notna().any() else levels[:, :0]]
    for own in levels.T > 0:
        terms, *ends = cells[own].iloc[:, :3].astype(float).max().fillna(0)
        basis = curve_basis(positions_among(order, np.array(ends)), int(terms))
        columns.append(np.where(own[:, None], basis - basis[own].mean(axis=0), 0.0))
    return np.hstack([design, _beyond(design, np.hstack(columns))])


def _beyond(design: Floats, columns: Floats) -> Floats:
    """Those of the columns that fit something which the design and the earlier ones do not."""
    kept, spanned = [], span_of(design)
    for at, column in enumerate(columns.T):
        rest = column - spanned @ (spanned.T @ column)
        if np.linalg.norm(rest) > 1e-6:
            kept.append(at)
            spanned = np.column_stack([spanned, rest / np.linalg.norm(rest)])
    return columns[:, kept]


def span_of(design: Floats) -> Floats:
    """Orthonormal columns that fit what the design fits."""
    lengths = np.linalg.norm(design, axis=0)
    vectors, sizes, _ = np.linalg.svd(design / np.where(lengths > 0, lengths, 1), full_matrices=False)
    return vectors[:, sizes > 1e-8]
