"""Finding the rows that a config names by protein, gene or feature."""

from collections.abc import Sequence

import pandas as pd

from pepweave.arrays import Bools
from pepweave.protein_names import accession


def rows_named(features: pd.DataFrame, wanted: Sequence[str]) -> Bools:
    names = row_names(features)
    return features.index.isin(names.index[names.isin([*wanted, *map(accession, wanted)])])


def row_names(features: pd.DataFrame) -> pd.Series:
    """Every name that a row answers to, indexed by the row. `sp|P02769|ALBU_BOVIN` answers to its fields too."""
    cells = pd.concat([features["protein"], features["gene"]])
    listed = cells.str.split(";").explode().str.strip()
    fields = listed.str.extract(r"^(?:sp|tr)\|([^|]+)\|(\S*)")
    names = pd.concat([features["feature"], cells, listed, fields[0], fields[1]]).dropna()
    return names[names != ""]
