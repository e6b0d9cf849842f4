"""The schemas and presets that ship in `resources/`.

They are JSON Schema with three additions: `include` names another schema file, `like` another analysis that has
the same key, and `stage` marks a step, which is a method's name, a name with options, or a list of either.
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
    return {"type": "object", "properties": schema("analyses/common") | own_keys(kind)}


def own_keys(kind: str) -> dict[str, Schema]:
    keys = schema(f"analyses/{kind}")
    return {key: (own_keys(rules["like"])[key] if "like" in rules else {}) | rules for key, rules in keys.items()}


def filter_options(rules: Schema) -> dict[str, Schema]:
    """The shared filters, with an analysis's own options and defaults."""
    shared = schema("filter")
    return shared | {key: shared.get(key, {}) | own for key, own in rules.get("options", {}).items()}


def presets() -> dict[str, dict[str, Any]]:
    return {path.stem: _load(path) for path in sorted((RESOURCES / "presets").glob("*.yaml"))}
