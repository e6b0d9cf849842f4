"""Reading finished result tables back."""

from collections.abc import Mapping
from io import StringIO
from pathlib import Path

import pandas as pd

from pepweave.io.storage.files import read_tsv, spell_table

_SET_TEXT_COLUMNS = (
    "kinase",
    "set",
    "direction",
    "description",
    "hit_names",
    "collection",
    "release",
    "copy",
    "warning",
)
_TEXT_COLUMNS = (*_SET_TEXT_COLUMNS, "condition", "other", "step", "reason", "level", "text", "view", "bait", "control")
_RATIO_TEXT_COLUMNS = ("run", "numerator", "denominator", "first_group", "second_group")
_TIME_TEXT_COLUMNS = ("test", "group", "replicate", "stage")
_SITE_TEXT_COLUMNS = ("adjustment", "matched_protein")
_SCREEN_TEXT_COLUMNS = ("reference", "plex", "minor_features", "compartment", "marker_of", "nearest_compartment")
_COHORT_TEXT_COLUMNS = (
    *("dataset", "outcome", "metaprotein", "main_protein", "other_metaproteins", "factor", "name"),
    *("peptide", "accession", "model_feature", "given_protein", "assay"),
)
NAME_COLUMNS = (
    *("batch", "previous", "suspect"),
    *_TEXT_COLUMNS,
    "batch",
    *_RATIO_TEXT_COLUMNS,
    *_TIME_TEXT_COLUMNS,
    *_SITE_TEXT_COLUMNS,
    *_SCREEN_TEXT_COLUMNS,
    *_COHORT_TEXT_COLUMNS,
)


def read_table(path: str | Path) -> pd.DataFrame:
    return read_tsv(path, text=NAME_COLUMNS)


def as_read_back(table: pd.DataFrame) -> pd.DataFrame:
    """A table with the digits and the types that it would have after being written and read."""
    spell_table(table, text := StringIO())
    text.seek(0)
    return read_tsv(text, text=NAME_COLUMNS)


def read_tables(paths: Mapping[str, str | Path]) -> dict[str, pd.DataFrame]:
    return {name: read_table(path) for name, path in paths.items()}


def read_sheet(path: str | Path) -> pd.DataFrame:
    return pd.read_csv(path, sep="\t", dtype="str", keep_default_na=False)


def read_by_sample(path: str | Path) -> pd.DataFrame:
    """Read a table like `abundances.tsv` whole: three columns of names, then the samples, whatever those are called."""
    names = pd.read_csv(path, sep="\t", header=None, nrows=1, dtype="str", keep_default_na=False).iloc[0].tolist()
    text, gaps = dict.fromkeys(range(3), "str"), {at: [""] for at in range(3, len(names))}
    table = pd.read_csv(
        path, sep="\t", header=0, names=range(len(names)), dtype=text, keep_default_na=False, na_values=gaps
    )
    return table.set_axis(names, axis=1)


def read_abundances(path: str | Path) -> pd.DataFrame:
    """Read `abundances.tsv`, indexed by `id`. Columns go by their place, since a sample may have any name."""
    names = pd.read_csv(path, sep="\t", header=None, nrows=1, dtype="str", keep_default_na=False).iloc[0]
    options = {"dtype": {0: "str"}, "keep_default_na": False, "na_values": [""], "index_col": 0}
    table = pd.read_csv(
        path, sep="\t", header=0, names=range(len(names)), usecols=[0, *range(3, len(names))], **options
    )
    return table.set_axis(names[3:], axis=1)
