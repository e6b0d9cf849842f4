"""Code that is named now and imported only when it is needed, so that a job loads no more than it runs."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any, Generic, TypeVar

T = TypeVar("T")


def load(reference: str) -> Any:
    """The object that a text such as `pepweave.preprocessing.rollup:roll_up` names."""
    module, _, name = reference.partition(":")
    return getattr(import_module(module), name)


@dataclass(frozen=True)
class Lazy(Generic[T]):
    """A reference such as `pepweave.matrix:Matrix`, with the type of what it names. `load` imports it."""

    reference: str

    def load(self) -> T:
        return load(self.reference)
