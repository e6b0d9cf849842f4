"""What the terminal says before and after a run."""

import atexit
import csv
import re
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import reduce
from pathlib import Path
from typing import Any

from snakemake.io import regex_from_filepattern

from pepweave.errors import InputError, quoted
from pepweave.messages import FIGURE_MESSAGES, MESSAGE_TABLES
from pepweave.paths import CONFIG_FILES, DEFAULT_CONFIG
from pepweave.plan.config.loading import load_config, merged
from pepweave.plan.gene_sets import FETCH
from pepweave.plan.jobs import Output
from pepweave.plan.plan import make_plan
from pepweave.runtime.job import ORIGINS
from pepweave.runtime.layout import Layout
from pepweave.runtime.planned import Planned
from pepweave.runtime.receipts import Receipt
from pepweave.runtime.repeating import is_record, repeated
from pepweave.runtime.run_jobs import add_run_jobs

_STARTED = time.time()
_MOST_WARNINGS = 8


def layout_or_exit(config: dict[str, Any], files: Sequence[str | Path]) -> Layout:
    """Plan the run, or end it with one message."""
    given = {key: value for key, value in config.items() if key not in (ORIGINS, CONFIG_FILES)}
    own_files = _own_files(config, files)
    with _one_message():
        whole, named = reduce(merged, [*map(load_config, own_files), given]), [*own_files, *files]
        if is_record(whole):
            whole, changes = repeated(whole)
            named = []
            print(*(f"Warning: {text}\n" for text in changes), sep="", end="", file=sys.stderr)
        layout = Layout(make_plan(whole, named))
        add_run_jobs(layout)
    config[ORIGINS] = layout.origins  # not in `params`, where a moved line of the config would rerun the job
    return layout


def begin_or_exit(planned: Planned, config: Mapping[str, Any], files: Sequence[str | Path]) -> None:
    """Check that the run destroys nothing, or end it with one message."""
    with _one_message():
        _check_working_folder()
        planned.state.begin([*map(str, (*_own_files(config, files), *files))])
        if earlier := planned.state.earlier_folders():
            text = (
                f"Earlier results: {quoted(earlier, most=len(earlier))}. The config no longer has such an analysis, "
                "so these were not brought up to date and are not in the report. Delete them when done."
            )
            atexit.register(print, text, file=sys.stderr)  # Snakemake calls no hook when there is nothing to do


def _check_working_folder() -> None:
    """Snakemake looks for its locks with a pattern that begins with this folder's path."""
    try:
        re.compile(regex_from_filepattern(str(Path.cwd())))
    except (re.error, ValueError) as error:
        problem = "Snakemake cannot work in a folder with such braces in its path. Rename the folder."
        raise InputError(problem, file=Path.cwd()) from error


def _own_files(config: Mapping[str, Any], files: Sequence[str | Path]) -> list[str]:
    # The default is loaded only when there is no other config: merged with one, the demo would run beside it.
    return config.get(CONFIG_FILES) or ([] if files or "datasets" in config else [DEFAULT_CONFIG])


@contextmanager
def _one_message() -> Iterator[None]:
    """Snakemake would show a traceback for an exception."""
    try:
        yield
    except InputError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: {error.filename or Path.cwd()}: {error.strerror or error}. Mend that and run again.")


def opening_words(layout: Layout) -> Iterator[str]:
    for analysis in layout.analyses.values():
        yield from (f"{analysis.name}: {message.text}" for message in analysis.messages if message.level == "info")


def closing_words(layout: Layout) -> Iterator[str]:
    for analysis in layout.analyses.values():
        made = layout.made[analysis.folder]
        checks = made["warnings"]
        messages = [row for name in MESSAGE_TABLES if name in made for row in _current_rows(layout, made[name])]
        messages += _current_rows(layout, made["index"], beside=FIGURE_MESSAGES)
        texts = [row["text"] for row in _current_rows(layout, checks)]
        if len(texts) > _MOST_WARNINGS:
            texts[_MOST_WARNINGS:] = [f"{len(texts) - _MOST_WARNINGS} more are in {layout.path(checks)}."]
        told = [row["text"] for row in messages if row["level"] == "warning"]
        yield from (f"Warning ({analysis.name}): {text}" for text in (*told, *texts))
    yield from (f"Warning: {text}" for text in _about_gene_sets(layout) if text)
    report = Path(layout.results, "report.html")
    fresh = report.exists() and report.stat().st_mtime >= _STARTED
    yield f"Report: {report.resolve()}" if fresh else f"Results: {report.parent.resolve()}"


def _about_gene_sets(layout: Layout) -> Iterator[str]:
    """Each warning once, and one for all failed downloads, however many analyses share the sets."""
    tables = (made["collections"] for made in layout.made.values() if "collections" in made)
    rows = (row for table in tables for row in _current_rows(layout, table))
    yield from dict.fromkeys(row["warning"] for row in rows if int(row["sets"]))
    if not (paths := [layout.path(job["sets"]) for job in layout.jobs.values() if job.rule == FETCH]):
        return
    from pepweave.io.gene_sets.collection import Collection, failure_message
    from pepweave.io.gene_sets.stored import read_about

    fetched = (Collection(**read_about(path)) for path in paths if Path(path).exists())
    if failed := [each for each in fetched if each.failure]:
        yield failure_message(failed)


def errors_of_this_run(layout: Layout) -> list[str]:
    """The failed jobs' own messages, each once, to show below Snakemake's account of the failure."""
    logs = (log for log in sorted(Path(layout.results, "logs").rglob("*.log")) if log.stat().st_mtime >= _STARTED - 2)
    texts = (log.read_text(encoding="utf-8", errors="replace").partition("ERROR: ")[2].strip() for log in logs)
    return [f"Error: {text}" for text in dict.fromkeys(texts) if text]


def _current_rows(layout: Layout, table: Output, *, beside: str = "") -> list[Mapping[str, str]]:
    """None of a table that the run was not asked for, and that is absent or outdated.

    `beside` names another file of the same job and folder to read in its place.
    """
    path = Path(layout.path(table))
    path = path.with_name(beside or path.name)
    if not path.exists() or Receipt.read(layout.results, table.job.key).stamp != table.job.stamp:
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))
