"""The jobs of an analysis, run in memory when their results are first asked for."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

import pandas as pd

from pepweave.errors import suggest
from pepweave.io.annotation.results import with_descriptions
from pepweave.io.storage.results import as_read_back
from pepweave.lazy import load
from pepweave.matrix import Matrix
from pepweave.plan.execution import Runner, execute
from pepweave.plan.jobs import InParts, Input, Job, Output, UserFile
from pepweave.plan.step_table import STEPS

T = TypeVar("T")


class JobRunner:
    def __init__(self, matrices: Mapping[str, Matrix]) -> None:
        """`matrices` are the datasets as read, by name."""
        self._steps = Runner(next(iter(matrices.values())), others=matrices)
        self._done: dict[Job, Mapping[str, Any]] = {}

    def result(self, output: Output) -> Any:
        if (job := output.job) not in self._done:
            made = execute(load(STEPS[job.rule].function), self.inputs(job), job.settings)
            self._done[job] = with_descriptions(made, (self.value(read).features for read in job.described_by))
        # A copy, so that a user who changes a table changes no figure.
        found = self._done[job][output.name]
        return found.copy() if hasattr(found, "copy") else found

    def table(self, output: Output) -> pd.DataFrame:
        return self.result(output).reset_index(drop=True)

    def inputs(self, job: Job) -> dict[str, Any]:
        return {name: self._argument(named) for name, named in job.inputs.items()}

    def value(self, given: Input) -> Any:
        """As the workflow's job would have read it."""
        if isinstance(given, UserFile):
            return given.path
        if isinstance(given, Output):
            found = self.result(given)
            return as_read_back(found) if isinstance(found, pd.DataFrame) else found
        step = given.step if isinstance(given, InParts) else given
        return self._steps.run(step.recipe)

    def _argument(self, named: Input | Sequence[Input] | Mapping[str, Input]) -> Any:
        if isinstance(named, Mapping):
            return {key: self.value(each) for key, each in named.items()}
        return map(self.value, named) if isinstance(named, Sequence) else self.value(named)


class OnDemand(Mapping[str, T]):
    """A mapping whose values are made from their plans when they are first looked up."""

    def __init__(self, plans: Mapping[str, Any], make: Callable[[Any], T]) -> None:
        self._plans, self._make = plans, make
        self._made: dict[str, T] = {}

    def __getitem__(self, name: str) -> T:
        if name not in self._plans:
            raise KeyError(f"there is no {name!r}. {suggest(name, self._plans)}")
        if name not in self._made:
            self._made[name] = self._make(self._plans[name])
        return self._made[name]

    def __contains__(self, name: object) -> bool:
        return name in self._plans

    def __iter__(self) -> Iterator[str]:
        return iter(self._plans)

    def __len__(self) -> int:
        return len(self._plans)

    def __repr__(self) -> str:
        return f"{{{', '.join(f'{name!r}: ...' for name in self._plans)}}}"
