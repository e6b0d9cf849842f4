"""Config files, however they were saved. Snakemake's own loader takes only UTF-8, and names no line in an error."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from pepweave.errors import InputError
from pepweave.io.tables import text_lines

LARGEST_CONFIG = 5_000_000  # bytes
_KEY_WITHOUT_SPACE = re.compile(r" *(\w{2,})(?::\S| *=)")


def config_text(path: str | Path) -> str:
    if Path(path).is_file() and Path(path).stat().st_size > LARGEST_CONFIG:
        raise InputError(
            f"this is larger than {LARGEST_CONFIG:,} bytes, the limit for a config. Check the name.", file=path
        )
    # Text copied from a web page or a word processor is often indented with no-break spaces.
    return "".join(line.rstrip("\r\n").replace("\xa0", " ").rstrip(" \t") + "\n" for line in text_lines(path))


def load_config(path: str | Path) -> dict[str, Any]:
    text = config_text(path)
    try:
        config = yaml.safe_load(text)
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        raise _not_yaml(error, text).located(file=path) from error
    if not isinstance(config, dict):
        raise InputError("the config has no keys. Begin it with `datasets:`.", file=path)
    return config


def _not_yaml(error: Exception, text: str) -> InputError:
    mark = getattr(error, "problem_mark", None)
    # YAML stumbles only on a later line, so look above it for the cause.
    for number, line in enumerate(text.split("\n")[: mark.line + 1] if mark else (), 1):
        if key := _KEY_WITHOUT_SPACE.match(line):
            problem = f"this is not valid YAML. Write `{key[1]}: value`, with a colon and then a space."
            return InputError(problem, place=f"line {number}")
    problem = str(getattr(error, "problem", None) or error)
    if "another document" in problem:
        problem = "`---` begins a second config. Remove that line."
    else:
        problem += ". Indent with spaces, not tabs, and put a text with signs or backslashes in single quotes."
    return InputError(f"this is not valid YAML: {problem}", place=f"line {mark.line + 1}" if mark else None)


def merged(base: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    """Merge two configs as Snakemake does: key by key, at any depth."""
    result = dict(base)
    for key, value in over.items():
        both = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
        result[key] = merged(result[key], value) if both else value
    return result
