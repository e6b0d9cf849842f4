"""The figures of the checks that a config can ask for: assays (Figs. 2 and 8 of the paper), and relabelling."""

from collections.abc import Iterator

import pandas as pd

from pepweave.analyses.metaprotein import FATES, METHOD_NAMES
from pepweave.analyses.metaprotein.figures.maps import outcome_keys, sample_colours
from pepweave.output.figures.canvas import Plot, frame
from pepweave.output.figures.colours import DOWN, NEUTRAL
from pepweave.output.figures.labels import label, longest
from pepweave.typedefs import Settings, Tables


def verification_plots(tables: Tables, settings: Settings) -> Iterator[Plot]:
    points = tables["assay_values"].merge(tables["assay_agreement"].dropna(subset="correlation"))
    for number, (_, assayed) in enumerate(points.groupby(["assay", "name"], sort=False), 1):
        yield assay_plot(assayed, tables["samples"], number)
    if len(tables["relabelling"]):
        yield relabelling_plot(tables["relabelling"])


def assay_plot(points: pd.DataFrame, samples: pd.DataFrame, number: int) -> Plot:
    assay, name = points["assay"].iloc[0], points["name"].iloc[0]
    methods, colours = points.groupby("method", sort=False), sample_colours(samples)
    figure, panels = frame(rows=len(methods), height=1.3, top=0.3, keys=outcome_keys(samples))
    for axes, (method, rows) in zip(panels, methods, strict=True):
        estimates = rows["log2_estimate"] - rows["log2_estimate"].mean()
        axes.scatter(rows["log2_assay"], estimates, c=colours[rows["sample"]].tolist(), s=12, linewidths=0)
        title = f"{METHOD_NAMES[str(method)]}: r = {rows['correlation'].iloc[0]:.2f} in {len(rows):,} samples"
        axes.set(title=title, ylabel="log2, centred")
        axes.locator_params(axis="y", nbins=4)
        if axes is not panels[-1]:
            axes.sharex(panels[-1])
        axes.tick_params(labelbottom=axes is panels[-1])
    panels[-1].set_xlabel(f"{label(assay, most=40)}, log2")
    caption = "A point is a sample. Only the metaprotein has the batch structure taken out."
    return Plot(figure, f"assay_{number}", "assays", f"{name} against {assay}", caption)


def relabelling_plot(relabelling: pd.DataFrame) -> Plot:
    counts, names = relabelling["fate"].value_counts().reindex(list(FATES), fill_value=0), list(FATES.values())
    figure, (axes,) = frame(height=1.4, top=0.15, left=0.25 + longest(names))
    bars = axes.barh(names, 100 * counts / counts.sum(), color=[DOWN, *[NEUTRAL] * 3])
    axes.bar_label(bars, [f"n = {count:,}" for count in counts], padding=3)
    axes.set(xlabel="Changed labels, %", xlim=(0, 125), xticks=range(0, 101, 25), ylim=(3.6, -0.6))
    caption = "Where peptides went after they were given another protein's label; the more return, the better."
    return Plot(figure, "relabelling", "relabelling", "Wrong identifications, put in on purpose", caption)
