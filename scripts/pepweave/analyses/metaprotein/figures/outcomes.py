"""The figures of a predictor of a number or of survival."""

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.output.figures.canvas import Plot, frame, line_key
from pepweave.output.figures.colours import DOWN, FAINT, UP
from pepweave.output.figures.labels import label
from pepweave.typedefs import Settings

_GROUPS = {"low": DOWN, "high": UP}


def observed_plot(rows: pd.DataFrame, scored: pd.Series, outcome: Settings, number: int, *, trained: bool) -> Plot:
    figure, (axes,) = frame(height=3.2)
    centre, name = rows["observed"].mean(), label(outcome.get("column") or "value", most=30)
    axes.axline((centre, centre), slope=1, color=FAINT, linewidth=0.8, linestyle="--")
    axes.scatter(rows["prediction"], rows["observed"], color=DOWN, s=14, linewidths=0, alpha=0.8, zorder=3)
    limits = min(axes.get_xlim()[0], axes.get_ylim()[0]), max(axes.get_xlim()[1], axes.get_ylim()[1])
    axes.set(xlabel=f"Predicted {name}", ylabel=f"Observed {name}", xlim=limits, ylim=limits)
    axes.set_title(f"R² {scored['r_squared']:.2f}, typical error {scored['rmse']:.3g}")
    title = "Observed against cross-validated predictions" if trained else "Observed against predicted in a new cohort"
    caption = "A point is a sample, whose outcome its model never saw; a perfect prediction lies on the line."
    return Plot(figure, f"observed_{number}", "predictor", title, caption, rows["dataset"].iloc[0])


def survival_plot(rows: pd.DataFrame, scored: pd.Series, outcome: Settings, number: int, *, trained: bool) -> Plot:
    groups = {name: own for name in _GROUPS if len(own := rows[rows["risk_group"] == name])}
    keys = [
        line_key(f"{name} risk: {len(own)} samples, {own['event'].sum():.0f} events", _GROUPS[name])
        for name, own in groups.items()
    ]
    figure, (axes,) = frame(height=3.2, keys=keys)
    for name, own in groups.items():
        times, surviving = kaplan_meier(own["observed"].to_numpy(), own["event"].to_numpy())
        axes.step([0, *times], [1, *surviving], where="post", color=_GROUPS[name], linewidth=1.5)
        censored = np.isin(times, own["observed"][own["event"] == 0])
        axes.plot(times[censored], surviving[censored], "|", color=_GROUPS[name], markersize=6)
    axes.set(xlabel=label(outcome.get("time") or "Time", most=40), ylabel="Share without the event", ylim=(-0.02, 1.02))
    axes.set(title=f"Concordance {scored['concordance']:.2f}", xlim=(0, None))
    title = "Survival by cross-validated risk" if trained else "Survival by predicted risk in a new cohort"
    caption = "Kaplan-Meier curves of the samples above and below the median risk; a stroke marks a censored time."
    return Plot(figure, f"survival_{number}", "predictor", title, caption, rows["dataset"].iloc[0])


def kaplan_meier(times: Floats, events: Floats) -> tuple[Floats, Floats]:
    """The distinct times, and the estimated share without an event just after each."""
    distinct, place, counts = np.unique(times, return_inverse=True, return_counts=True)
    return distinct, np.cumprod(1 - np.bincount(place, events) / np.cumsum(counts[::-1])[::-1], dtype=float)
