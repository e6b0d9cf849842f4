"""The report's sentence on the power of each contrast."""

import numpy as np
import pandas as pd

from pepweave.typedefs import Settings

ENOUGH = 0.8


def power_sentences(table: pd.DataFrame, settings: Settings, noun: str = "protein") -> dict[str, str]:
    return {str(name): _sentence(rows, settings, noun) for name, rows in table.groupby("contrast", sort=False)}


def _sentence(rows: pd.DataFrame, settings: Settings, noun: str) -> str:
    if rows["power"].isna().all():
        return f"The power was not predicted, since {rows['note'].iloc[0]}."
    curves = [rows[np.isclose(rows["log2_fc"], np.log2(fold), atol=1e-4)] for fold in (2, 1.5)]
    large, small = (curve[curve["as_this_study"]].iloc[0] for curve in curves)
    return (
        f"If {100 * settings['power']['changed_share']:g}% of the {noun}s change, a study like this "
        f"one, with {large['replicates']:.0f} {large['replicate']}, finds about {large['power']:.0%} of them when they "
        f"change twofold and {small['power']:.0%} when they change 1.5-fold; to find {ENOUGH:.0%} it needs "
        f"{_needed(curves[0])} for twofold and {_needed(curves[1])} for 1.5-fold."
    )


def _needed(curve: pd.DataFrame) -> str:
    enough = curve.loc[curve["power"] >= ENOUGH, "replicates"]
    if len(enough):
        return f"about {enough.iloc[0]:.0f} replicates"
    return f"more than {curve['replicates'].iloc[-1]:.0f} (which find {curve['power'].iloc[-1]:.0%})"
