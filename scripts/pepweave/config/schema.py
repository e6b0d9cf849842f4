"""The schemas and presets that ship in `resources/`.

They are JSON Schema with two additions: `include` names another schema file, and `stage` marks a step, which is a
method's name, a name with options, or a list of either.
"""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

from pepweave.paths import RESOURCES

Schema = dict[str, Any]


@cache
def _load(path: Path) -> dict[str, Any]:
    return yaml.load(path.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def schema(name: str) -> Schema:
    return _load(RESOURCES / "schemas" / f"{name}.yaml")


def methods(stage: str) -> dict[str, Schema]:
    return schema(f"methods/{stage}")


def analysis_types() -> list[str]:
    return sorted(path.stem for path in (RESOURCES / "schemas/analyses").glob("*.yaml") if path.stem != "common")


def analysis_schema(kind: str) -> Schema:
    return {"type": "object", "properties": schema("analyses/common") | schema(f"analyses/{kind}")}


def presets() -> dict[str, dict[str, Any]]:
    return {path.stem: _load(path) for path in sorted((RESOURCES / "presets").glob("*.yaml"))}
