"""The config as it was typed. YAML turns `010` into 8 and `no` into false, which must not happen to a name."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from pepweave.errors import InputError
from pepweave.plan.config.loading import config_text

MOST_VALUES = 200_000

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Scalar:
    """A value that YAML took for a number, a date or a truth value, with its spelling."""

    value: Any
    text: str


@dataclass
class Source:
    """Where each key was written."""

    file: str = "the config"
    lines: dict[KeyPath, tuple[str, int]] = field(default_factory=dict)

    def locate(self, path: KeyPath) -> tuple[str, str]:
        """The file and the place of a key, or of its nearest parent that was written."""
        keys = ".".join(key for key in path if isinstance(key, str))
        for length in range(len(path), 0, -1):
            if path[:length] in self.lines:
                file, line = self.lines[path[:length]]
                return file, f"line {line} ({keys})"
        return self.file, keys

    def error(self, path: KeyPath, problem: str) -> InputError:
        file, place = self.locate(path)
        return InputError(problem, file=file, place=place)


def as_typed(config: Mapping[Any, Any], files: Iterable[str | Path]) -> tuple[dict[str, Any], Source]:
    """The config that Snakemake merged from `files` and its command line, with the files' spellings restored."""
    source = Source()
    _check_size(config)
    typed: Any = config
    for file in files:
        source.file = str(file)
        try:
            node = yaml.compose(config_text(file), yaml.SafeLoader)
        except yaml.YAMLError:  # JSON with tabs, which Snakemake takes and YAML does not
            continue
        typed = _restore(typed, node, (), source)
    return dict(typed), source


def _check_size(config: Mapping[Any, Any]) -> None:
    """Refuse a config that is too large. YAML's aliases can make a small file endless."""
    waiting: list[Any] = [config]
    for _ in range(MOST_VALUES):
        if not waiting:
            return
        if isinstance(value := waiting.pop(), Mapping | list):
            waiting += value.values() if isinstance(value, Mapping) else value
    raise InputError(f"the config has more than {MOST_VALUES:,} values, which is the limit. Check its aliases.")


def _restore(value: Any, node: yaml.Node | None, path: KeyPath, source: Source) -> Any:
    if isinstance(node, yaml.MappingNode) and isinstance(value, Mapping):
        entries = _entries(node, path, source)
        restored = {}
        for key, child in value.items():
            name, child_node = entries.get(key, (key, None))
            restored[name] = _restore(child, child_node, (*path, name), source)
        return restored
    if isinstance(node, yaml.SequenceNode) and isinstance(value, list) and len(value) == len(node.value):
        return [_restore(item, node.value[index], (*path, index), source) for index, item in enumerate(value)]
    if isinstance(node, yaml.ScalarNode) and node.value and not isinstance(value, str) and _value(node) == value:
        return Scalar(value, node.value)
    return value


def _entries(node: yaml.MappingNode, path: KeyPath, source: Source) -> dict[Any, tuple[str, yaml.Node]]:
    entries: dict[Any, tuple[str, yaml.Node]] = {}
    for key_node, child in node.value:
        if key_node.tag.endswith(":merge"):
            continue
        key = _value(key_node)
        source.lines[(*path, key_node.value)] = (source.file, key_node.start_mark.line + 1)
        if key in entries:
            raise source.error(
                (*path, key_node.value),
                f'"{key_node.value}" repeats the key "{entries[key][0]}", so one of them would be ignored. '
                "Remove or rename one.",
            )
        entries[key] = (key_node.value, child)
    return entries


def _value(node: yaml.ScalarNode) -> Any:
    return yaml.SafeLoader("").construct_object(node)
