"""The figures of sites that were adjusted for their proteins."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pepweave.assessment.summary.hits import slope_label
from pepweave.assessment.summary.labelled import Labelled
from pepweave.output.figures.canvas import Plot, frame, key
from pepweave.output.figures.choice import labelled_in
from pepweave.output.figures.colours import DOWN, FAINT, INK, MUTED, UP
from pepweave.output.figures.contrasts import GUIDE, SECTION, p_heights
from pepweave.output.figures.labels import asked_names, gene_or, label, name_points
from pepweave.sites import site_places
from pepweave.typedefs import Settings, Tables

_NAMED_HITS = 8
_PROTEINS_SHOWN = 4
_EXPLAINED = "#D99A00"


def site_plots(
    tables: Tables, settings: Settings, *, table: str = "differential", by: str = "contrast"
) -> Iterator[Plot]:
    """`table` holds the results, and its column `by` names their tests."""
    if not settings.get("adjust_for"):
        return
    labelled = labelled_in(settings)
    for name, rows in tables[table].groupby(by, sort=False):
        signed = "log2_fc" in rows and bool(rows["log2_fc"].notna().any())
        results = rows[rows["adjusted"].eq(True) & rows["log2_fc" if signed else "p_value"].notna()]
        results = results.assign(significant=results["significant"].eq(True))
        if len(results):
            yield site_against_protein(
                results,
                str(name),
                settings["alpha"],
                signed=signed,
                slope=slope_label(settings, str(name)),
                labelled=labelled,
            )
        if len(placed := _strongest_proteins(results, labelled.among(results))):
            yield along_the_sequence(placed, str(name), signed=signed)


def site_against_protein(
    rows: pd.DataFrame, contrast: str, alpha: float, *, signed: bool, slope: str = "", labelled: Labelled | None = None
) -> Plot:
    x, y = (rows[f"{each}_log2_fc"] if signed else p_heights(rows[f"{each}_p_value"]) for each in ("protein", "site"))
    explained = ~rows["significant"] & (rows["site_q_value"] <= alpha)
    kinds = [
        ("not significant", FAINT, ~rows["significant"] & ~explained),
        ("significant only before adjustment", _EXPLAINED, explained),
        *_calls(rows, signed=signed),
    ]
    figure, (axes,) = frame(keys=[key(f"{chosen.sum():,} {words}", colour) for words, colour, chosen in kinds])
    for _, colour, chosen in kinds:
        axes.plot(x[chosen], y[chosen], "o", markersize=3, color=colour, mew=0, alpha=0.75, rasterized=True)
    what = (label(slope, most=50) or "log2 fold change") if signed else "-log10 p-value"
    axes.set(title=label(contrast, most=44), xlabel=f"Protein's {what}", ylabel=f"Site's {what}")
    if signed:
        axes.axline((0, 0), slope=1, **GUIDE)
    asked = asked_names(rows, labelled.among(rows)) if labelled else None
    name_points(axes, x, y, gene_or(rows[rows["significant"]].head(_NAMED_HITS), "id"), asked=asked)
    caption = (
        "A site on the line only follows its protein; its height above or below the line is its own change."
        if signed
        else "A site at the top left changes while its protein does not; one at the top right may only follow it."
    )
    return Plot(figure, f"site_vs_protein_{contrast}", SECTION, "Site against protein", caption, contrast)


def along_the_sequence(placed: pd.DataFrame, contrast: str, *, signed: bool) -> Plot:
    proteins = placed.groupby("matched_protein", sort=False)
    keys = [key("not significant", MUTED), *(key(words, colour) for words, colour, _ in _calls(placed, signed=signed))]
    figure, panels = frame(rows=len(proteins), height=1.05, top=0.55, keys=keys)
    for axes, (_, sites) in zip(panels, proteins, strict=True):
        _draw_protein(axes, sites, signed=signed)
    panels[-1].set_xlabel("Position in the sequence (residue)")
    caption = "All adjusted sites of the labelled or strongest proteins; neighbours often share a kinase or a peptide."
    return Plot(figure, f"sequence_{contrast}", SECTION, "Sites along their protein", caption, contrast)


def _draw_protein(axes: Axes, sites: pd.DataFrame, *, signed: bool) -> None:
    x, y = sites["position"], sites["log2_fc"] if signed else p_heights(sites["p_value"])
    axes.axhline(0, color=MUTED, linewidth=1.5)
    for _, colour, chosen in [("", MUTED, ~sites["significant"]), *_calls(sites, signed=signed)]:
        axes.vlines(x[chosen], 0, y[chosen], color=colour, linewidth=0.8)
        axes.plot(x[chosen], y[chosen], "o", markersize=4, color=colour, mew=0)
    title = label(gene_or(sites, "matched_protein").iloc[0], most=24)
    if signed:
        title += f" (its own log2 fold change: {sites['protein_log2_fc'].iloc[0]:+.2f})"
    axes.set(title=title, ylabel="Adjusted log2\nfold change" if signed else "-log10 p-value", xlim=(0, 1.1 * x.max()))
    axes.margins(y=0.2)
    axes.locator_params(axis="y", nbins=3)
    name_points(axes, x, y, (sites["residue"] + x.astype("str"))[sites["significant"]].head(_NAMED_HITS))


def _calls(rows: pd.DataFrame, *, signed: bool) -> list[tuple[str, str, pd.Series]]:
    called = rows["significant"]
    if not signed:
        return [("significant", INK, called)]
    return [("down", DOWN, called & (rows["log2_fc"] < 0)), ("up", UP, called & (rows["log2_fc"] > 0))]


def _strongest_proteins(ranked: pd.DataFrame, asked: pd.Series) -> pd.DataFrame:
    """A row for each modified residue of the proteins `asked` for, then of the best hits with several sites."""
    hits = pd.concat([ranked[asked], ranked[ranked["significant"]]])["matched_protein"].drop_duplicates()
    if hits.empty:
        return ranked.iloc[:0]
    places = site_places(ranked[["id", "protein", "gene"]].rename(columns={"id": "feature"}))
    places = places[places["protein"] == places.groupby("row")["protein"].transform("first")]  # one member's numbers
    placed = ranked.iloc[places["row"]].assign(**{name: places[name].to_numpy() for name in ("residue", "position")})
    sizes = hits.map(placed.groupby("matched_protein")["id"].nunique()).dropna()
    later = (sizes < 2) & ~asked[sizes.index]
    most = np.clip(asked[sizes.index].sum(), _PROTEINS_SHOWN, 3 * _PROTEINS_SHOWN)
    chosen = pd.Index(hits[sizes.index].iloc[np.argsort(later.to_numpy(), kind="stable")[:most]])
    placed = placed.assign(order=chosen.get_indexer(placed["matched_protein"]))
    return placed[placed["order"] >= 0].sort_values("order", kind="stable").reset_index(drop=True)
