"""The schemas and presets that ship in `resources/`, at the top and in each analysis's folder.

They are JSON Schema with three additions: `include` names another schema file, `like` another analysis that has
the same key, and `stage` marks a step, which is a method's name, a name with options, or a list of either.
"""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

from pepweave.analyses import resource, resource_folders

Schema = dict[str, Any]


@cache
def _load(path: Path) -> dict[str, Any]:
    return yaml.load(path.read_text(encoding="utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


@cache
def schema(name: str) -> Schema:
    return _load(resource("schemas", f"{name}.yaml"))


def methods(stage: str) -> dict[str, Schema]:
    return schema(f"methods/{stage}")


def stages() -> list[str]:
    """The stages that have a choice of methods."""
    return [path.stem for path in _files("schemas/methods")]


def analysis_types() -> list[str]:
    """The values of `type`."""
    return [path.stem for path in _files("schemas/analyses") if path.stem != "common"]


def _files(part: str) -> list[Path]:
    return sorted(
        (path for folder in resource_folders(part) for path in folder.glob("*.yaml")), key=lambda path: path.stem
    )


def analysis_schema(kind: str) -> Schema:
    return {"type": "object", "properties": schema("analyses/common") | own_keys(kind)}


def own_keys(kind: str) -> dict[str, Schema]:
    keys = schema(f"analyses/{kind}")
    return {key: (own_keys(rules["like"])[key] if "like" in rules else {}) | rules for key, rules in keys.items()}


def filter_options(rules: Schema) -> dict[str, Schema]:
    """The shared filters, with an analysis's own options and defaults."""
    shared = schema("filter")
    return shared | {key: shared.get(key, {}) | own for key, own in rules.get("options", {}).items()}


def presets() -> dict[str, dict[str, Any]]:
    return {path.stem: _load(path) for path in _files("presets")}
