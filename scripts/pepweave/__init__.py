"""The statistics of quantitative proteomics: `read` an export and its sample sheet, then `analyze` them.

>>> import pepweave
>>> data = pepweave.read("peptides.txt", "samples.tsv")  # doctest: +SKIP
>>> pepweave.analyze(data, design="~ condition + batch").tables["differential"]  # doctest: +SKIP
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pepweave.aliases import serve_old_paths

if TYPE_CHECKING:
    from pepweave.api import Data, InputError, Result, analyze, prepare, read

__all__ = ["Data", "InputError", "Result", "analyze", "prepare", "read"]
__version__ = "0.1.0"

serve_old_paths()


def __getattr__(name: str) -> Any:
    """Import the API on first use, since every job of the workflow imports this package."""
    if name in __all__:
        return getattr(import_module("pepweave.api"), name)
    raise AttributeError(f"module 'pepweave' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
