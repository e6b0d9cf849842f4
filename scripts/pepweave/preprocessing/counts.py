"""Counts in an export: the peptides that each protein rests on, and spectra counted in place of intensities."""

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.io.readers.floors import looks_counted
from pepweave.matrix import Matrix

PEPTIDE_COUNT = "n_peptides"


def holds_spectral_counts(matrix: Matrix) -> bool:
    """Whether a matrix that is not yet normalized holds the log2 of counts."""
    return looks_counted(matrix.values)


def exported_counts(features: pd.DataFrame) -> Floats | None:
    """The export's counts, with NaN where unknown. None if it has none that differ, or if its rows are not proteins."""
    if PEPTIDE_COUNT not in features:
        return None
    counts, proteins = features[PEPTIDE_COUNT], features["protein"]
    return counts.to_numpy(float) if counts.nunique() > 1 and proteins[proteins != ""].is_unique else None


def prior_counts(features: pd.DataFrame) -> Floats | None:
    """What a prior variance can follow: the export's counts, or else the features that were rolled up."""
    counts = exported_counts(features)
    if counts is None and "n_features" in features:
        counts = features["n_features"].to_numpy(float)
    return counts if counts is not None and np.nanmax(counts) > np.nanmin(counts) else None


def why_uncounted(features: pd.DataFrame) -> str:
    """Why `prior_counts` has none, to end a sentence."""
    if "n_features" not in features:
        return "features are tested one by one"
    if features["n_features"].max() > 1:
        return "every protein has the same number of features"
    return (
        "every protein has one row, and the table has no peptide counts that differ. Export it with the engine's "
        f"counts, or add a column `{PEPTIDE_COUNT}` to a table of your own"
    )
