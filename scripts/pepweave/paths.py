"""Where the workflow's own files are, and how a user's name becomes a folder name."""

import hashlib
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
WORKFLOW = PACKAGE / "workflow" if (PACKAGE / "workflow").is_dir() else PACKAGE.parents[1]
RESOURCES = WORKFLOW / "resources"
STEP_SCRIPT, ENVIRONMENT = WORKFLOW / "scripts/step.py", WORKFLOW / "envs/environment.yaml"

DEFAULT_CONFIG = "config/config.yaml"
CONFIG_FILES = "_config_files"  # the config key by which `pepweave run` names the files to load

_LARGEST_HASHED = 50_000_000  # bytes
_LONGEST_NAME = 100  # bytes; leaves room for suffixes within the file systems' limit of 255


def wrong_copy(scripts: str | Path) -> str:
    """A message if the workflow with this folder of scripts has imported another copy of the library; else ""."""
    if Path(scripts).resolve() == WORKFLOW / "scripts":
        return ""
    return (
        f"the workflow in {Path(scripts).resolve().parent} has loaded another copy of pepweave, {PACKAGE}, "
        "whose results may differ. Uninstall that copy, or run it with `pepweave run`."
    )


def folder_name(name: str) -> str:
    """Make a name safe as one part of a path. Ordinary names stay; any other character becomes `%XX`, as in a URL."""

    def spell(position: int, character: str) -> str:
        inside = 0 < position < len(name) - 1
        if (
            character.isalnum()
            or character in "_+"
            or (character == "-" and position)
            or (character in " ." and inside)
        ):
            return character
        return "".join(f"%{byte:02X}" for byte in character.encode())

    spelled = "".join(spell(*item) for item in enumerate(name)).encode()
    if len(spelled) > _LONGEST_NAME:
        spelled = spelled[: _LONGEST_NAME - 9] + b"~" + hashlib.sha256(spelled).hexdigest()[:8].encode()
    return spelled.decode(errors="ignore")


def unique_name(name: str, taken: set[str]) -> str:
    """A `folder_name` that is not in `taken`, which it joins. Many file systems do not tell letter cases apart."""
    spelled = unique = folder_name(name)
    count = 1
    while unique.casefold() in taken:
        count += 1
        unique = f"{spelled}~{count}"
    taken.add(unique.casefold())
    return unique


def file_identity(name: str) -> str:
    """A text that changes with a file's content, even if an older file replaces it. Large files go by size and time."""
    path = Path(name)
    if (status := path.stat()).st_size > _LARGEST_HASHED:
        return f"{status.st_size} bytes at {status.st_mtime_ns}"
    return hashlib.sha256(path.read_bytes()).hexdigest()


def module_file(reference: str) -> Path:
    """The source of what a text such as `pepweave.matrix:Matrix` names. Nothing is imported."""
    module = PACKAGE.joinpath(*reference.partition(":")[0].split(".")[1:])
    return module / "__init__.py" if module.is_dir() else module.with_suffix(".py")
