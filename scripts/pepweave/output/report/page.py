"""`report.html`: one page that needs no other file, put together from finished tables and figures."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from pepweave.analyses import analysis_type
from pepweave.assessment.summary.nouns import feature_noun
from pepweave.io.sheets.roles import STUDY
from pepweave.io.storage.results import read_table, read_tables
from pepweave.messages import FIGURE_MESSAGES, MESSAGE_TABLES
from pepweave.output.report.comparison import comparison_results
from pepweave.output.report.enrichment import enrichment_results
from pepweave.output.report.explorer.payload import AnalysisEntry, payload
from pepweave.output.report.explorer.scripts import page_scripts
from pepweave.output.report.html import data_uri, render
from pepweave.output.report.kinases import kinase_results

if TYPE_CHECKING:
    from pepweave.output.figures.folder import FigureEntry

_COMMON_TABLES = (
    *("samples", "pca", "warnings", "filtered", "messages"),
    *("injections", "pca_pools", "kinases", "kinase_messages", "batch_messages"),
    *("means", "heatmap", "comparison", "enrichment", "collections"),
)


def report_page(
    analyses: Sequence[AnalysisEntry], *, samples: Mapping[str, Mapping[str, str]], version: str, folder: Path
) -> str:
    """The page, to be kept in `folder`. `samples` gives each data set's sample pages, as paths from that folder."""
    views = [_analysis(entry, f"a{number}", folder, 1 / len(analyses)) for number, entry in enumerate(analyses, 1)]
    return render("report.html", analyses=views, sample_pages=samples, version=version, scripts=page_scripts())


def _analysis(entry: AnalysisEntry, anchor: str, folder: Path, share: float) -> dict[str, Any]:
    traits = analysis_type(entry["type"])
    kind = traits.report.load()
    tables = read_tables({name: path for name, path in entry["tables"].items() if name in _COMMON_TABLES + kind.tables})
    of_figures = map(read_table, Path(entry["figures"]).glob(FIGURE_MESSAGES))
    messages = pd.concat([*(tables[name] for name in MESSAGE_TABLES if name in tables), *of_figures]).drop_duplicates()
    samples, runs = tables["samples"], tables.get("injections", pd.DataFrame()).to_dict("records")
    conditions = samples.groupby(["condition_number", "condition"]).size().reset_index(name="samples")
    files = [Path(os.path.relpath(path, folder)) for path in entry["tables"].values()]
    return {
        "name": entry["name"],
        "dataset": entry["dataset"],
        "settings": entry["settings"],
        "methods": entry["methods"],
        "title": traits.title,
        "noun": feature_noun(tables),
        "matrix": kind.matrix,
        "of_ratios": traits.of_ratios,
        "anchor": anchor,
        "template": kind.template,
        "warnings": [*tables["warnings"]["text"], *messages.loc[messages["level"] == "warning", "text"]],
        "notes": messages.loc[messages["level"] != "warning", "text"].tolist(),
        "samples": samples.to_dict("records"),
        "controls": [row for row in runs if row["role"] != STUDY],
        "conditions": conditions.to_dict("records"),
        "filtered": tables["filtered"].to_dict("records"),
        "figures": _figures(Path(entry["figures"]), folder),
        "files": files + [path.with_suffix(".h5ad") for path in files if path.name == "abundances.tsv"],
        "payload": payload(entry, tables, share=share),
        "results": kind.results(tables, entry["settings"]),
        "collections": tables["collections"].fillna("").to_dict("records") if "collections" in tables else [],
        "enrichment": enrichment_results(tables["enrichment"]) if "enrichment" in tables else None,
        "kinases": kinase_results(tables) if "kinases" in tables else None,
        "comparison": comparison_results(tables["comparison"]) if "comparison" in tables else None,
    }


def _figures(source: Path, folder: Path) -> list[dict[str, Any]]:
    linked = Path(os.path.relpath(source, folder))
    index: list[FigureEntry] = json.loads((source / "index.json").read_text(encoding="utf-8"))
    return [
        {
            **entry,
            "image": data_uri((source / entry["file"]).read_bytes(), "image/svg+xml"),
            "file": linked / entry["file"],
            "png": linked / entry["png"],
        }
        for entry in index
    ]


def report_file(*, methods: str, analyses: Sequence[AnalysisEntry], results: str, **page: Any) -> dict[str, str]:
    """The step that writes `report.html`. `methods` is the JSON of the methods text's parts."""
    described = json.loads(methods)["analyses"]
    entries: list[AnalysisEntry] = [{**entry, "methods": described[entry["name"]]} for entry in analyses]
    return {"page": report_page(entries, folder=Path(results), **page)}
