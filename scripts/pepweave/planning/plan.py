"""The plan of a whole run, made and checked before any job starts."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from pepweave.config.resolve import Settings, resolve_config
from pepweave.config.source import KeyPath, Source, as_typed
from pepweave.design.resolve import blamed_on
from pepweave.errors import quoted
from pepweave.paths import folder_name
from pepweave.planning.analysis import OWN_FILE_KEYS, Analysis
from pepweave.planning.differential import differential_jobs, plan_differential
from pepweave.planning.enrichment import enrichment_tables
from pepweave.planning.files import check_file, check_results, expand_home
from pepweave.planning.jobs import Job
from pepweave.planning.metaprotein import metaprotein_jobs, plan_metaprotein
from pepweave.planning.ratio import plan_ratio, ratio_jobs
from pepweave.planning.samples import Selection
from pepweave.planning.similarity import plan_similarity, similarity_jobs
from pepweave.planning.steps import Step
from pepweave.planning.timecourse import plan_timecourse, timecourse_jobs
from pepweave.result_tables import SUMMARY_TABLES
from pepweave.sheets.sheet import read_sheet

PLANNERS: dict[str, Callable[..., Analysis]] = {
    "differential": plan_differential,
    "ratio": plan_ratio,
    "timecourse": plan_timecourse,
    "similarity": plan_similarity,
    "metaprotein": plan_metaprotein,
}
OWN_JOBS: dict[str, Callable[[Analysis, int], Iterable[Job]]] = {
    "differential": differential_jobs,
    "ratio": ratio_jobs,
    "timecourse": timecourse_jobs,
    "similarity": similarity_jobs,
    "metaprotein": metaprotein_jobs,
}

FILE_KEYS = ("path", "samples", "proteins", "fasta")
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
    """`files` are the config files that `config` was loaded from."""
    typed, source = as_typed(config, files)
    settings = resolve_config(typed, source)
    expand_home(settings, ["results"])
    check_results(settings["results"], source)
    _check_folders(settings["datasets"], ("datasets",), source)
    _check_folders(settings["analyses"], ("analyses",), source, reserved=RESERVED_FOLDERS)
    used = {name for each in settings["analyses"].values() for name in (each["dataset"], *each.get("validation", ()))}
    datasets = {name: _dataset(name, each, source) for name, each in settings["datasets"].items() if name in used}
    analyses = {}
    for name, each in settings["analyses"].items():
        dataset = datasets[each["dataset"]]
        with blamed_on(source, "analyses", name):
            selection = Selection.of(dataset.samples, each)
        expand_home(each, OWN_FILE_KEYS)
        for key in filter(each.get, OWN_FILE_KEYS):
            check_file(each[key], ("analyses", name, key), source)
        cohorts = {other: (datasets[other].read, datasets[other].samples) for other in each.get("validation", ())}
        planner = partial(PLANNERS[each["type"]], cohorts=cohorts) if cohorts else PLANNERS[each["type"]]
        analysis = planner(name, each, read=dataset.read, selection=selection, seed=settings["seed"], source=source)
        analysis = replace(analysis, references=dataset.samples["sample"][selection.references].tolist())
        summaries = SUMMARY_TABLES if analysis.kind != "saved_model" else ()
        analyses[name] = replace(analysis, tables=[*analysis.tables, *enrichment_tables(analysis, source), *summaries])
    return Plan(settings, source, datasets, analyses)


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
    """Names become folders, and many file systems do not tell letter cases apart."""
    seen: dict[str, str] = {}
    for name in names:
        folder = folder_name(name).casefold()
        if not folder or folder in reserved:
            raise source.error((*path, name), f'the name "{name}" is taken in the results folder. Choose another.')
        if seen.setdefault(folder, name) != name:
            raise source.error(path, f"{quoted([seen[folder], name])} differ only in letter case. Rename one.")
