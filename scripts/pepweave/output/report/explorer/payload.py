"""All that the page's script knows of one analysis, compressed."""

from __future__ import annotations

import base64
import gzip
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING, Any, NotRequired, TypedDict

import numpy as np
import pandas as pd

from pepweave.analyses import analysis_type
from pepweave.assessment.summary.hits import heatmap_words, unit
from pepweave.assessment.summary.labelled import Labelled, find_labelled
from pepweave.assessment.summary.nouns import feature_noun
from pepweave.io.storage.matrices import read_matrix
from pepweave.io.storage.results import read_abundances, read_sheet, read_tables
from pepweave.output.figures.colours import condition_colour
from pepweave.output.report.explorer.columns import UPPER_ENDS, cells, described
from pepweave.output.report.explorer.evidence import NO_EVIDENCE, Evidence, pack_evidence, view_evidence
from pepweave.output.report.explorer.samples import pca_data, sample_data
from pepweave.output.report.explorer.views import View
from pepweave.output.report.tested import has_values
from pepweave.protein_names import short_name
from pepweave.typedefs import SampleTimes, Settings, Tables

if TYPE_CHECKING:
    from pepweave.output.publishing.methods import Description

# For the whole page, which they keep under 40 MB. A cell takes about 2 bytes there, and a row about 30.
MOST_CELLS, MOST_ROWS, MOST_VIEWS = 8_000_000, 250_000, 200


class AnalysisEntry(TypedDict):
    """What the plan tells the report of an analysis."""

    name: str
    type: str  # the name of its record
    dataset: str
    settings: Settings
    figures: str  # the folder
    tables: dict[str, str]  # paths by name
    variants: dict[str, dict[str, str]]  # for each variant after the first, the paths of its listings
    features: str  # the stored matrix whose rows are drawn behind a result
    series: SampleTimes
    methods: NotRequired[Description]  # added by the report's job


def payload(entry: AnalysisEntry, tables: Tables, *, share: float) -> dict[str, Any]:
    """Pack one analysis's data for the page's script. `share` is the part of the page that it may take."""
    kind, settings = entry["type"], entry["settings"]
    part = analysis_type(kind).report.load()
    views, left_out = _limited(list(islice(_views(entry, tables), MOST_VIEWS + 1)), int(MOST_ROWS * share))
    if unit(settings) == "feature":  # each was tested alone, so its protein's others are no evidence for it
        views = [replace(view, evidence_key=view.evidence_key and "id") for view in views]
    samples = sample_data(tables["samples"], series=entry["series"])
    evidence = _evidence(entry, tables, views, samples["names"], int(MOST_CELLS * share))
    content = {
        "noun": feature_noun(tables),
        "labels": _labelled_ids(views, find_labelled(settings.get("labels") or (), tables, kind=kind)),
        "view_label": part.view_label,
        "views": [_view(view, feature_noun(tables)) | {"heatmap": _heatmap(view.name, tables, kind)} for view in views],
        "samples": samples,
        "pca": pca_data(*_with_pools(tables, entry["tables"])) | {"caption": analysis_type(kind).checks.pca_caption},
        "evidence": evidence.description,
        "patterns": part.curves(tables, views, settings) if part.curves else None,
        "left_out": left_out + evidence.left_out,
    }
    _add_sentences(content["views"], views, entry, samples)
    text = json.dumps(content, separators=(",", ":"), allow_nan=False)
    return {"data": _packed(text.encode()), "cells": _packed(evidence.cells), "left_out": content["left_out"]}


def _views(entry: AnalysisEntry, tables: Tables) -> Iterator[View]:
    make = analysis_type(entry["type"]).report.load().views
    yield from make(tables, entry["settings"])
    for variant, paths in entry["variants"].items():
        for view in make({**tables, **read_tables(paths)}, entry["settings"]):
            yield replace(view, name=f"{view.name}, variant {variant}", variant=variant)


def _labelled_ids(views: Sequence[View], labelled: Labelled) -> list[str]:
    return sorted({name for view in views for name in view.rows.loc[labelled.among(view.rows), "id"]})


def _limited(views: list[View], most: int) -> tuple[list[View], list[str]]:
    notes = [f"Only the first {MOST_VIEWS} tables of results are in this page."] * (len(views) > MOST_VIEWS)
    views = views[:MOST_VIEWS]
    if sum(len(view.rows) for view in views) > most:
        most //= len(views)
        notes.append(f"To keep this page small, it has only the strongest {most:,} rows of each table of results.")
    return [replace(view, rows=view.rows.head(most)) for view in views], notes


