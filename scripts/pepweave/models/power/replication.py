"""What a replicate is for a contrast, and how many the study has. The sheet alone tells."""

from collections.abc import Sequence
from math import prod
from typing import TypedDict

import numpy as np
import pandas as pd

from pepweave.models.design.checks import rank
from pepweave.models.design.model import Model, ModelSpec
from pepweave.models.design.sheet_names import numbers_of


class Replication(TypedDict):
    replicate: str  # what is counted, in words
    now: float  # the size of equal groups that would be as precise as this study's
    mean: float  # the mean size of its groups, those outside the contrast included
    df: float  # left for the variance, in a row without gaps
    spent: int  # of a group's replicates, on its mean and on slopes between them
    span: float  # the units of a numeric column over which a slope's change is taken, else 1


def replication(name: str, spec: ModelSpec, model: Model, samples: pd.DataFrame) -> Replication:
    """Count the replicates of a contrast that has a sign."""
    parts, within = spec["contrasts"][name]["parts"], spec["contrasts"][name]["within"]
    weighted = {column: weights for column, weights in parts.items() if weights}
    slopes = [column for column in parts if column not in weighted]
    weight = prod(
        [samples[column].map(weights).fillna(0).to_numpy(float) for column, weights in weighted.items()]
        + [(samples[column] == level).to_numpy(float) for column, level in within.items()],
        start=np.ones(len(samples)),
    )
    compared, groups = weight != 0, _codes(samples, [*weighted, *within])
    columns, is_paired = _subject(spec, samples, _codes(samples, list(parts)), compared)
    units = _codes(samples, columns) if columns else np.arange(len(samples))
    counts = pd.Series(units).groupby(groups).nunique().to_numpy()
    squares = pd.Series(weight**2).groupby(groups).first().to_numpy()
    if not columns:
        df = len(samples) - rank(model.design)
    elif is_paired:
        df = len(samples) - rank(np.hstack([model.design, np.eye(units.max() + 1)[units]]))
    else:
        df = counts.sum() - len(counts) - len(slopes)
    span = prod(2 * float(np.std(numbers_of(samples, column)[compared])) for column in slopes)
    words = f'levels of "{":".join(columns)}"' if columns else "samples"
    words += " in each group" if weighted else " in all"
    if slopes:
        words += f' (for a change over {span:.3g} units of "{":".join(slopes)}")'
    return {
        "replicate": words,
        "now": float(squares.sum() / (squares / counts).sum()),
        "mean": float(counts.mean()),
        "df": float(df),
        "spent": 1 + (0 if is_paired else len(slopes)),
        "span": float(span),
    }


def _subject(spec: ModelSpec, samples: pd.DataFrame, sides: np.ndarray, compared: np.ndarray) -> tuple[list[str], bool]:
    """The columns that name a replicate, if it is more than a sample, and whether one is measured on several sides."""
    random = [term["group"] for term in spec.get("random", ())] + ([[spec["block"]]] if spec["block"] else [])
    fixed = [term for term in spec["terms"] if len(term) == 1 and term[0] not in spec["numeric"]]
    found = []
    for columns in (*random, *fixed):
        cells = pd.DataFrame({"level": _codes(samples, columns), "side": sides})[compared]
        levels, distinct = cells["level"].nunique(), len(cells.drop_duplicates())
        is_paired = distinct > levels
        is_pairing = is_paired and distinct == len(cells)  # no level has two samples on one side
        # More replicates can go into the same batches, if these hold all sides.
        is_batch = is_paired and set(columns) <= {"batch", "plex"}
        if is_pairing or (columns in random and not is_batch):
            found.append((is_paired, levels, list(columns)))
    # What differs between the groups sets the precision, and the cage counts before the animals in it.
    is_paired, _, columns = min(found, default=(False, 0, []))
    return columns, is_paired


def _codes(samples: pd.DataFrame, columns: Sequence[str]) -> np.ndarray:
    return samples.groupby(list(columns)).ngroup().to_numpy() if columns else np.zeros(len(samples), int)
