"""Hashes of what Snakemake does not watch: the modules that a step imports."""

import hashlib
import json
import re
from functools import cache
from pathlib import Path

from pepweave.analyses import TYPES, analysis_type, resource_folders
from pepweave.paths import PACKAGE, STEP_SCRIPT, module_file
from pepweave.plan.step_table import STEPS

_TYPES_ONLY = re.compile(r"^if TYPE_CHECKING:\n(?: .*\n|\n)*", re.MULTILINE)
_IMPORT = re.compile(r"^\s*from pepweave((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def fingerprint(script: str, kinds: tuple[str, ...] = ()) -> str:
    """Of all the code behind the rule of that name, when it runs for these types of analysis."""
    return hashlib.sha256(b"".join(map(_digest, code_files(script, kinds)))).hexdigest()[:16]


def code_files(rule: str, kinds: tuple[str, ...] = ()) -> list[Path]:
    step = STEPS[rule]
    traits = (getattr(analysis_type(kind), trait) for kind in kinds for trait in step.traits)
    named = [step.function, step.form.read, step.form.write, *map(TYPES.__getitem__, kinds)]
    modules = map(module_file, [*named, *(trait.reference for trait in traits if trait)])
    folders = resource_folders(step.templates, kinds) if step.templates else []
    templates = {path for folder in folders for path in folder.rglob("*") if path.is_file()}
    return sorted(_reachable(STEP_SCRIPT, *modules) | templates)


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
    for dotted, names in _IMPORT.findall(_TYPES_ONLY.sub("", file.read_text(encoding="utf-8"))):
        module = PACKAGE.joinpath(*dotted.split(".")[1:])
        for path in (module, *(module / name for name in re.findall(r"\w+", names))):
            candidates += [path.with_suffix(".py"), path / "__init__.py"]
    return [path for path in candidates if path.is_file()]


def short_hash(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:10]
