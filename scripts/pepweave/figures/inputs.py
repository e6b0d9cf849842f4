"""Reading the finished tables that figures and pages show."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from pepweave.storage.files import read_tsv

_TEXT_COLUMNS = ("condition", "other", "step", "reason", "level", "text")
_RATIO_TEXT_COLUMNS = ("run", "numerator", "denominator", "first_group", "second_group")
_TIME_TEXT_COLUMNS = ("test", "group", "replicate", "stage")
_SCREEN_TEXT_COLUMNS = ("reference", "plex", "minor_features")
_COHORT_TEXT_COLUMNS = (
    *("dataset", "outcome", "metaprotein", "main_protein", "other_metaproteins", "factor", "name"),
    *("peptide", "accession", "model_feature"),
)


def read_tables(paths: Mapping[str, str | Path]) -> dict[str, pd.DataFrame]:
    text = _TEXT_COLUMNS + _RATIO_TEXT_COLUMNS + _TIME_TEXT_COLUMNS + _SCREEN_TEXT_COLUMNS + _COHORT_TEXT_COLUMNS
    return {name: read_tsv(path, text=text) for name, path in paths.items()}
