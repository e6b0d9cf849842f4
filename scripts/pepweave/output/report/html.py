"""Templates, and the ways in which numbers, links and images are written in them."""

import base64
import math
import re
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from pepweave.analyses import resource_folders
from pepweave.output.figures.colours import condition_colour
from pepweave.paths import RESOURCES

_FEATURE = re.compile(r'"[^"]*"|`[^`]*`|(?<![\w/.-])([Ff])eature(?=s?(?![\w/-]|\.\w))')
_NO_VALUE = "\N{EN DASH}"


def render(template: str, **context: Any) -> str:
    environment = Environment(
        loader=FileSystemLoader(resource_folders("report")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        number=number, interval=interval, p_value=p_value, href=href, setting=setting, colour=condition_colour
    )
    environment.filters["with_noun"] = with_noun
    return environment.get_template(template).render(context, stylesheet=_stylesheet)


def _stylesheet(name: str) -> str:
    return (RESOURCES / "report" / name).read_text(encoding="utf-8")


def number(value: float | None, spec: str = ",.0f") -> str:
    if value is None or math.isnan(value):
        return _NO_VALUE
    return format(value, f"z{spec}").replace("-", "\N{MINUS SIGN}")


def interval(low: float, high: float, spec: str = ".2f") -> str:
    """A confidence interval, one end of which may be open."""
    if math.isinf(high):
        return f"{number(low, spec)} or more"
    return f"{number(high, spec)} or less" if math.isinf(low) else f"{number(low, spec)} to {number(high, spec)}"


def p_value(value: float) -> str:
    text = format(value, ".1e" if 0 < value < 0.001 else ".3g")
    return _NO_VALUE if math.isnan(value) else text.replace("e-0", "e-")  # as the page's script writes it


def with_noun(text: str, noun: str) -> str:
    """A step's message with "peptides" or "sites" for "features". Quoted names and settings stay as they are."""

    def renamed(found: re.Match[str]) -> str:
        return found[0] if not found[1] else noun.capitalize() if found[1] == "F" else noun

    # A message may speak of a protein's features, which "proteins" would turn into nonsense.
    return text if noun == "protein" else _FEATURE.sub(renamed, text)


def href(path: str | PurePath) -> str:
    """A relative path as a link, in which no character of a name has a meaning."""
    return quote(PurePath(path).as_posix())


def data_uri(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def setting(value: object) -> str:
    """A value of the config in words, a method's name before its options."""
    if isinstance(value, Mapping):
        options = ", ".join(_option(name, each) for name, each in value.items() if name != "method")
        if "method" in value:
            return f"{value['method']} ({options})" if options else str(value["method"])
        return options or "none"
    if isinstance(value, list | tuple):
        return "; ".join(map(setting, value)) or "none"
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


def _option(name: str, value: object) -> str:
    if name == "references" and not value:
        return "references: found in the sheet"
    return f"{name}: ({setting(value)})" if isinstance(value, Mapping | list) and value else f"{name}: {setting(value)}"
