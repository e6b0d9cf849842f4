"""A hash of the code that a script runs. Snakemake watches a script, but not the modules that it imports."""

import hashlib
import re
from functools import cache
from pathlib import Path

from pepweave.paths import PACKAGE, RESOURCES, WORKFLOW

_IMPORT = re.compile(r"^\s*from pepweave((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)


def fingerprint(script: str, *resource_folders: str) -> str:
    files = sorted(_reachable(WORKFLOW / "scripts" / f"{script}.py"))
    for folder in resource_folders:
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
