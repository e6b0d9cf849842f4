"""Tells the scale of an engine that writes logarithms or plain numbers, by a setting that the table does not name."""

from dataclasses import replace

import numpy as np

from pepweave.arrays import Floats
from pepweave.errors import InputError
from pepweave.io.readers.formats.plan import ColumnPlan
from pepweave.io.readers.formats.scale import looks_logged
from pepweave.io.tables import Table

_LARGEST_LOG2_INTENSITY = 64
_FEWEST_TO_JUDGE = 8


def with_own_scale(table: Table, plan: ColumnPlan, values: Floats) -> ColumnPlan:
    """Logarithms of intensities lie far above 1, and those of ratios on both sides of 0."""
    position = table.find(*plan.quantity.scale_shown_by)
    # A plain reference does not settle it: TMT-Integrator's SL+IRS reports put one beside logarithms.
    if position is None or (values < 0).any() or looks_logged(values):
        return plan
    if (next(table.batches(numbers=[position])).numbers[position] > _LARGEST_LOG2_INTENSITY).any():
        note = f'The values are not logarithms, as "{table.columns[position]}" shows.'
        return replace(plan, quantity=replace(plan.quantity, scale="linear", note=note))
    seen = values[values > 0]
    if len(seen) >= _FEWEST_TO_JUDGE and np.median(seen) < 2:
        raise InputError(
            "the values should be logarithms, but they look like plain ratios: they lie around 1, and none is "
            "negative. Set the dataset's `scale` to `linear` if they are plain, or else to `log2`."
        )
    return plan
