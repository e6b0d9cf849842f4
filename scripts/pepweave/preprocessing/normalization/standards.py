"""Normalization on proteins whose amount is known to be the same in all samples."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
import pandas as pd

from pepweave.arrays import Bools
from pepweave.errors import InputError, quoted, suggest
from pepweave.matrix import Matrix
from pepweave.preprocessing.names import row_names, rows_named
from pepweave.preprocessing.normalization.shifts import level_samples
from pepweave.preprocessing.rollup.links import linked_sets
from pepweave.preprocessing.rollup.maxlfq import fit_profiles
from pepweave.protein_names import accession


def normalize(matrix: Matrix, *, proteins: Sequence[str], all_needed: bool = True) -> Matrix:
    """Level the samples on the standards' MaxLFQ profile: it compares like with like, so a gap moves no sample.

    Without `all_needed` the table may lack some, as a proteome may lack the standards that were chosen for its sites.
    """
    if not all_needed:
        known = set(row_names(matrix.features))
        proteins = [name for name in proteins if name in known] or proteins
    values = matrix.values[standard_rows(matrix.features, proteins)]
    if unseen := list(compress(matrix.sample_names, np.all(np.isnan(values), axis=0))):
        raise InputError(
            f"none of the standards ({quoted(proteins)}) has a value in {quoted(unseen)}. "
            "Add a standard that was measured there, or take each such sample out of the sheet."
        )
    sets = linked_sets(values[None])
    if apart := list(compress(matrix.sample_names, sets[0] != np.bincount(sets[0]).argmax())):
        raise InputError(
            f"the standards' features seen in {quoted(apart)} are not seen in the other samples, so the two sets "
            "cannot be compared. Add a standard that was measured in both."
        )
    levels = fit_profiles(values[None], sets)[0]
    return level_samples(matrix, levels, basis=f"{len(values):,} feature(s) of the standards")


def standard_rows(features: pd.DataFrame, standards: Sequence[str]) -> Bools:
    known = set(row_names(features))
    for standard in standards:
        if known.isdisjoint([standard, accession(standard)]):
            raise InputError(
                f'the standard "{standard}" is no protein, gene or feature of the table after filtering. '
                f"{suggest(standard, sorted(known))} If the name is right, check that no filter removed it. "
                "A contaminant needs the dataset's `contaminants: keep`, and Skyline's iRT rows `identifications: all`."
            )
    return rows_named(features, standards)
