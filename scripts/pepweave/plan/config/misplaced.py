"""What to say of a key or a value that stands at the wrong level of the config."""

from collections.abc import Collection

from pepweave.errors import suggest
from pepweave.plan.config.schema import Schema, analysis_schema, analysis_types, schema
from pepweave.plan.config.source import KeyPath

_NAMED_ENTRIES = ("datasets", "analyses", "contrasts")


def unknown_key(key: str, known: Collection[str], path: KeyPath) -> str:
    if ":" in key:
        return f'unknown key "{key}". Put a space after the colon.'
    homes = {
        "analyses": {name for kind in analysis_types() for name in analysis_schema(kind)["properties"]},
        "datasets": schema("dataset")["properties"],
    }
    for section, keys in homes.items() if len(path) <= 2 else ():
        if key in keys and path[:1] != (section,):
            return f'unknown key "{key}" here. Move it under `{section}`, as in `{section}: {{name: {{{key}: ...}}}}`.'
    if path == ("datasets", "analyses"):
        return f'unknown key "{key}". If `analyses` was to begin a section, remove its indentation.'
    if len(path) == 2 and path[1] in homes.get(str(path[0]), ()):
        return f'unknown key "{key}". {suggest(key, known)} {_needs_name(path)}'
    return f'unknown key "{key}". {suggest(key, known)}'


def not_a_mapping(text: str | None, rules: Schema, path: KeyPath) -> str:
    """Say what is wrong where a mapping was expected. `text` is what stands there, or None for a list."""
    problem = "expected keys with values here, not " + ("a list." if text is None else f'"{text}".')
    if len(path) > 1 and path[-2] in _NAMED_ENTRIES and text is not None:
        return f"{problem} {_needs_name(path)}"
    if path and path[-1] in _NAMED_ENTRIES:
        example = "numerator: treated, denominator: control" if path[-1] == "contrasts" else "..."
        return f"{problem} Give each entry a name of your own and no dash, as in `{path[-1]}: {{name: {{{example}}}}}`."
    return f"{problem} Check the indentation. {rules.get('description', '')}".strip()


def _needs_name(path: KeyPath) -> str:
    section, key = path[-2:]
    return f"Each entry needs a name of your own above its keys, as in `{section}: {{name: {{{key}: ...}}}}`."
