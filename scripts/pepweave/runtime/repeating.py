"""What `provenance.json` takes from the plan, and the config that repeats the run which it records."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pepweave.errors import InputError
from pepweave.io.gene_sets.catalogue import files_and_names
from pepweave.plan.config.loading import merged
from pepweave.runtime.layout import Layout
from pepweave.runtime.provenance import FORMAT_VERSION, checksum, versions


def user_files(layout: Layout) -> list[str]:
    named = [file for step in layout.steps.values() for file in step.file_names]
    named += [file for analysis in layout.analyses.values() for file in analysis.own_files]
    return list(dict.fromkeys(named))


def step_files(layout: Layout) -> dict[str, list[str]]:
    """For each folder of results, the stored tables that led to it, relative to the results."""
    return {
        folder: list(dict.fromkeys(layout.stored(step).removeprefix(f"{layout.results}/") for step in each.all_steps()))
        for folder, (_, each) in layout.outcomes.items()
    }


def is_record(config: Mapping[str, Any]) -> bool:
    return {"format_version", "config", "inputs", "versions"} <= set(config)


def repeated(record: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The recorded config under any keys that were given beside it, and what has changed since that run."""
    if record["format_version"] > FORMAT_VERSION:
        raise InputError("this provenance.json is from a newer pepweave. Upgrade pepweave.")
    changes = [
        f'"{file}" is not the file that the recorded run read.'
        for file, then in record["inputs"].items()
        if Path(file).is_file() and checksum(Path(file)) != then
    ]
    now = versions()
    changes += [
        f"{name} is at version {now[name]}, and the recorded run had {then}."
        for name, then in record["versions"].items()
        if now.get(name, then) != then
    ]
    changes += [
        f'The file "{file}" of the recorded run is gone, so the collection of that name is used in its place.'
        for file in files_and_names(list(record["inputs"]))[1]
    ]
    own = ("format_version", "config", "inputs", "versions", "steps", "gene_sets")
    config = merged(record["config"], _same_copies(record.get("gene_sets", {})))
    return merged(config, {key: value for key, value in record.items() if key not in own}), changes


def _same_copies(gene_sets: Mapping[str, Any]) -> dict[str, Any]:
    """The config that asks for the recorded copy of each named collection."""
    return {
        "analyses": {
            analysis: {"enrichment": {"copies": {name: each["copy"] for name, each in own.items() if "copy" in each}}}
            for analysis, own in gene_sets.items()
        }
    }
