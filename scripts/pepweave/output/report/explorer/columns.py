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
        **{"description": "Description"},
    },
    "flag": {
        **{"adjusted": "Adjusted for protein"},
        **{"is_bound": "Absent from one side", "known": "Known positive", "converged": "Converged"},
        **{"is_bait": "The bait itself", "with_every_bait": "With every bait"},
    },
    "p": {
        **{"site_q_value": "Site's own q-value", "protein_q_value": "Protein's q-value"},
        **{"p_value": "p-value", "q_value": "q-value", "p_adjusted": "Adjusted p", "distance": "Distance"},
        **{"peak_time": "Peak at", "statistic": "Statistic"},
        **{"observed": "Observed", "prediction": "Prediction", "proportional_p_value": "p of proportional hazards"},
        **{"prediction_low": "95% from", "prediction_high": "95% to"},
    },
    "count": {
        **{"n_features": "Features", "n_numerator": "Seen in numerator", "n_denominator": "Seen in denominator"},
        **{"n_observed": "Samples seen", "n_profiles": "Profiles", "size": "Features", "shape": "Shape"},
        **{"n_baits": "Baits that enrich it", "n_in_bait": "Seen in bait", "n_in_control": "Seen in control"},
        **{"rank": "Rank", "rank_low": "90% from", "rank_high": "90% to", "pcp_rank": "PCP rank", "fold": "Fold"},
    },
    "fixed": {
        **{"site_log2_fc": "Site's own log2 change", "protein_log2_fc": "Protein's log2 change"},
        **{"log2_fc": "log2 fold change", "ci_low": "95% interval", "amplitude": "Amplitude"},
        **{"call_share": "Imputations calling it", "shortlist_share": "Share of resamples listing it"},
        **{"difference": "Difference", "usage": "Use in predictor", "main_share": "Main protein's share"},
        **{"r_hat": "R-hat", "effective_draws": "Effective draws", "variance_explained": "Variance explained"},
        **{"probability": "Probability", "probability_low": "95% from", "probability_high": "95% to"},
        **{"hazard_ratio": "Hazard ratio", "hazard_ratio_low": "95% interval", "log_hazard_ratio": "Log hazard ratio"},
        **{"outside_probability": "Probability of no compartment"},
        **{"loading": "Loading", "loading_low": "Interval of the loading"},
    },
}
UPPER_ENDS = {"ci_low": "ci_high", "loading_low": "loading_high"}  # an interval is shown as one fact
UPPER_ENDS |= {"hazard_ratio_low": "hazard_ratio_high"}
COLUMNS = {
    key: {"key": key, "label": label, "format": form, "until": UPPER_ENDS.get(key)}
    for form, labels in _FORMATS.items()
    for key, label in labels.items()
}


def cells(column: pd.Series) -> list[Any]:
    """A column's values for JSON, which has no NaN or infinity. Seven digits are more than the page shows."""
    if column.dtype.kind == "f":
        return [float(f"{value:.7g}") if math.isfinite(value) else None for value in column.tolist()]
    return column.astype(object).where(column.notna(), "" if column.dtype == "str" else None).tolist()
