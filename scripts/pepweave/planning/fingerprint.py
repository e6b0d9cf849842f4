"""Hashes of what Snakemake does not watch: the modules that a script imports, and the content of large inputs."""

import hashlib
import json
import re
from functools import cache
from pathlib import Path

from pepweave.paths import PACKAGE, RESOURCES, WORKFLOW

_LARGEST_HASHED = 50_000_000  # bytes
_TEMPLATES = {"sample_page": "report", "report": "report", "methods": "methods", "workbook": "captions"}
_IMPORT = re.compile(r"^\s*from pepweave((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def fingerprint(script: str) -> str:
    files = sorted(_reachable(WORKFLOW / "scripts" / f"{script}.py"))
    if folder := _TEMPLATES.get(script):
        files += sorted(path for path in (RESOURCES / folder).rglob("*") if path.is_file())
    return hashlib.sha256(b"".join(map(_digest, files))).hexdigest()[:16]


def _reachable(start: Path) -> set[Path]:
    found, waiting = set(), [start]
    while waiting:
        if (file := waiting.pop()) not in found:
            found.add(file)
            waiting += _imported(file)
    return found


@cache
def _digest(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes()).digest()


@cache
def _imported(file: Path) -> list[Path]:
    candidates = []
    for dotted, names in _IMPORT.findall(file.read_text(encoding="utf-8")):
        module = PACKAGE.joinpath(*dotted.split(".")[1:])
        for path in (module, *(module / name for name in re.findall(r"\w+", names))):
            candidates += [path.with_suffix(".py"), path / "__init__.py"]
    return [path for path in candidates if path.is_file()]


def file_identity(name: str) -> str:
    """Changes with a file's content, even when an older file takes its place. Large files go by size and time."""
    path = Path(name)
    if (status := path.stat()).st_size > _LARGEST_HASHED:
        return f"{status.st_size} bytes at {status.st_mtime_ns}"
    return hashlib.sha256(path.read_bytes()).hexdigest()


def short_hash(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:10]
