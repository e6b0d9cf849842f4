"""The reference page `config/README.md`, written from the schemas."""

import json
from collections.abc import Iterator

import yaml

from pepweave.analyses import TYPES
from pepweave.plan.config.schema import (
    Schema,
    analysis_types,
    filter_options,
    methods,
    own_keys,
    presets,
    schema,
    stages,
)

_INTRODUCTION = """\
# Config reference

<!-- Written from the schemas by `make reference`. Edit the schemas, not this page. -->

A study needs no more than a table and a sample sheet:

```yaml
datasets:
  liver: {path: data/peptides.txt, samples: config/samples.tsv}
```

A step is a name (`imputation: knn`), a name with options (`imputation: {method: knn, neighbors: 5}`), or a list of
either, which runs every combination. Options without a `method` change those options of the default's or the preset's
method. Where a list is expected, one value may stand alone. Names are taken as they are typed: `010`, `1.10` and `no`
need no quotes. An unknown or repeated key is refused before any job starts.
"""


def reference_page() -> str:
    return "\n".join([_INTRODUCTION, *_sections()])


def _sections() -> Iterator[str]:
    yield _key_table("## Top level", schema("config")["properties"])
    yield _key_table("## A dataset", schema("dataset")["properties"])
    yield _key_table("## Every analysis", schema("analyses/common"))
    for kind in analysis_types():
        yield _key_table(f"## `type: {kind}`", own_keys(kind))
        filters = own_keys(kind).get("filter", {})
        if changed := {key: filter_options(filters)[key] for key in filters.get("options", {})}:
            yield _key_table("Beside [the shared ones](#filter), or with other defaults, its `filter` has:", changed)
    yield _key_table("## A contrast", schema("contrast")["properties"])
    sections = (rules.get("include") for kind in TYPES if kind in analysis_types() for rules in own_keys(kind).values())
    for name in dict.fromkeys([*filter(None, sections), "enrichment"]):
        yield _key_table(f"## `{name}`", schema(name)["properties"])
    yield _key_table("## `filter`", schema("filter"))
    yield from map(_method_table, stages())
    yield "## Presets\n"
    for name, preset in presets().items():
        yield f"`{name}`:\n\n```yaml\n{yaml.safe_dump(preset, sort_keys=False, default_flow_style=None)}```\n"


def _key_table(heading: str, keys: dict[str, Schema]) -> str:
    rows = [f"| `{key}` | {_default(rules)} | {_meaning(rules)} |" for key, rules in keys.items()]
    return "\n".join([heading, "", "| Key | Default | Meaning |", "|---|---|---|", *rows, ""])


def _method_table(stage: str) -> str:
    rows = []
    for method, entry in methods(stage).items():
        rows.append(f"| `{method}` | | | {_meaning(entry)} |")
        for option, rules in entry.get("options", {}).items():
            rows.append(f"| | `{option}` | {_default(rules)} | {_meaning(rules)} |")
    return "\n".join([f"## `{stage}`", "", "| Method | Option | Default | Meaning |", "|---|---|---|---|", *rows, ""])


def _default(rules: Schema) -> str:
    default = rules.get("default")
    if default is None or default in ({}, []):
        return ""
    return f"`{default if isinstance(default, str) else json.dumps(default)}`"


def _meaning(rules: Schema) -> str:
    choices = ", ".join(
        f"`{choice}`" for choice in rules.get("enum") or rules.get("methods") or [] if choice is not None
    )
    text = rules["description"].strip() + (f" One of {choices}." if choices else "")
    return " ".join(text.replace("|", "\\|").split())


if __name__ == "__main__":
    print(reference_page(), end="")
