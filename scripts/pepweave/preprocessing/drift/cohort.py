"""From a matrix and its analysis's design to the arrays that drift is estimated from."""

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints
from pepweave.io.sheets.roles import batches, is_control, is_pool, run_order
from pepweave.matrix import Matrix
from pepweave.models.design.formula import columns_of
from pepweave.models.design.model import build_model
from pepweave.preprocessing.drift.estimation import Cohort
from pepweave.typedefs import Kept


def cohort_of(matrix: Matrix, kept: Kept) -> tuple[Cohort, list[str]]:
    """The runs, and the batches' names in the order of their codes."""
    sheet = matrix.samples
    order, is_sample = run_order(sheet), ~is_control(sheet)
    names = batches(sheet)[is_sample].unique().tolist()
    batch = pd.Index(names).get_indexer(pd.Index(batches(sheet))) if len(names) > 1 else _only_batch(sheet, names[0])
    pools = is_pool(sheet) & ~np.isnan(order)
    of_samples = kept_design(sheet[is_sample], kept)
    design = np.zeros((len(sheet), of_samples.shape[1] + 1))
    design[is_sample, :-1], design[pools, -1] = of_samples, 1
    units = len(sheet) + np.arange(len(sheet))
    units[is_sample] = _units(sheet[is_sample], kept)
    return Cohort(matrix.values, order, batch, design, units, is_sample, pools), names


def kept_design(samples: pd.DataFrame, kept: Kept) -> Floats:
    terms = build_model(samples, terms=kept["terms"], numeric=kept["numeric"], contrasts={}).design
    return np.hstack([terms, _indicators(_codes(samples, kept["cells"]))]) if kept["cells"] else terms


def _only_batch(sheet: pd.DataFrame, name: str) -> Ints:
    """Where the samples have one batch, pools belong to it unless the sheet puts them in another."""
    return np.where(batches(sheet).isin([name, ""]) | (not name), 0, -1)


def _units(samples: pd.DataFrame, kept: Kept) -> Ints:
    """The runs to hold out together: of the design's subjects, or else of a plex or of the sheet's `subject`."""
    fixed = columns_of(kept["terms"])
    ties = kept["ties"] or [name for name in ("plex", "subject") if name in samples and name not in fixed][:1]
    if not ties:
        return np.arange(len(samples))
    unnamed = (samples[ties] == "").any(axis=1).to_numpy()
    return pd.factorize(np.where(unnamed, -1 - np.arange(len(samples)), _codes(samples, ties)))[0]


def _codes(samples: pd.DataFrame, columns: list[str]) -> Ints:
    return samples.groupby(columns, sort=False).ngroup().to_numpy(dtype=np.intp)


def _indicators(codes: Ints) -> Floats:
    return np.eye(codes.max() + 1)[codes]
