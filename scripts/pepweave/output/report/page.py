"""`report.html`: one page that needs no other file, put together from finished tables and figures."""

from __future__ import annotations

import datetime
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from pepweave.analyses import analysis_type
from pepweave.assessment.summary.nouns import feature_noun
from pepweave.io.sheets.roles import STUDY
from pepweave.io.storage.results import read_sheet, read_table, read_tables
from pepweave.messages import FIGURE_MESSAGES, MESSAGE_TABLES
from pepweave.output.report.checks import quality_checks
from pepweave.output.report.comparison import comparison_results
from pepweave.output.report.enrichment import enrichment_results
from pepweave.output.report.explorer.payload import AnalysisEntry, payload
from pepweave.output.report.explorer.scripts import page_scripts
from pepweave.output.report.html import data_uri, render
from pepweave.output.report.kinases import kinase_results

if TYPE_CHECKING:
    from pepweave.output.figures.folder import FigureEntry

_COMMON_TABLES = (
    *("samples", "pca", "warnings", "variance", "pools", "filtered", "messages"),
    *("injections", "pca_pools", "kinases", "kinase_messages", "batch_messages"),
    *("means", "heatmap", "comparison", "enrichment", "collections"),
)


def report_page(
    analyses: Sequence[AnalysisEntry],
    *,
    samples: Mapping[str, Mapping[str, str]],
    version: str,
    folder: Path,
    title: str | None = None,
    date: datetime.date | None = None,
    home: str = "results",
) -> str:
    """The page, to be kept in `folder`. `samples` gives each data set's sample pages, as paths from that folder.

    In a folder that is not named `home`, the page takes itself for a mailed copy.
    """
    views = [_analysis(entry, f"a{number}", folder, 1 / len(analyses)) for number, entry in enumerate(analyses, 1)]
    about = {"version": version, "title": title, "date": date, "home": home}
    return render("report.html", analyses=views, sample_pages=samples, scripts=page_scripts(), **about)


def _analysis(entry: AnalysisEntry, anchor: str, folder: Path, share: float) -> dict[str, Any]:
    traits = analysis_type(entry["type"])
    kind = traits.report.load()
    tables = read_tables({name: path for name, path in entry["tables"].items() if name in _COMMON_TABLES + kind.tables})
    tables["sheet"] = read_sheet(entry["tables"]["sheet"])
    checks = quality_checks(tables, entry["settings"], traits)
    figures = _figures(Path(entry["figures"]), anchor, kind.redrawn)
    messages = pd.concat([tables[name] for name in MESSAGE_TABLES if name in tables]).drop_duplicates()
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
        "warnings": [text for check in checks for text in check.warnings],
        "checks": checks,
        "evidence": {check.figure: _place(check.figure, figures) for check in checks if check.figure},
        "finding": kind.finding(tables, entry["settings"]),
        "figure_notes": [
            text for path in Path(entry["figures"]).glob(FIGURE_MESSAGES) for text in read_table(path)["text"]
        ],
        "notes": messages.loc[messages["level"] != "warning", "text"].tolist(),
        "samples": samples.to_dict("records"),
        "controls": [row for row in runs if row["role"] != STUDY],
        "conditions": conditions.to_dict("records"),
        "filtered": tables["filtered"].to_dict("records"),
        "figures": figures,
        "files": files + [path.with_suffix(".h5ad") for path in files if path.name == "abundances.tsv"],
        "payload": payload(entry, tables, share=share),
        "results": kind.results(tables, entry["settings"]),
        "collections": tables["collections"].fillna("").to_dict("records") if "collections" in tables else [],
        "enrichment": enrichment_results(tables["enrichment"]) if "enrichment" in tables else None,
        "kinases": kinase_results(tables) if "kinases" in tables else None,
        "comparison": comparison_results(tables["comparison"]) if "comparison" in tables else None,
    }


def _figures(source: Path, anchor: str, redrawn: tuple[str, ...]) -> list[dict[str, Any]]:
    index: list[FigureEntry] = json.loads((source / "index.json").read_text(encoding="utf-8"))
    return [
        {
            **entry,
            "image": data_uri((source / entry["file"]).read_bytes(), "image/svg+xml"),
            "stem": Path(entry["file"]).stem,
            "id": f"{anchor}-figure{number}",
            "redrawn": entry["name"] == "pca" or entry["name"].startswith(("hits_", *redrawn)),
            "place": f"{anchor}-pca" if entry["name"] == "pca" else f"{anchor}-figure{number}",
        }
        for number, entry in enumerate(index, 1)
    ]


def _place(name: str, figures: Sequence[Mapping[str, Any]]) -> str:
    """Where in the page the first figure is whose name begins so."""
    return next((each["place"] for each in figures if each["name"].startswith(name)), "")


def report_file(*, methods: str, analyses: Sequence[AnalysisEntry], results: str, **page: Any) -> dict[str, str]:
    """The step that writes `report.html`. `methods` is the JSON of the methods text's parts."""
    described = json.loads(methods)["analyses"]
    entries: list[AnalysisEntry] = [{**entry, "methods": described[entry["name"]]} for entry in analyses]
    folder = Path(results)
    return {"page": report_page(entries, folder=folder, date=today(), home=folder.resolve().name, **page)}


def today() -> datetime.date:
    """The date is no setting of the job, so a new day alone remakes nothing. SOURCE_DATE_EPOCH fixes it."""
    if (fixed := os.environ.get("SOURCE_DATE_EPOCH", "")).isdecimal():
        return datetime.datetime.fromtimestamp(int(fixed), datetime.UTC).date()
    return datetime.datetime.now().astimezone().date()
