"""A view is one table of results with its plots: a contrast, a test, a screen, or a part of a cohort's results."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from pepweave.figures.colours import outcome_colours
from pepweave.report.metaprotein import Q_LEVEL
from pepweave.summary.hits import by_contrast, sides, unit

Tables = Mapping[str, pd.DataFrame]
Settings = Mapping[str, Any]
_P_AXIS = "\N{MINUS SIGN}log10 p"


@dataclass(frozen=True)
class View:
    name: str
    unit: str  # what a row is
    rows: pd.DataFrame  # the strongest first, with `id` and `hit`
    columns: Sequence[str]  # of the table, after `id`
    more: Sequence[str] = ()  # shown only for the chosen row
    plots: Sequence[Mapping[str, Any]] = ()
    hit_label: str = "significant"
    direction: str = ""  # the column whose sign tells up from down
    evidence_key: str = "protein"  # the column that says whose features to draw
    references: Sequence[str] = ()  # proteins that are drawn beside every row
    outcomes: Sequence[tuple[str, str]] = ()  # with their colours, if the points take those and not the calls'
    variant: str = ""  # empty for the first


def _plot(title: str, x: tuple[str, str], y: tuple[str, str], caption: str) -> dict[str, Any]:
    axes = {"x": x[0], "x_label": x[1], "y": y[0], "y_label": y[1], "minus_log": y[1] == _P_AXIS}
    return {"title": title, "caption": f"{caption} Click a point for its details.", **axes}


def time_label(words: str, settings: Settings) -> str:
    return f"{words} ({settings['time_unit']})" if settings.get("time_unit") else words


def _names(settings: Settings) -> list[str]:
    return ["protein", "gene"] if unit(settings) == "feature" else ["gene"]


def differential_views(tables: Tables, settings: Settings) -> Iterator[View]:
    level = ("mean_log2", "Mean log2 abundance")
    for name, rows in by_contrast(tables["differential"].merge(tables["means"], how="left", on="id")):
        pair = sides(settings, name)
        change = ("log2_fc", "log2 fold change" + (f" ({pair[0]} / {pair[1]})" if pair else ""))
        plots = [
            _plot("Volcano plot", change, ("p_value", _P_AXIS), "The farther out, the larger; the higher, the surer."),
            _plot("MA plot", level, change, "The crowd should lie level around 0 at every abundance."),
        ]
        if rows["log2_fc"].isna().all():
            plots = [_plot("Evidence", level, ("p_value", _P_AXIS), "The higher, the surer.")]
        columns = [*_names(settings), "log2_fc", "p_value", "q_value", "n_features", "hit"]
        more = ["ci_low", "p_adjusted", "is_bound", "n_numerator", "n_denominator", "call_share"]
        more += ["evidence", "note"]
        yield View(
            name, unit(settings), rows.assign(hit=rows["significant"]), columns, more, plots, direction="log2_fc"
        )


def timecourse_views(tables: Tables, settings: Settings) -> Iterator[View]:
    shapes = tables["shapes"].sort_values("amplitude", key=abs).drop_duplicates(["id", "protein"], keep="last")
    described = shapes[["id", "protein", "group", "shape", "peak_time", "amplitude"]]
    table = tables["timecourse"].merge(described, how="left", on=["id", "protein"])
    evidence, peak = ("p_value", _P_AXIS), ("peak_time", time_label("Time of peak", settings))
    plots = [
        _plot("Evidence", ("mean_log2", "Mean log2 abundance"), evidence, "The higher, the surer."),
        _plot("Peaks", peak, ("amplitude", "log2 change at the peak"), "When and how far each hit departs most."),
    ]
    columns = [*_names(settings), "p_value", "q_value", "group", "shape", "peak_time", "amplitude", "hit"]
    for name, rows in table.merge(tables["means"], how="left", on="id").groupby("test", sort=False):
        more = ["statistic", "p_adjusted", "n_features", "n_observed", "note"]
        marked = rows.assign(hit=rows["significant"].eq(True))
        yield View(str(name), unit(settings), marked, columns, more, plots, direction="amplitude" * (name == "time"))


def similarity_views(tables: Tables, settings: Settings) -> Iterator[View]:
    rank = ("rank", "Rank")
    plots = [
        _plot("Distances", rank, ("distance", "Distance from the reference"), "The lower, the more alike."),
        _plot("Two rankings", rank, ("pcp_rank", "Rank by PCP"), "Both methods favour what is at the lower left."),
    ]
    columns = ["gene", "rank", "rank_low", "rank_high", "distance", "pcp_rank", "n_profiles", "hit"]
    more = ["shortlist_share", *["known"] * bool(settings.get("positives"))]
    for name, rows in tables["similarity"].groupby("reference", sort=False):
        references = rows.loc[rows["rank"] == 0, "protein"].head(5).tolist()
        marked = rows.assign(id=rows["protein"], hit=rows["shortlisted"])[rows["rank"] != 0]
        yield View(str(name), "protein", marked, columns, more, plots, "shortlisted", references=references)


def metaprotein_views(tables: Tables, settings: Settings) -> Iterator[View]:
    rows = tables["metaproteins"].rename(columns={"metaprotein": "id", "main_protein": "protein"})
    difference, evidence = ("difference", "Difference of the classes (SD)"), ("p_value", _P_AXIS)
    plots = [
        _plot("Volcano plot", difference, evidence, "The higher, the surer its link with the outcome."),
        _plot("Make-up", ("size", "Features"), ("main_share", "Share of its main protein"), "Low ones are mixtures."),
    ]
    columns = ["protein", "gene", "size", "difference", "q_value", "usage", "converged", "hit"]
    more = ["p_value", "main_share", "r_hat", "effective_draws"]
    marked = rows.assign(hit=rows["q_value"] <= Q_LEVEL)
    yield View("Metaproteins", "metaprotein", marked, columns, more, plots, "associated", "difference", "id")

    rows = tables["memberships"].sort_values("variance_explained", ascending=False, kind="stable")
    marked = rows.assign(id=rows["feature"], hit=rows["follows_protein"].eq(False))
    fit = ("loading", "Loading"), ("variance_explained", "Share of variance explained")
    plots = [_plot("Fit", *fit, "The higher, the better a feature follows its metaprotein.")]
    columns = ["protein", "gene", "metaprotein", "probability", "loading", "variance_explained", "hit"]
    more = ["loading_low", "other_metaproteins"]
    yield View("Features", "feature", marked, columns, more, plots, "leaving its protein", evidence_key="metaprotein")
    yield from prediction_views(tables, settings)


def prediction_views(tables: Tables, settings: Settings) -> Iterator[View]:
    numbers = tables["samples"].groupby("condition")["condition_number"].first().to_dict()
    for name, rows in tables["predictions"].groupby("dataset", sort=False):
        ordered = rows.sort_values("probability", ascending=False, kind="stable")
        marked = ordered.assign(id=ordered["sample"], hit=ordered["probability"] > 0.5, rank=range(1, len(rows) + 1))
        axes = ("rank", "Sample, by rank"), ("probability", "Predicted probability")
        plots = [
            _plot("Predictions", *axes, "A point is a sample, coloured by the true outcome, which its model never saw.")
        ]
        columns = ["outcome", "probability", "probability_low", "probability_high", "hit"]
        view = View(f"Predictions for {name}", "sample", marked, columns, ["fold"], plots, "above one half", "", "")
        yield replace(view, outcomes=list(outcome_colours(rows["outcome"], numbers).items()))


VIEWS: dict[str, tuple[str, Callable[[Tables, Settings], Iterator[View]]]] = {
    "differential": ("Contrast", differential_views),
    "ratio": ("Contrast", differential_views),
    "timecourse": ("Test", timecourse_views),
    "similarity": ("Reference", similarity_views),
    "metaprotein": ("Table", metaprotein_views),
    "saved_model": ("Table", prediction_views),
}
