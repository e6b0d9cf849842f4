"""Sure changes against large ones (Fig. 7 of Ting et al. 2009), and what moderation does to the t statistics."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pepweave.assessment.summary.hits import unit
from pepweave.output.figures.canvas import Plot, frame, key
from pepweave.output.figures.colours import DOWN, FAINT, INK, MUTED, UP
from pepweave.output.figures.contrasts import SECTION, change_axis, name_hits
from pepweave.output.figures.labels import label
from pepweave.typedefs import Settings

_COLOURS = {"neither": FAINT, "sure and large": UP, "large only": INK, "sure only": DOWN}


def size_cut(settings: Settings) -> float:
    """The analysis's own cut-off, or else the paper's 1.5-fold."""
    return float(settings["min_log2_fc"] or np.log2(1.5))


def with_kinds(rows: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    rows = rows.dropna(subset=["log2_fc", "q_value"])
    sure, large = rows["q_value"] <= settings["alpha"], rows["log2_fc"].abs() >= size_cut(settings)
    return rows.assign(kind=np.select([sure & large, large, sure], list(_COLOURS)[1:], "neither"))


def examples(kinds: pd.DataFrame) -> pd.DataFrame:
    """Of each of the three kinds, the row with the middle q-value, among those that have ratios."""
    measured = kinds[~kinds["is_bound"]].sort_values("q_value", kind="stable")
    each = (measured[measured["kind"] == kind] for kind in list(_COLOURS)[1:])
    return pd.concat([own.iloc[len(own) // 2 :].head(1) for own in each])


def q_volcano_plot(kinds: pd.DataFrame, contrast: str, settings: Settings) -> Plot:
    keys = [key(f"{(kinds['kind'] == kind).sum():,} {kind}", colour) for kind, colour in _COLOURS.items()]
    figure, (axes,) = frame(
        keys=keys + [key("seen in one condition only", MUTED, marker="^")] * int(kinds["is_bound"].any())
    )
    height = -np.log10(kinds["q_value"].clip(lower=1e-300))
    for kind, colour in _COLOURS.items():
        for bound, marker in ((False, "o"), (True, "^")):
            own = (kinds["kind"] == kind) & (kinds["is_bound"] == bound)
            axes.plot(kinds["log2_fc"][own], height[own], marker, color=colour, ms=3.5, mew=0, rasterized=True)
    cut = size_cut(settings)
    for draw, at in ((axes.axvline, -cut), (axes.axvline, cut), (axes.axhline, -np.log10(settings["alpha"]))):
        draw(at, color=MUTED, linewidth=0.7, linestyle="--")
    reach = 1.08 * max(kinds["log2_fc"].abs().max(), cut)
    axes.set(
        title=label(contrast, most=44),
        xlabel=change_axis(contrast, settings),
        ylabel="-log10 q-value (higher is surer)",
        xlim=(-reach, reach),
    )
    axes.set_ylim(bottom=0)
    name_hits(axes, kinds, kinds["log2_fc"], height, settings, most=0)
    caption = (
        f"A sure change has a q-value at or below {settings['alpha']:g}, and a large one is at least {2**cut:.3g}-fold."
    )
    return Plot(figure, f"q_volcano_{contrast}", SECTION, "Sure changes and large ones", caption, contrast)


def moderation_plots(table: pd.DataFrame, contrast: str, settings: Settings) -> Iterator[Plot]:
    rows = table[table["contrast"] == contrast]
    if rows.empty:
        return
    plain, moderated = (rows[f"q_{test}"] <= settings["alpha"] for test in ("unmoderated", "moderated"))
    kinds = {
        "significant by neither": (FAINT, ~plain & ~moderated),
        "by both": (MUTED, plain & moderated),
        "moderated only": (UP, moderated & ~plain),
        "unmoderated only": (DOWN, plain & ~moderated),
    }
    figure, (axes,) = frame(keys=[key(f"{own.sum():,} {text}", colour) for text, (colour, own) in kinds.items()])
    reach = 1.05 * rows["t_moderated"].abs().max()
    across = rows["t_unmoderated"].clip(-2 * reach, 2 * reach)
    for colour, own in kinds.values():
        axes.plot(across[own], rows["t_moderated"][own], "o", color=colour, ms=3, mew=0, rasterized=True)
    axes.plot([-reach, reach], [-reach, reach], color=INK, linewidth=0.7, linestyle="--")
    axes.set(
        title=label(contrast, most=44),
        xlabel="t, from its own scatter alone",
        ylabel="t, with scatter borrowed (moderated)",
    )
    caption = f"t is a change over its uncertainty. Borrowing from other {unit(settings)}s tames a t of few values."
    if (across != rows["t_unmoderated"]).any():
        caption += f" An unmoderated t beyond {2 * reach:.3g} is drawn there."
    yield Plot(figure, f"moderation_{contrast}", SECTION, "Moderated against unmoderated t", caption, contrast)
