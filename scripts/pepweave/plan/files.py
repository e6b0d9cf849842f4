"""The files and the results folder that a config names."""

import os
from collections.abc import Iterable
from pathlib import Path

from pepweave.errors import quoted, suggest
from pepweave.plan.config.source import KeyPath, Source
from pepweave.typedefs import Settings


def expand_home(settings: Settings, keys: Iterable[str]) -> None:
    """Replace a leading `~/` in the paths under `keys` by the home folder, in place.

    No shell does that for a config.
    """
    for key in filter(settings.get, keys):
        named = settings[key]
        settings[key] = _expanded(named) if isinstance(named, str) else list(map(_expanded, named))


def check_file(name: str, path: KeyPath, source: Source) -> None:
    try:
        problem = "" if Path(name).is_file() else _why_absent(name)
    except OSError as error:
        problem = f'"{name[:100]}" cannot be opened ({error.strerror}). Check the path and its permissions.'
    if problem:
        raise source.error(path, problem)


def check_results(name: str, source: Source) -> None:
    if set(name) & set("{}"):
        raise source.error(("results",), f'Snakemake cannot write to "{name}", which has braces. Name another folder.')
    for part in (Path(name), *Path(name).parents):
        if os.path.isfile(part):  # noqa: PTH113, since Path's method raises for a name that is too long
            raise source.error(("results",), f'"{part}" is a file, and the results need a folder. Name another.')


def _expanded(name: str) -> str:
    return str(Path.home() / name[2:]) if name.startswith("~/") else name


def _why_absent(name: str) -> str:
    file = Path(name)
    if file.is_dir():
        inside = sorted(each.name for each in file.iterdir() if each.is_file())
        return f'"{name}" is a folder. Name the file itself' + (f": it holds {quoted(inside)}." if inside else ".")
    if "*" in name:
        hint = "A pattern is not expanded, so list the files."
    elif "\\" in name and os.sep == "/":
        hint = 'Folders are separated by "/" on this machine.'
    else:
        neighbours = [str(each) for each in file.parent.iterdir() if each.is_file()] if file.parent.is_dir() else []
        hint = suggest(name, neighbours) if neighbours else ""
    return f'there is no file "{name}". Paths start from {Path.cwd()}. {hint}'.strip()
