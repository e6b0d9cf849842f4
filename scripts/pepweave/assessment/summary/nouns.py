"""What to call the rows of a data set, since "feature" means nothing to most readers."""

import pandas as pd

from pepweave.typedefs import Settings, Tables

_SITE = r"_[A-Z]?\d+(?:[|;,_]+[A-Z]?\d+)*$"


def kind_of_features(features: pd.DataFrame) -> str:
    """Tell from their names and columns whether most rows are proteins, sites, precursors, fragments or peptides."""
    some = features.iloc[:: len(features) // 1000 + 1]
    names = some["feature"].astype("str")
    marks = {
        "protein": (names == some["protein"]) | ((some["protein"] == "") & ("peptide" not in some)),
        "site": some["site"] != "" if "site" in some else names.str.contains(_SITE),
        "fragment": names.str.contains(r"/[by]\d"),
        "precursor": some["charge"].notna() if "charge" in some else names.str.contains(r"[A-Z)\]_]/\d$"),
    }
    return next((kind for kind, marked in marks.items() if marked.sum() > len(some) / 2), "peptide")


def feature_noun(tables: Tables) -> str:
    """What an analysis's measured rows are, in the singular, as its `qc/samples.tsv` says."""
    samples = tables.get("samples", pd.DataFrame())
    return str(samples["feature_kind"].iloc[0]) if "feature_kind" in samples and len(samples) else "peptide"


def row_noun(tables: Tables, settings: Settings) -> str:
    """What a row of its results is."""
    return feature_noun(tables) if settings.get("level") == "feature" else "protein"
