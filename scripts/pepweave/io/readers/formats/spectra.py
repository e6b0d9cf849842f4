"""A spectrum's reporters count once, however many search engines or peptides it is listed for."""

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Ints
from pepweave.io.readers.formats.scanning import Scan

LISTED_AGAIN = "another identification of a spectrum that is counted"


def listed_again(scanned: Scan, names: pd.DataFrame, runs: Ints, keep: Bools) -> Bools:
    """The kept rows that repeat a spectrum. Its best peptide stays, once under each protein.

    The values must agree too, since two raw files may have one name, and one spectrum several scans of reporters.
    """
    assert scanned.spectra is not None
    again = np.zeros(len(keep), dtype=bool)
    rows = scanned.spectra.assign(run=runs.take(scanned.run))
    rows = rows[keep & (rows["spectrum"] >= 0)]
    rows = rows[rows.duplicated(["run", "spectrum"], keep=False)]
    rows = rows[(scanned.values[rows.index] > 0).any(axis=1)]
    if rows.empty:
        return again
    identity = rows[["run", "spectrum"]].join(pd.DataFrame(scanned.values[rows.index], rows.index))
    named = names[["feature", "protein"]].iloc[scanned.name[rows.index]].set_axis(rows.index)
    rows = named.assign(spectrum=identity.groupby(list(identity), dropna=False).ngroup(), error=rows["error"])
    rows = rows.sort_values(["error", "feature"])
    is_best = rows["feature"] == rows.groupby("spectrum")["feature"].transform("first")
    again[rows.index] = ~is_best | rows.duplicated(["spectrum", "feature", "protein"])
    return again
