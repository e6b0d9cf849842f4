"""What the terminal says before and after a run."""

import csv
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from pathlib import Path
from typing import Any

from pepweave.config.loading import load_config, merged
from pepweave.errors import InputError
from pepweave.job import ORIGINS
from pepweave.paths import CONFIG_FILES, DEFAULT_CONFIG
from pepweave.planning.layout import Layout, main_table
from pepweave.planning.plan import make_plan
from pepweave.planning.repeating import is_record, repeated

_STARTED = time.time()
_MOST_WARNINGS = 8


def layout_or_exit(config: dict[str, Any], files: Sequence[str | Path]) -> Layout:
    """Plan the run, or end it with one message. Snakemake would show a traceback for an exception."""
    given = {key: value for key, value in config.items() if key not in (ORIGINS, CONFIG_FILES)}
    # The default is loaded only when there is no other config: merged with one, the demo would run beside it.
    own_files = config.get(CONFIG_FILES) or ([] if files or "datasets" in given else [DEFAULT_CONFIG])
    try:
        whole, named = reduce(merged, [*map(load_config, own_files), given]), [*own_files, *files]
        if is_record(whole):
            whole, changes = repeated(whole)
            named = []
            print(*(f"Warning: {text}\n" for text in changes), sep="", end="", file=sys.stderr)
        layout = Layout(make_plan(whole, named))
    except InputError as error:
        sys.exit(f"Error: {error}")
    config[ORIGINS] = layout.origins  # not in `params`, where a moved line of the config would rerun the job
    return layout


def opening_words(layout: Layout) -> Iterator[str]:
    for analysis in layout.analyses.values():
        yield from (f"{analysis.name}: {message.text}" for message in analysis.messages if message.level == "info")


def closing_words(layout: Layout) -> Iterator[str]:
    for analysis in layout.analyses.values():
        for message in _rows(Path(layout.tables(analysis)["messages"])):
            if message["level"] == "warning":
                yield f"Warning ({analysis.name}): {message['text']}"
        # The target `tables` makes no QC, so what is there may be about earlier results.
        warnings, results = Path(layout.qc_tables(analysis)["warnings"]), Path(main_table(layout, analysis))
        if warnings.exists() and results.exists() and warnings.stat().st_mtime >= results.stat().st_mtime:
            texts = [row["text"] for row in _rows(warnings)]
            if len(texts) > _MOST_WARNINGS:
                texts[_MOST_WARNINGS:] = [f"{len(texts) - _MOST_WARNINGS} more are in {warnings}."]
            yield from (f"Warning ({analysis.name}): {text}" for text in texts)
    report = Path(layout.results, "report.html")
    fresh = report.exists() and report.stat().st_mtime >= _STARTED
    yield f"Report: {report.resolve()}" if fresh else f"Results: {report.parent.resolve()}"


def errors_of_this_run(layout: Layout) -> list[str]:
    """The failed jobs' own messages, each once, to show below Snakemake's account of the failure."""
    logs = (log for log in sorted(Path(layout.results, "logs").rglob("*.log")) if log.stat().st_mtime >= _STARTED - 2)
    texts = (log.read_text(encoding="utf-8", errors="replace").partition("ERROR: ")[2].strip() for log in logs)
    return [f"Error: {text}" for text in dict.fromkeys(texts) if text]


def _rows(path: Path) -> list[Mapping[str, str]]:
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))
