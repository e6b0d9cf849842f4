"""The samples that a warning names, for the plots to mark."""

import pandas as pd

_REASONS = {
    "swap": "may be mislabelled",
    "outlier": "lies far from its replicates",
    "gaps": "has few values",
    "duplicate": "is a copy of another sample",
}


def about_samples(warnings: pd.DataFrame) -> pd.DataFrame:
    return warnings[warnings["check"].isin(_REASONS) & (warnings["sample"] != "")]


def with_suspects(samples: pd.DataFrame, warnings: pd.DataFrame) -> pd.DataFrame:
    """Add the column `suspect`: in a few words why a sample is in doubt, and otherwise empty."""
    named = about_samples(warnings).drop_duplicates(["sample", "check"])
    reasons = named["check"].map(_REASONS).groupby(named["sample"]).agg("; ".join).to_dict()
    return samples.assign(suspect=[reasons.get(name, "") for name in samples["sample"]])
