"""What is needed to repeat a run."""

import hashlib
import platform
import re
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

from pepweave import __version__
from pepweave.io.storage.files import json_text
from pepweave.paths import WORKFLOW
from pepweave.typedefs import Settings

FORMAT_VERSION = 1


def provenance(settings: Settings, files: Iterable[str], steps: Mapping[str, list[str]]) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "seed": settings["seed"],
        "config": settings,
        "versions": versions(),
        "inputs": {file: checksum(Path(file)) for file in files},
        "steps": steps,
    }


def versions() -> dict[str, str]:
    """The versions of pepweave, Python and those of the pinned packages that are installed."""
    found = {"pepweave": __version__, "python": platform.python_version()}
    pins = (WORKFLOW / "envs/requirements.txt").read_text(encoding="utf-8")
    for name in re.findall(r"^([\w.-]+)==", pins, re.MULTILINE):
        for installed in metadata.distributions(name=name):
            found.setdefault(name, installed.version)
    return found


def checksum(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        return {"sha256": hashlib.file_digest(file, "sha256").hexdigest(), "bytes": path.stat().st_size}


def provenance_file(*, fetched: Mapping[str, list[str]] | None = None, **recorded: Any) -> dict[str, str]:
    """`fetched` has the stored collections of each analysis that names some."""
    named = {analysis: dict(map(_collection, paths)) for analysis, paths in (fetched or {}).items()}
    return {"provenance": json_text(provenance(**recorded) | ({"gene_sets": named} if named else {}))}


def _collection(path: str) -> tuple[str, dict[str, Any]]:
    from pepweave.io.gene_sets.stored import read_about

    about = read_about(path)
    return about["name"], {key: about[key] for key in ("release", "failure") if about[key]} | about["origin"]
