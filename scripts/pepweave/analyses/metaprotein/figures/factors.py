"""The figures of a fitted factor model: scores, dense factors, convergence and the comparison with roll-ups."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.figures.maps import heat_maps, names_of, outcome_keys, sample_colours
from pepweave.output.figures.canvas import Plot, frame, key, line_key
from pepweave.output.figures.choice import labelled_in
from pepweave.output.figures.colours import DOWN, FAINT, INK, NEUTRAL, UP
from pepweave.output.figures.labels import label, labels, longest, name_points, stress
from pepweave.typedefs import Settings, Tables

_MOST_METAPROTEINS, _MOST_DENSE = 10, 6
_ROLLUPS = {"sum": ("sum", DOWN), "top3": ("top 3", UP)}


def metaprotein_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    metaproteins, samples, rollups = tables["metaproteins"], tables["samples"], tables["rollups"]
    yield convergence_plot(metaproteins)
    if len(tables["dense"]):
        yield dense_plot(tables["dense"], samples)
    scores = tables["scores"].loc[lambda table: table["dataset"] == settings["dataset"]]
    asked = labelled_in(settings).among(metaproteins)
    is_shown = (np.arange(len(asked)) < _MOST_METAPROTEINS) | (asked & (asked.cumsum() <= 2 * _MOST_METAPROTEINS))
    yield scores_plot(scores, metaproteins[is_shown], samples, asked=asked[is_shown].tolist())
    yield from heat_maps(tables["example_features"], metaproteins, samples)
    if rollups["sum_correlation"].notna().any():
        yield agreement_plot(rollups)
    if len(tested := rollups.dropna(subset=["metaprotein_p_value", "sum_p_value", "top3_p_value"])):
        yield evidence_plot(tested)


def convergence_plot(metaproteins: pd.DataFrame) -> Plot:
    from pepweave.analyses.metaprotein.diagnostics import FEWEST_EFFECTIVE, HIGHEST_R_HAT

    figure, (axes,) = frame(top=0.15, keys=[key("converged", NEUTRAL), key("not converged", UP)])
    colours = np.where(metaproteins["converged"], NEUTRAL, UP).tolist()
    axes.scatter(metaproteins["effective_draws"], metaproteins["r_hat"], c=colours, s=14, linewidths=0)
    axes.axhline(HIGHEST_R_HAT, color=FAINT, linestyle="--", zorder=0)
    axes.axvline(FEWEST_EFFECTIVE, color=FAINT, linestyle="--", zorder=0)
    axes.set(xlabel="Effective number of draws", ylabel="Disagreement of the chains (R-hat)", xlim=(0, None))
    worst = metaproteins[~metaproteins["converged"]].nlargest(5, "r_hat")
    name_points(axes, metaproteins["effective_draws"], metaproteins["r_hat"], names_of(worst))
    caption = "A point is a metaprotein; at the lower right, its chains agree and have drawn its scores often enough."
    return Plot(figure, "convergence", "qc", "Convergence of the sampler", caption)


def dense_plot(dense: pd.DataFrame, samples: pd.DataFrame) -> Plot:
    """Plot the dense factors. Unknown ones come last in the table, and say more than those that the user gave."""
    names, colours = dense["factor"].unique()[-_MOST_DENSE:], sample_colours(samples)
    figure, panels = frame(rows=len(names), height=max(0.9, 2.4 / len(names)), top=0.3, keys=outcome_keys(samples))
    for axes, name in zip(panels, names, strict=True):
        rows = dense[dense["factor"] == name]
        places = np.arange(1, len(rows) + 1)
        axes.vlines(places, rows["low"], rows["high"], color=FAINT, linewidth=0.8)
        axes.scatter(places, rows["score"], c=colours[rows["sample"]].tolist(), s=10, linewidths=0, zorder=3)
        axes.set(title=label(name, most=40), ylabel="Score")
        axes.locator_params(axis="y", nbins=3)
        axes.tick_params(labelbottom=axes is panels[-1])
    panels[-1].set_xlabel("Sample, in the order of the sheet")
    caption = "Steps and drifts are batch structure; a factor that parts the outcomes takes that from the metaproteins."
    return Plot(figure, "dense_factors", "qc", "Dense factors", caption)


def scores_plot(scores: pd.DataFrame, top: pd.DataFrame, samples: pd.DataFrame, *, asked: Sequence[bool] = ()) -> Plot:
    names, colours = labels(names_of(top)), sample_colours(samples)
    lanes = samples.set_index("sample")["condition_number"].rank(method="dense") - 1
    width = 0.7 / (lanes.max() + 1)
    jitter = np.random.default_rng(0).uniform(-0.3, 0.3, len(lanes))
    offsets = (lanes - lanes.max() / 2 + jitter) * width
    figure, (axes,) = frame(
        height=0.4 + 0.34 * len(top), top=0.15, left=0.25 + longest(names, size=9.5), keys=outcome_keys(samples)
    )
    for place, name in enumerate(top["metaprotein"]):
        score = scores[scores["metaprotein"] == name].set_index("sample")["score"]
        axes.scatter(score, place + offsets[score.index], c=colours[score.index].tolist(), s=6, linewidths=0)
        medians, centres = score.groupby(lanes).median(), offsets.groupby(lanes).mean()
        axes.plot(medians, place + centres[medians.index], "|", color=INK, markersize=9, markeredgewidth=1.3)
    axes.set_yticks(range(len(top)), names)
    stress(axes.get_yticklabels()[: len(asked)], asked)
    axes.set(xlabel="Score, in standard deviations", ylim=(len(top) - 0.5, -0.5))
    which = "those most associated with the outcome" if top["p_value"].notna().any() else "the largest"
    caption = f"A point is a sample and a stroke a median; these metaproteins are {which}"
    caption += ", and in bold those under `labels`." if any(asked) else "."
    return Plot(figure, "scores", "metaproteins", "Scores of the first metaproteins", caption)


def agreement_plot(rollups: pd.DataFrame) -> Plot:
    keys = [line_key(name, colour) for name, colour in _ROLLUPS.values()]
    figure, (axes,) = frame(top=0.15, keys=keys)
    lowest = min(0, rollups[[f"{method}_correlation" for method in _ROLLUPS]].min().min())
    for method, (_, colour) in _ROLLUPS.items():
        axes.stairs(*np.histogram(rollups[f"{method}_correlation"].dropna(), 25, (lowest, 1 + 1e-9)), color=colour)
    axes.set(xlabel="Correlation with the dominant metaprotein", ylabel="Number of proteins")
    axes.locator_params(axis="y", integer=True)
    caption = "A roll-up departs from the metaprotein where it takes in discordant peptides or batch structure."
    return Plot(figure, "rollup_agreement", "rollups", "Agreement with roll-ups", caption)


def evidence_plot(rollups: pd.DataFrame) -> Plot:
    figure, (axes,) = frame(top=0.15, keys=[key(*each) for each in _ROLLUPS.values()])
    logs = -np.log10(rollups.filter(like="_p_value").clip(lower=1e-300))
    for method, (_, colour) in _ROLLUPS.items():
        axes.scatter(logs[f"{method}_p_value"], logs["metaprotein_p_value"], c=colour, s=12, linewidths=0, alpha=0.7)
    axes.plot(*[[0, logs.max().max()]] * 2, color=FAINT, linewidth=0.8, zorder=0)
    axes.set(
        xlabel="\N{MINUS SIGN}log10 p-value of the roll-up", ylabel="\N{MINUS SIGN}log10 p-value of the metaprotein"
    )
    caption = "Above the diagonal, a protein's dominant metaprotein follows the outcome more clearly than its roll-up."
    return Plot(figure, "rollup_evidence", "rollups", "Association with the outcome", caption)
