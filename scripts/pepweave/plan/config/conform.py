"""Check a value against its schema, forgive what is unambiguous, and fill in the defaults."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

from jsonschema import Draft202012Validator

from pepweave.errors import quoted, suggest
from pepweave.plan.config.misplaced import not_a_mapping, unknown_key
from pepweave.plan.config.schema import Schema, filter_options, methods, schema
from pepweave.plan.config.source import KeyPath, Scalar, Source

_LONE_DECIMAL_COMMA = re.compile(r"[+-]?(0,\d+|\d+,\d{1,2})")  # "1,000" could be a thousand


def conform(value: Any, rules: Schema, path: KeyPath, source: Source) -> Any:
    if "include" in rules:
        rules = schema(rules["include"]) | rules
    if "stage" in rules:
        return _steps(value, rules, path, source)
    kinds = _as_list(rules.get("type", []))
    if plain(value) is None and "null" in kinds:
        return None
    if "object" in kinds:
        value = _mapping(value, rules, path, source)
    elif "array" in kinds and (isinstance(value, list) or kinds[0] == "array"):
        items = [] if value is None else _as_list(value)
        value = [conform(item, rules.get("items", {}), (*path, at), source) for at, item in enumerate(items)]
    elif "enum" in rules:
        return _choice(value, rules["enum"], path, source)
    elif kinds:
        value = _scalar(value, kinds)
    own_rules = {key: rule for key, rule in rules.items() if key not in ("properties", "additionalProperties", "items")}
    for error in Draft202012Validator(own_rules).iter_errors(value):
        problem = "this has no value" if value in (None, {}, []) else error.message
        raise source.error(path, f"{problem}. Correct it. {rules.get('description', '')}".strip())
    return value


def plain(value: Any) -> Any:
    return value.value if isinstance(value, Scalar) else value


def spelling(value: Any) -> str:
    return value.text if isinstance(value, Scalar) else str(value).strip()


def in_lower_case(given: Mapping[str, Any], path: KeyPath, source: Source) -> dict[str, Any]:
    """Put the schema's own keys in lower case, so that they may be typed in any. The user's names keep theirs."""
    lowered = {str(key).strip().lower(): value for key, value in given.items()}
    if len(lowered) < len(given):
        raise source.error(path, "a key is here twice, in different letter case. Remove one.")
    return lowered


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _mapping(value: Any, rules: Schema, path: KeyPath, source: Source) -> dict[str, Any]:
    if not isinstance(value, Mapping) and value is not None:
        raise source.error(path, not_a_mapping(None if isinstance(value, list) else spelling(value), rules, path))
    given = {str(key): child for key, child in (value or {}).items()}
    if "properties" not in rules:
        return {
            key: conform(child, rules["additionalProperties"], (*path, key), source) for key, child in given.items()
        }
    known, given = rules["properties"], in_lower_case(given, path, source)
    for key in given:
        if key not in known:
            raise source.error((*path, key), unknown_key(key, known, path))
    for key in rules.get("required", []):
        if key not in given:
            meaning = known[key].get("description", rules.get("description", ""))
            raise source.error(path, f'the key "{key}" is missing. Add it. {meaning}'.strip())
    return {
        key: conform(given[key] if key in given else child["default"], child, (*path, key), source)
        for key, child in known.items()
        if key in given or "default" in child
    }


def _choice(value: Any, choices: list[Any], path: KeyPath, source: Source) -> Any:
    for choice in choices:
        if choice == plain(value) or str(choice).casefold() == spelling(value).casefold():
            return choice
    names = [str(choice) for choice in choices if choice is not None]
    raise source.error(path, f'"{spelling(value)}" is not a valid name here. {suggest(spelling(value), names)}')


def _scalar(value: Any, kinds: list[str]) -> Any:
    """The value as the first of `kinds` that it can be; unchanged if none, for the schema to refuse."""
    if isinstance(value, Mapping | list) or value is None:
        return value
    text = spelling(value)
    if "boolean" in kinds and isinstance(plain(value), bool):
        return plain(value)
    if "boolean" in kinds and text.casefold() in ("true", "false"):
        return text.casefold() == "true"
    if "number" in kinds or "integer" in kinds:
        with suppress(ValueError, ZeroDivisionError, OverflowError):
            digits = text.replace(",", ".") if _LONE_DECIMAL_COMMA.fullmatch(text) else text
            number = float(Fraction(digits)) if re.fullmatch(r"[+-]?\d+/\d+", digits) else float(digits)
            if math.isfinite(number):
                return int(number) if number.is_integer() else number
    return text


def _steps(value: Any, rules: Schema, path: KeyPath, source: Source) -> list[dict[str, Any]]:
    """A step's alternatives, each with its method and all its options."""
    if value == []:
        raise source.error(path, "the list is empty. Name a method, or leave the key out.")
    paths = [(*path, at) for at in range(len(value))] if isinstance(value, list) else [path]
    steps = [_step(item, rules, at, source) for item, at in zip(_as_list(value), paths, strict=True)]
    if any(step in steps[:at] for at, step in enumerate(steps)):
        raise source.error(path, "the list names the same settings twice. Remove one.")
    return steps


def _step(value: Any, rules: Schema, path: KeyPath, source: Source) -> dict[str, Any]:
    if rules["stage"] == "filter":
        return _mapping(value, {"properties": filter_options(rules)}, path, source)
    options = in_lower_case(value, path, source) if isinstance(value, Mapping) else {"method": value}
    known, default = methods(rules["stage"]), rules["default"]
    if "method" not in options:
        options = (dict(default) if isinstance(default, Mapping) else {"method": default}) | options
    method = _choice(options.pop("method"), rules.get("methods", list(known)), path, source)
    option_rules = {"properties": known[method].get("options", {}), "required": known[method].get("required", [])}
    for option in set(options) - set(option_rules["properties"]):
        if owners := [name for name in rules.get("methods", known) if option in known[name].get("options", {})]:
            problem = f'`{method}` has no option "{option}". Add `method:` with one that has: {quoted(owners)}.'
            raise source.error((*path, option), problem)
    return {"method": method} | _mapping(options, option_rules, path, source)
