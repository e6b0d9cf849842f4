"""The page's scripts, as text to put into it."""

import base64
import hashlib
import re
from importlib.util import find_spec
from pathlib import Path

from pepweave.paths import RESOURCES

_MODULES = ("dom", "data", "plots", "table", "scatter", "detail", "heatmap", "pca", "explorer", "page")


def page_scripts() -> list[dict[str, str]]:
    """Each with the hash by which the page's policy lets it, and nothing else, run."""
    package = find_spec("plotly")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("the report needs the package plotly")
    plotly = (Path(package.origin).parent / "package_data/plotly.min.js").read_text(encoding="utf-8")
    # A page that opens from a file cannot import, so the modules are joined in one scope.
    own = "".join((RESOURCES / f"report/scripts/{name}.js").read_text(encoding="utf-8") for name in _MODULES)
    own = re.sub(r"^import [^;]*;\n|^export ", "", own, flags=re.MULTILINE)
    return [
        {"text": text, "hash": base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}
        for text in (plotly, f'(() => {{\n"use strict";\n{own}}})();')
    ]
