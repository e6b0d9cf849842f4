"""The figures of a predictor: Figs. 4 to 6 of Lucas et al. 2012."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.figures.outcomes import observed_plot, survival_plot
from pepweave.output.figures.canvas import Plot, frame, key, line_key
from pepweave.output.figures.colours import DOWN, FAINT, INK, NEUTRAL, outcome_colours
from pepweave.output.figures.labels import gene_or, labels, longest
from pepweave.typedefs import Settings, Tables

SECTION = "predictor"
_MOST_PROTEINS = 15


def prediction_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    numbers = tables["samples"].groupby("condition")["condition_number"].first()
    for number, dataset in enumerate(tables["predictions"]["dataset"].unique(), 1):
        predictions, roc, performance = (
            tables[name][tables[name]["dataset"] == dataset] for name in ("predictions", "roc", "performance")
        )
        trained = dataset == settings["dataset"] and not settings.get("model")
        if len(roc):
            yield roc_plot(roc, performance, number, trained=trained)
        if predictions["probability"].notna().any():
            yield probabilities_plot(predictions, numbers, number, trained=trained)
        elif len(performance):
            plot = survival_plot if "risk_group" in predictions else observed_plot
            known = predictions.dropna(subset="observed")
            yield plot(known, performance.iloc[0], settings.get("outcome") or {}, number, trained=trained)
    if "start" in (assay := tables.get("assay_peptides", pd.DataFrame())) and assay["start"].notna().any():
        yield places_plot(assay.dropna(subset="start"))


def roc_plot(roc: pd.DataFrame, performance: pd.DataFrame, number: int, *, trained: bool) -> Plot:
    areas, colours = performance.set_index("curve")["auc"], {"observed": DOWN, "permuted": NEUTRAL}
    keys = [line_key(f"{name}, AUC {area:.3f}", colours[str(name)]) for name, area in areas.items()]
    figure, (axes,) = frame(height=3.2, top=0.15, left=1.05, right=0.75, keys=keys)
    axes.plot([0, 1], [0, 1], color=FAINT, linewidth=0.8, linestyle="--")
    for name in areas.index[::-1]:
        rows, colour = roc[roc["curve"] == name], colours[name]
        axes.fill_between(rows["false_positive_rate"], rows["low"], rows["high"], color=colour, alpha=0.2, linewidth=0)
        axes.plot(rows["false_positive_rate"], rows["true_positive_rate"], color=colour, linewidth=1.5)
    axes.set(xlabel="False positive rate", ylabel="True positive rate", xlim=(-0.02, 1.02), ylim=(-0.02, 1.02))
    caption = "The band holds 95% of the posterior draws" + ", and the grey one 95% of the permuted outcomes" * (
        "permuted" in areas
    )
    title = "Cross-validated ROC curve" if trained else "ROC curve in a new cohort"
    return Plot(figure, f"roc_{number}", SECTION, title, f"{caption}.", roc["dataset"].iloc[0])


def probabilities_plot(predictions: pd.DataFrame, numbers: pd.Series, number: int, *, trained: bool) -> Plot:
    """Plot the predicted probabilities. `numbers` keeps the colours that the outcomes have in the other figures."""
    rows = predictions.sort_values(["outcome", "probability"], kind="stable")
    colours = outcome_colours(rows["outcome"], numbers.to_dict())
    keys = [key(level or "unknown", colour) for level, colour in colours.items()]
    figure, (axes,) = frame(height=3.2, top=0.15, keys=keys)
    places = np.arange(len(rows))
    axes.axhline(0.5, color=FAINT, linewidth=0.8, linestyle="--")
    axes.vlines(places, rows["probability_low"], rows["probability_high"], color=FAINT, linewidth=0.8)
    axes.scatter(places, rows["probability"], c=rows["outcome"].map(colours).tolist(), s=14, linewidths=0, zorder=3)
    axes.set(xlabel="Samples, by outcome and probability", xticks=[], ylim=(-0.03, 1.03))
    axes.set_ylabel("Probability of the positive class")
    caption = "A point is a sample, and its bar holds 95% of the posterior draws."
    title = "Cross-validated probabilities" if trained else "Probabilities in a new cohort"
    return Plot(figure, f"probabilities_{number}", SECTION, title, caption, rows["dataset"].iloc[0])


def places_plot(assay: pd.DataFrame) -> Plot:
    proteins = assay.drop_duplicates("accession").head(_MOST_PROTEINS)
    names = labels(gene_or(proteins, "accession"))
    places = pd.Series(np.arange(len(proteins)), proteins["accession"])
    rows = assay[assay["accession"].isin(places.index)].iloc[::-1]
    height = max(1.3, 0.24 * len(proteins))
    figure, (axes,) = frame(height=height, top=0.15, left=0.25 + longest(names), right=0.95)
    axes.hlines(places, 1, proteins["protein_length"], color=INK, linewidth=0.7, zorder=0)
    marks = axes.hlines(places[rows["accession"]], rows["start"] - 0.5, rows["end"] + 0.5, linewidth=8)
    marks.set(array=rows["usage"].to_numpy(), cmap="cividis_r", clim=(0, 1))
    figure.colorbar(marks, cax=axes.inset_axes((1.03, 0.5 - 0.6 / height, 0.03, 1.2 / height)), label="Usage")
    axes.set_yticks(places, names)
    axes.set(xlabel="Residue", xlim=(0, None), ylim=(len(proteins) - 0.4, -0.6))
    caption = "A line is a protein and a block one of its peptides, darker the more the predictor uses it."
    return Plot(figure, "peptide_places", "assay", "Places of the most used peptides", caption)
