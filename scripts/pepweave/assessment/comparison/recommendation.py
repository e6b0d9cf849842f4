"""Which variant to use, and why. The number of calls on the real data has no part in it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from pepweave.assessment.comparison.scores import NOMINAL

FEWEST_DF = 3
TOLERANCE = 2  # an error rate fails when it is more than this many times the promised one, by two standard errors
NEGLIGIBLE = 0.005  # in average precision


def recommend(
    rounds: pd.DataFrame, *, replicate_df: int, promised: float | None, failures: Mapping[str, str]
) -> tuple[str | None, dict[str, str]]:
    """The variant, and a reason for each one. `rounds` has a row of scores for each `round` and `variant`.

    `promised` is the share of false calls that the correction allows, if there is one.
    """
    reasons = {name: f"It could not be scored on copies of these data: {text}" for name, text in failures.items()}
    scored = {str(name): rows for name, rows in rounds.groupby("variant", sort=False) if name not in failures}
    precision = pd.DataFrame({name: rows.set_index("round")["average_precision"] for name, rows in scored.items()})
    if replicate_df < FEWEST_DF or precision.dropna().empty:
        return None, reasons
    faults = {name: _fault(rows, promised) for name, rows in scored.items()}
    sound = [name for name in scored if not faults[name]]
    best = str(precision[sound or list(scored)].mean().round(9).idxmax())
    close = [name for name in sound or scored if name != best and _within_noise(precision[best] - precision[name])]
    for name in scored:
        behind = (precision[best] - precision[name]).mean()
        if sound and faults[name]:
            reasons[name] = f"Set aside: {faults[name]}."
        elif name in close:
            reasons[name] = "Within noise of the recommended variant."
        else:
            reasons[name] = f"It ranks the planted changes less well: its average precision is {behind:.3f} lower."
    if sound:
        case = f"{_case_for(precision[best].mean(), len(scored) - len(sound))} {_error_rates(scored[best], promised)}"
    else:
        doubt = f"But no variant keeps its false calls in check, so treat its calls with care: {faults[best]}."
        case = f"{_case_for(precision[best].mean(), 0)} {doubt}"
    reasons[best] = f"{case} {_ties(close)}" if close else case
    return best, reasons


def too_few(replicate_df: int) -> str:
    return (
        f"There are too few replicates to tell the variants apart: they leave {replicate_df} degree(s) of freedom to "
        f"learn the noise from, and {FEWEST_DF} are needed. Choose by what is known of the methods."
    )


def _fault(rows: pd.DataFrame, promised: float | None) -> str:
    if rows["null_p_share"].isna().all():
        return "it gives no p-values, so nothing limits its false calls"
    if _exceeds(rows["null_p_share"], NOMINAL):
        return f"with no real change, {rows['null_p_share'].mean():.0%} of its p-values are below 0.05, not 5%"
    if promised is not None and _exceeds(rows["false_share"], max(promised, NOMINAL)):
        return f"{rows['false_share'].mean():.0%} of its calls are false, not the promised {100 * promised:g}%"
    return ""


def _exceeds(rates: pd.Series, promised: float) -> bool:
    return bool(rates.mean() - 2 * np.nan_to_num(rates.std() / np.sqrt(rates.count())) > TOLERANCE * promised)


def _within_noise(leads: pd.Series) -> bool:
    """A paired t-test over the rounds, in each of which all variants saw the same copies."""
    margin = stdtrit(leads.count() - 1, 0.975) * leads.std() / np.sqrt(leads.count())
    return not leads.mean() > np.maximum(margin, NEGLIGIBLE)


def _case_for(precision: float, set_aside: int) -> str:
    among = f", apart from {set_aside} set aside for too many false calls or no p-values" if set_aside else ""
    return f"It ranks changes planted into these data best (average precision {precision:.3f}){among}."


def _error_rates(rows: pd.DataFrame, promised: float | None) -> str:
    """Put the measured error rates into words. Not being set aside is no proof that a variant keeps its promise."""
    false, null = rows["false_share"].mean(), rows["null_p_share"].mean()
    text = (
        f"Over {len(rows)} rounds, {false:.1%} of its calls were false, and with no real change {null:.1%} of its "
        "p-values were below 0.05."
    )
    if promised is not None and round(false, 3) > promised:
        text += (
            f" That is more false calls than the promised {100 * promised:g}%, though too few, or too uncertain, to "
            "set it aside. More `comparison_rounds` would measure them better."
        )
    return text


def _ties(close: list[str]) -> str:
    more = f" and {len(close) - 4} more" if len(close) > 4 else ""
    return f"Its lead over {', '.join(close[:4])}{more} is within noise, so these data do not decide among them."
