"""The heat maps of Figs. 1 and 3 of Lucas et al. 2012."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import to_rgba_array

from pepweave.output.figures.canvas import Key, Plot, condition_keys, frame
from pepweave.output.figures.colours import FAINT, UP, condition_colour
from pepweave.output.figures.labels import gene_or, label, longest, name_rows

_LIMIT = 2.5
_CAPTIONS = {
    "protein": "Its peptides by falling intensity, each beside its metaprotein, in red if it leaves the protein",
    "metaprotein": "Its members by falling intensity, each beside the protein that it was identified as",
}


def names_of(metaproteins: pd.DataFrame) -> pd.Series:
    """Label the metaproteins. The gene is used only where one is mostly the protein that it is named after."""
    own = (metaproteins["main_protein"] == metaproteins["metaprotein"]) & (metaproteins["gene"] != "")
    return metaproteins["gene"].where(
        own & ~metaproteins["gene"].where(own).duplicated(keep=False), metaproteins["metaprotein"]
    )


def sample_colours(samples: pd.DataFrame) -> pd.Series:
    return samples.set_index("sample")["condition_number"].map(condition_colour)


def outcome_keys(samples: pd.DataFrame) -> list[Key]:
    keys = condition_keys(samples.replace({"condition": {"": "unknown"}}), marker="o")
    return keys if len(keys) > 1 else []


def heat_maps(examples: pd.DataFrame, metaproteins: pd.DataFrame, samples: pd.DataFrame) -> Iterator[Plot]:
    names = names_of(metaproteins).set_axis(metaproteins["metaprotein"])
    for number, (_, cells) in enumerate(examples.groupby(["kind", "name"], sort=False), 1):
        yield heat_map(cells, names, samples, number)


def heat_map(cells: pd.DataFrame, names: pd.Series, samples: pd.DataFrame, number: int) -> Plot:
    rows, columns = cells.drop_duplicates("feature"), cells["sample"].unique()
    kind, name = rows["kind"].iloc[0], rows["name"].iloc[0]
    proteins = gene_or(rows, "protein").replace("", "unidentified")
    beside = rows["metaprotein"].map(names).fillna(rows["metaprotein"]) if kind == "protein" else proteins
    labels, keys = [label(text or "none", most=14) for text in beside], outcome_keys(samples)
    height = max(1.2, 0.115 * len(rows))
    figure, (axes,) = frame(
        height=height, top=0.25, bottom=0.35, left=0.2 + longest(labels, size=7), right=0.8, keys=keys
    )
    plain: Any = {"aspect": "auto", "interpolation": "none"}
    values = cells["value"].to_numpy(float).reshape(len(rows), -1)
    image = axes.imshow(values, cmap=colormaps["RdBu_r"].with_extremes(bad=FAINT), vmin=-_LIMIT, vmax=_LIMIT, **plain)
    if keys:
        strip = axes.inset_axes((0, 1 + 0.03 / height, 1, 0.1 / height))
        strip.imshow(to_rgba_array(sample_colours(samples)[columns].tolist())[None], **plain)
        strip.set_axis_off()
    for text, follows in zip(name_rows(axes, labels, size=7, tick=0), rows["follows_protein"], strict=True):
        if kind == "protein" and not follows:
            text.set_color(UP)
    axes.set(xticks=[], xlabel=f"Samples, by {'outcome and ' * bool(keys)}score", frame_on=False)
    bar = axes.inset_axes((1.03, 0.5 - 0.55 / height, 0.03, 1.1 / height))
    figure.colorbar(image, cax=bar, ticks=[-2, 0, 2], label="SDs from mean")
    title = f"Protein {proteins.iloc[0]}" if kind == "protein" else f"Metaprotein {names[name]}"
    caption = f"{_CAPTIONS[kind]}; the dense factors are taken out, and a gap is grey."
    return Plot(figure, f"heat_map_{number}", "heat_maps", title, caption)
