"""Hashes of what Snakemake does not watch: the modules that a step imports."""

import hashlib
import json
import re
from functools import cache
from pathlib import Path

from pepweave.paths import PACKAGE, RESOURCES, WORKFLOW
from pepweave.paths import file_identity as file_identity
from pepweave.planning.step_table import STEPS

_IMPORT = re.compile(r"^\s*from pepweave((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def fingerprint(script: str) -> str:
    """Of all the code behind the rule of that name."""
    return hashlib.sha256(b"".join(map(_digest, code_files(script)))).hexdigest()[:16]


def code_files(rule: str) -> list[Path]:
    kind = STEPS[rule]
    modules = map(_module_file, (kind.function, kind.form.read, kind.form.write))
    templates = (RESOURCES / kind.templates).rglob("*") if kind.templates else ()
    return sorted(_reachable(WORKFLOW / "scripts/step.py", *modules) | set(filter(Path.is_file, templates)))


def _module_file(reference: str) -> Path:
    module = PACKAGE.joinpath(*reference.partition(":")[0].split(".")[1:])
    return module / "__init__.py" if module.is_dir() else module.with_suffix(".py")


def _reachable(*starts: Path) -> set[Path]:
    found, waiting = set(), list(starts)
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


def short_hash(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:10]
