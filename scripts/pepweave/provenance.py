"""What is needed to repeat a run."""

import hashlib
import platform
import re
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

from pepweave import __version__
from pepweave.config.loading import merged
from pepweave.errors import InputError
from pepweave.paths import WORKFLOW

FORMAT_VERSION = 1


def provenance(settings: Mapping[str, Any], files: Iterable[str], steps: Mapping[str, list[str]]) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "seed": settings["seed"],
        "config": settings,
        "versions": versions(),
        "inputs": {file: _checksum(Path(file)) for file in files},
        "steps": steps,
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
        if Path(file).is_file() and _checksum(Path(file)) != then
    ]
    now = versions()
    changes += [
        f"{name} is at version {now[name]}, and the recorded run had {then}."
        for name, then in record["versions"].items()
        if now.get(name, then) != then
    ]
    own = ("format_version", "config", "inputs", "versions", "steps")
    return merged(record["config"], {key: value for key, value in record.items() if key not in own}), changes


def versions() -> dict[str, str]:
    """Of pepweave, Python and those of the pinned packages that are installed."""
    found = {"pepweave": __version__, "python": platform.python_version()}
    pins = (WORKFLOW / "envs/requirements.txt").read_text(encoding="utf-8")
    for name in re.findall(r"^([\w.-]+)==", pins, re.MULTILINE):
        for installed in metadata.distributions(name=name):
            found.setdefault(name, installed.version)
    return found


def _checksum(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        return {"sha256": hashlib.file_digest(file, "sha256").hexdigest(), "bytes": path.stat().st_size}