def _view(view: View, measured: str) -> dict[str, Any]:
    noun = measured if view.unit == "feature" else view.unit
    own = {"id": (noun.capitalize(), "text"), "hit": (view.hit_label.capitalize(), "flag")}
    labels = dict(view.labels)
    if view.sides:
        labels |= {
            "n_numerator": f"Samples seen in {view.sides[0]}",
            "n_denominator": f"Samples seen in {view.sides[1]}",
        }
    known = {key: {"key": key, "label": label, "format": form} for key, (label, form) in own.items()}
    for key in {*view.columns, *view.more, "description", view.direction} - {*own, ""}:
        known[key] = described(key, measured, labels.get(key))
    wanted = [*view.columns, "description"], view.more
    columns, more = ([key for key in keys if has_values(view.rows, key)] for keys in wanted)
    if "gene" in columns or view.unit == "feature":  # one name is enough before the numbers, where room is short
        columns.sort(key=lambda key: key in ("protein", "description"))
    plots = [plot for plot in view.plots if has_values(view.rows, plot["x"]) and has_values(view.rows, plot["y"])]
    keys = ["id", "hit", view.evidence_key, *columns, *more, *(key for plot in plots for key in (plot["x"], plot["y"]))]
    keys += [view.direction, *["only_side"] * ("only_in" in more)]
    keys += [UPPER_ENDS[key] for key in more if key in UPPER_ENDS]
    names = list(map(short_name, ids := view.rows["id"].tolist()))
    return {
        **{key: getattr(view, key) for key in ("name", "unit", "hit_label", "direction", "evidence_key")},
        **{key: getattr(view, key) for key in ("references", "outcomes", "variant", "sides")},
        "noun": noun,
        "change": _change(view, known[view.direction]) if has_values(view.rows, view.direction) else None,
        "shapes": view.shapes if "shape" in columns else [],
        "columns": [known[key] for key in ("id", *columns)],
        "more": [known[key] for key in more],
        "plots": plots,
        "data": {key: cells(view.rows[key]) for key in dict.fromkeys(keys) if key in view.rows},
        "names": names if names != ids else None,
    }


def _add_sentences(packed: Any, views: Sequence[View], entry: AnalysisEntry, samples: Mapping[str, Any]) -> None:
    sheet = read_sheet(entry["tables"]["sheet"]).set_index("sample").loc[samples["names"]].reset_index()
    sheet = sheet if "condition" in sheet else sheet.assign(condition=samples["conditions"])
    for own, view in zip(packed, views, strict=True):
        own |= view_evidence(view, entry["settings"], sheet, kind=entry["type"], packed=own["data"])


def _change(view: View, column: Mapping[str, Any]) -> dict[str, Any]:
    """The words and the unit of the change by which a view's rows can be filtered."""
    up, down = (f"higher in {side}" for side in view.sides) if view.sides else ("up", "down")
    is_fold, label = bool(column["as_fold"]), column["label"]
    unit = "SD" if label.endswith("(SD)") else label[0].lower() + label[1:]
    return {"up": up, "down": down, "label": label, "is_fold": is_fold, "unit": "fold" if is_fold else unit}


def _evidence(entry: AnalysisEntry, tables: Tables, views: Sequence[View], samples: list[str], most: int) -> Evidence:
    ranked = [
        view.rows[view.evidence_key].where(view.rows[view.evidence_key] != "", view.rows["id"]).reset_index(drop=True)
        for view in views
        if view.evidence_key
    ]
    if not ranked:
        return NO_EVIDENCE
    ranked += [pd.Series(view.references) for view in views if view.references]
    keys = pd.concat(ranked).sort_index(kind="stable").unique()
    by_feature = unit(entry["settings"]) == "feature"
    summaries = pd.DataFrame() if by_feature else read_abundances(entry["tables"]["abundances"])
    features = read_matrix(entry["features"])
    return pack_evidence(features, summaries, tables, kind=entry["type"], keys=keys, samples=samples, most_cells=most)


def _heatmap(view: str, tables: Tables, kind: str) -> dict[str, Any] | None:
    if "heatmap" not in tables or (own := tables["heatmap"][tables["heatmap"]["view"] == view]).empty:
        return None
    rows, samples = own.drop_duplicates("id"), tables["samples"].set_index("sample").loc[own["sample"].unique()]
    return {
        "ids": rows["id"].tolist(),
        "names": rows["name"].tolist(),
        "samples": samples.index.tolist(),
        "conditions": samples["condition"].tolist(),
        "colours": samples["condition_number"].map(condition_colour).tolist(),
        "values": np.reshape(np.array(cells(own["value"].round(2)), dtype=object), (len(rows), -1)).tolist(),
        "reach": max(own["value"].abs().quantile(0.98), 0.01),
        **heatmap_words(kind),
    }


def _packed(content: bytes) -> str:
    return base64.b64encode(gzip.compress(content, compresslevel=4, mtime=0)).decode()


def _with_pools(tables: Tables, paths: Mapping[str, str]) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The scores, the conditions and the sheet of the samples, each followed by those of any QC pools."""
    pca, samples, sheet = tables["pca"], tables["samples"], read_sheet(paths["sheet"])
    if not len(placed := tables.get("pca_pools", pca[:0])):
        return pca, samples, sheet
    described = tables["injections"], read_sheet(paths["sample_sheet"])
    runs, whole = (each[each["sample"].isin(placed["sample"])] for each in described)
    return pd.concat([pca, placed]), pd.concat([samples, runs]), pd.concat([sheet, whole[sheet.columns]])
