"""Code that is named now and imported only when it is needed, so that a job loads no more than it runs."""

from importlib import import_module
from typing import Any


def load(reference: str) -> Any:
    """The object that a text such as `pepweave.rollup:roll_up` names."""
    module, _, name = reference.partition(":")
    return getattr(import_module(module), name)
