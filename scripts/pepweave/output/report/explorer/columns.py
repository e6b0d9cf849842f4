"""How a result table's columns are headed and written in the page."""

import math
from typing import Any

import pandas as pd

_FORMATS = {
    "text": {
        **{"protein": "Protein", "gene": "Gene", "metaprotein": "Metaprotein", "outcome": "Outcome", "note": "Note"},
        **{"evidence": "Rests on", "other_metaproteins": "Also in", "group": "Changes most in", "control": "Control"},
        **{"compartment": "Compartment", "marker_of": "Marker of", "nearest_compartment": "Nearest compartment"},
        **{"adjustment": "Adjusted by", "matched_protein": "Protein in the proteome"},
        **{"description": "Description", "only_in": "Seen"},
    },
    "flag": {
        **{"adjusted": "Adjusted for protein"},
        **{"is_bound": "Absent from one side", "known": "Known positive", "converged": "Converged"},
        **{"is_bait": "The bait itself", "with_every_bait": "With every bait"},
    },
    "p": {
        **{"site_q_value": "Site's own q-value", "protein_q_value": "Protein's q-value"},
        **{"p_value": "p-value", "q_value": "q-value", "p_adjusted": "Adjusted p-value", "distance": "Distance"},
        **{"peak_time": "Peak at", "statistic": "Statistic"},
        **{
            "observed": "Observed",
            "prediction": "Prediction",
            "proportional_p_value": "p-value of proportional hazards",
        },
        **{"prediction_low": "95% from", "prediction_high": "95% to"},
    },
    "count": {
        **{"n_features": "{Noun}s", "n_numerator": "Samples seen above", "n_denominator": "Samples seen below"},
        **{"n_observed": "Samples seen", "n_profiles": "Profiles", "size": "{Noun}s", "shape": "Shape"},
        **{"n_baits": "Baits that enrich it", "n_in_bait": "Bait samples seen", "n_in_control": "Controls seen"},
        **{
            "rank": "Rank",
            "rank_low": "Rank, 90% from",
            "rank_high": "Rank, 90% to",
            "pcp_rank": "PCP rank",
            "fold": "Fold",
        },
    },
    "fixed": {
        **{"site_log2_fc": "Site's own log2 fold change", "protein_log2_fc": "Protein's log2 fold change"},
        **{"log2_fc": "log2 fold change", "ci_low": "95% interval (log2)"},
        **{"amplitude": "log2 fold change at the peak"},
        **{"call_share": "Imputations calling it", "shortlist_share": "Share of resamples listing it"},
        **{"difference": "Difference (SD)", "usage": "Use in predictor", "main_share": "Main protein's share"},
        **{"r_hat": "R-hat", "effective_draws": "Effective draws", "variance_explained": "Variance explained"},
        **{"probability": "Probability", "probability_low": "95% from", "probability_high": "95% to"},
        **{"hazard_ratio": "Hazard ratio per SD", "hazard_ratio_low": "95% interval"},
        **{"log_hazard_ratio": "Log hazard ratio per SD"},
        **{"outside_probability": "Probability of no compartment"},
        **{"loading": "Loading", "loading_low": "Interval of the loading"},
    },
}
UPPER_ENDS = {"ci_low": "ci_high", "loading_low": "loading_high"}  # an interval is shown as one fact
UPPER_ENDS |= {"hazard_ratio_low": "hazard_ratio_high"}
# The table writes these as "3.3-fold up", under such a heading. Their values and their labels stay log2.
_AS_FOLD = {"log2_fc": "Fold change", "amplitude": "Fold change at the peak"}
_AS_FOLD |= {"site_log2_fc": "Site's own fold change", "protein_log2_fc": "Protein's fold change"}
_HELP = {
    "log2_fc": "How many times higher or lower. A log2 fold change of 1 is 2-fold, and one of 2 is 4-fold.",
    "amplitude": "How many times higher or lower it is at its peak than at the first time.",
    "site_log2_fc": "The site's change before its protein's was taken out.",
    "p_value": "How often chance alone would give so clear a result, if nothing changed.",
    "q_value": "The false discovery rate: of the rows with a q-value up to 0.05, about 5% are expected to be false.",
    "n_features": "How many {noun}s the result rests on.",
    "peak_time": "The time at which it is farthest from its first value.",
    "shape": "Hits that rise and fall alike share a shape. The shapes are drawn above the table.",
    "n_baits": "With many baits, it may be a protein that sticks to anything.",
    "distance": "How unlike the reference's its profile is. At 0 they are the same.",
    "rank_low": "Its rank lies between these two in 90% of the resamples of the data.",
    "pcp_rank": "Its rank by protein correlation profiling, a second way to compare profiles.",
    "n_profiles": "How many measured profiles the result rests on.",
    "difference": "How far its score moves with the outcome, in standard deviations (SD) of the score.",
    "hazard_ratio": "How many times higher the risk is where the score is one standard deviation (SD) higher.",
    "converged": "Whether the fit had settled. If not, its numbers are less sure.",
    "loading": "How strongly it follows its metaprotein's score.",
    "variance_explained": "The share of its variation, from 0 to 1, that its metaprotein accounts for.",
}
COLUMNS: dict[str, dict[str, Any]] = {
    key: {"key": key, "label": label, "format": form, "until": UPPER_ENDS.get(key), "as_fold": _AS_FOLD.get(key)}
    for form, labels in _FORMATS.items()
    for key, label in labels.items()
}


def described(key: str, noun: str, label: str | None) -> dict[str, Any]:
    """A column for the page's script. `noun` is what was measured, and `label` a heading in the user's own unit."""
    words = {"noun": noun, "Noun": noun.capitalize()}
    usual = COLUMNS[key] | {"label": COLUMNS[key]["label"].format(**words)}
    explained = usual | {"help": _HELP[key].format(**words) if key in _HELP else None}
    if label is None:
        return explained
    if usual["format"] != "fixed":
        return explained | {"label": label}
    # Such a number is no fold change, and may be tiny, so it is written with significant digits, as a p-value is.
    return usual | {"label": label, "format": "p", "as_fold": None}


def cells(column: pd.Series) -> list[Any]:
    """A column's values for JSON, which has no NaN or infinity. Seven digits are more than the page shows."""
    if column.dtype.kind == "f":
        return [float(f"{value:.7g}") if math.isfinite(value) else None for value in column.tolist()]
    return column.astype(object).where(column.notna(), "" if column.dtype == "str" else None).tolist()
