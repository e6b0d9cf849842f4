"""The page's scripts, as text to put into it."""

import base64
import hashlib
import re
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from pepweave.paths import RESOURCES

_MODULES = (
    *("dom", "data", "plots", "detail", "heatmap", "pca"),
    *("sentence", "sample_plot", "course_plot", "zip", "spreadsheet", "download", "save_rows", "save_plots"),
    *("address", "search", "filters", "notices", "table", "labels", "scatter", "compare", "tabs"),
    *("explorer", "links", "nav", "page"),
)
TRIMMED_PLOTLY = "7.2.0"  # the release whose trimmed bundle the browser tests have run
_MODULE_START = r'var (?P<name>[\w$]+)=[\w$]+\(\([\w$,]*\)=>\{(?:"use strict";)?'
_HEATMAP = re.compile(_MODULE_START + r'[\w$]+\.exports=\{[^{}]*name:"heatmap",[^{}]*meta:\{\}\}\}\);')
_ENTRY = re.compile(_MODULE_START + r"[^{}]*\.register\(\[(?P<traces>[\w$(),]+)\]\)[^{}]*\}\);return (?P=name)\(\)")


def page_scripts() -> list[dict[str, str]]:
    """The page's scripts, each with the hash by which the page's policy lets it, and nothing else, run."""
    plotly = scatter_and_heatmap(_plotly_bundle()) if version("plotly") == TRIMMED_PLOTLY else _plotly_bundle()
    return [
        {"text": text, "hash": base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}
        for text in (plotly, _own_script())
    ]


def scatter_and_heatmap(bundle: str) -> str:
    """plotly.js without its maps, 3D and other traces, which are most of its size and start-up.

    Each module of the bundle stands after all that it needs, and the last one registers every trace but scatter.
    So what lies between the heat map and that one can go. A bundle that is laid out otherwise stays whole.
    """
    heatmap = _HEATMAP.search(bundle)
    entry = _ENTRY.search(bundle, max(bundle.rfind(".register([") - 200, 0))
    if not heatmap or not entry:
        return bundle
    start, end = entry.span("traces")
    return f"{bundle[: heatmap.end()]}{bundle[entry.start() : start]}{heatmap['name']}(){bundle[end:]}"


def _plotly_bundle() -> str:
    package = find_spec("plotly")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("the report needs the package plotly")
    return (Path(package.origin).parent / "package_data/plotly.min.js").read_text(encoding="utf-8")


def _own_script() -> str:
    """Join our own modules in one scope, since a page that opens from a file cannot import."""
    joined = "".join((RESOURCES / f"report/scripts/{name}.js").read_text(encoding="utf-8") for name in _MODULES)
    joined = re.sub(r"^import [^;]*;\n|^export ", "", joined, flags=re.MULTILINE)
    return f'(() => {{\n"use strict";\n{joined}}})();'
