"""The plan of a whole run, made and checked before any job starts."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from pepweave.analyses import analysis_type
from pepweave.assessment.summary import SUMMARY_TABLES
from pepweave.errors import quoted
from pepweave.io.sheets.roles import is_pool
from pepweave.io.sheets.sheet import read_sheet
from pepweave.models.design.resolve import blamed_on
from pepweave.paths import folder_name
from pepweave.plan.analysis import OWN_FILE_KEYS, Analysis
from pepweave.plan.batches import with_batches
from pepweave.plan.config.resolve import further_datasets, resolve_config, states_level
from pepweave.plan.config.source import KeyPath, Source, as_typed
from pepweave.plan.files import check_file, check_results, expand_home
from pepweave.plan.kinases import kinase_tables
from pepweave.plan.proteome import with_proteome
from pepweave.plan.result_jobs import enrichment_tables
from pepweave.plan.samples import Selection
from pepweave.plan.steps import Step
from pepweave.typedefs import Settings

FILE_KEYS = ("path", "samples", "proteins", "fasta", "annotation")
RESERVED_FOLDERS = ("samples", "steps", "logs", "report.html", "provenance.json", "results.xlsx", "methods.txt")


@dataclass(frozen=True)
class Dataset:
    name: str
    read: Step
    samples: pd.DataFrame


@dataclass(frozen=True)
class Plan:
    settings: Settings
    source: Source
    datasets: Mapping[str, Dataset]  # those that an analysis uses
    analyses: Mapping[str, Analysis]


def make_plan(config: Mapping[str, Any], files: Iterable[str | Path] = ()) -> Plan:
    """Check a config and plan every analysis. `files` are the config files that `config` was loaded from."""
    typed, source = as_typed(config, files)
    settings = resolve_config(typed, source)
    expand_home(settings, ["results"])
    check_results(settings["results"], source)
    _check_folders(settings["datasets"], ("datasets",), source)
    _check_folders(settings["analyses"], ("analyses",), source, reserved=RESERVED_FOLDERS)
    used = {name for each in settings["analyses"].values() for name in (each["dataset"], *further_datasets(each))}
    datasets = {name: _dataset(name, each, source) for name, each in settings["datasets"].items() if name in used}
    given = next((each for key, each in typed.items() if str(key).strip().lower() == "analyses"), None) or {}
    asked = {str(name) for name, each in given.items() if states_level(each)}
    analyses = {
        name: plan_analysis(name, each, datasets, seed=settings["seed"], source=source, level_stated=name in asked)
        for name, each in settings["analyses"].items()
    }
    return Plan(settings, source, datasets, analyses)


def plan_analysis(
    name: str,
    settings: Settings,
    datasets: Mapping[str, Dataset],
    *,
    seed: int,
    source: Source,
    level_stated: bool = True,
) -> Analysis:
    """Check one analysis's resolved settings against its sheet, and lay out its steps."""
    dataset = datasets[settings["dataset"]]
    with blamed_on(source, "analyses", name):
        selection = Selection.of(dataset.samples, settings)
    expand_home(settings, OWN_FILE_KEYS)
    for key in filter(settings.get, OWN_FILE_KEYS):
        check_file(settings[key], ("analyses", name, key), source)
    cohorts = {other: (datasets[other].read, datasets[other].samples) for other in further_datasets(settings)}
    planner = analysis_type(settings["type"]).plan.load()
    further = {"cohorts": cohorts} if cohorts and not settings.get("adjust_for") else {}
    analysis = planner(name, settings, read=dataset.read, selection=selection, seed=seed, source=source, **further)
    if proteome := datasets.get(settings.get("adjust_for", "")):

        def plan_proteome(own: Settings) -> tuple[Analysis, pd.DataFrame]:
            chosen = Selection.of(proteome.samples, own)
            return planner(name, own, read=proteome.read, selection=chosen, seed=seed, source=source), chosen.samples

        with blamed_on(source, "analyses", name, "adjust_for"):
            analysis = with_proteome(analysis, selection.samples, proteome.samples, plan_proteome)
    analysis = replace(analysis, rolls_up_unasked=settings.get("level") == "protein" and not level_stated)
    analysis = with_batches(
        analysis,
        selection.samples,
        selection.names(selection.controls & ~selection.references & is_pool(dataset.samples)),
    )
    tables = [
        *analysis.tables,
        *enrichment_tables(analysis, source),
        *kinase_tables(analysis, source),
        *(SUMMARY_TABLES if analysis.traits.summary else ()),
    ]
    return replace(
        analysis,
        tables=tables,
        messages=[*analysis.messages, *selection.control_notes(settings)],
        references=selection.names(selection.references),
        controls=selection.names(selection.controls),
        left_out=selection.names(~(selection.chosen | selection.controls | selection.references)),
    )


def _dataset(name: str, settings: Settings, source: Source) -> Dataset:
    expand_home(settings, FILE_KEYS)
    files = {key: settings[key] for key in FILE_KEYS if settings[key]}
    for key, named in files.items():
        for path in [named] if isinstance(named, str) else named:
            check_file(path, ("datasets", name, key), source)
    if len({Path(path).resolve() for path in settings["path"]}) < len(settings["path"]):
        raise source.error(("datasets", name, "path"), "a file is listed twice. Remove one.")
    samples = read_sheet(settings["samples"], settings["path"], encoding=settings["encoding"]).samples
    _check_folders(samples["sample"], ("datasets", name, "samples"), source)
    return Dataset(name, Step("read", name, settings, files=files), samples)


def _check_folders(names: Iterable[str], path: KeyPath, source: Source, reserved: Iterable[str] = ()) -> None:
    """Refuse names that would clash as folders. Many file systems do not tell letter cases apart."""
    seen: dict[str, str] = {}
    for name in names:
        folder = folder_name(name).casefold()
        if not folder or folder in reserved:
            raise source.error((*path, name), f'the name "{name}" is taken in the results folder. Choose another.')
        if seen.setdefault(folder, name) != name:
            raise source.error(path, f"{quoted([seen[folder], name])} differ only in letter case. Rename one.")
