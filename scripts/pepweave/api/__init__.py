"""pepweave from Python: the workflow's own steps, run in memory. docs/python.md is its guide."""

from pepweave.api.analysis import analyze, prepare
from pepweave.api.data import Data, read
from pepweave.api.result import Result
from pepweave.errors import InputError

__all__ = ["Data", "InputError", "Result", "analyze", "prepare", "read"]
