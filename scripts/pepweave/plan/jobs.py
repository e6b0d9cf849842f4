"""A job writes result files, whose names are fixed. Its stamp tells whether the files there are still right."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from pepweave import __version__
from pepweave.paths import file_identity
from pepweave.plan.fingerprint import fingerprint, short_hash
from pepweave.plan.step_kind import TABLE, TEXT, Form
from pepweave.plan.step_table import STEPS
from pepweave.plan.steps import Step
from pepweave.typedefs import Arguments


@dataclass(frozen=True, eq=False)
class Output:
    """One of a job's results, as the input of another."""

    job: "Job"
    name: str

    @property
    def path(self) -> str:
        return self.job.outputs[self.name]


@dataclass(frozen=True, eq=False)
class InParts:
    """A step's matrix of which a function needs only some samples, so that the rest is not read."""

    step: Step


@dataclass(frozen=True)
class UserFile:
    """A file of the user's as an input. The job's function gets its path."""

    path: str


Input = Step | Output | InParts | UserFile
Inputs = Mapping[str, Input | Sequence[Input] | Mapping[str, Input]]  # a sequence is read one item at a time


@dataclass(frozen=True, eq=False)
class Job:
    rule: str
    place: str  # the values of the rule's wildcards, joined by "/"
    outputs: Mapping[str, str]  # paths within the results folder
    inputs: Inputs = field(default_factory=dict)  # read and handed to the function, by the names of its parameters
    settings: Arguments = field(default_factory=dict)
    opens: Inputs = field(default_factory=dict)  # files that the function opens itself
    kinds: tuple[str, ...] = ()  # the types of analysis whose traits or templates it uses

    @property
    def key(self) -> str:
        """The rule and place, which name the job's log and its receipt."""
        return f"{self.rule}/{self.place}".rstrip("/")

    @cached_property
    def stamp(self) -> str:
        """A hash that changes with the job's settings, inputs and code, and with all that these rest on."""
        earlier = [_stamp_of(each) for each in self.every_input() if not isinstance(each, UserFile)]
        code = fingerprint(self.rule, self.kinds), __version__
        return short_hash(self.outputs, self.settings, earlier, list(self.file_identities.values()), code)

    @cached_property
    def file_identities(self) -> dict[str, str]:
        return {each.path: file_identity(each.path) for each in self.every_input() if isinstance(each, UserFile)}

    @cached_property
    def described_by(self) -> list[Step]:
        """The steps that read its data, whose descriptions of proteins its tables are given."""
        if not STEPS[self.rule].described or not any(path.endswith(TABLE.suffix) for path in self.outputs.values()):
            return []
        found: list[Step] = []
        for each in self.every_input():
            if isinstance(each, Output):
                found += each.job.described_by
            elif not isinstance(each, UserFile):
                found.append((each.step if isinstance(each, InParts) else each).lineage()[0])
        return list({step.dataset: step for step in found}.values())

    def every_input(self) -> Iterator[Input]:
        for named in (*self.inputs.values(), *self.opens.values()):
            yield from listed(named)

    def form(self, output: str) -> Form:
        own, path = STEPS[self.rule].form, self.outputs[output]
        return next(form for form in (TABLE, own, TEXT) if path.endswith(form.suffix))

    def __getitem__(self, output: str) -> Output:
        return Output(self, output)


def table_job(rule: str, folder: str, tables: Iterable[str], inputs: Inputs, settings: Arguments | None = None) -> Job:
    """A job that writes the named tables into an analysis's folder."""
    return Job(rule, folder, {name: f"{folder}/{name}.tsv" for name in tables}, inputs, settings or {})


def listed(named: Input | Sequence[Input] | Mapping[str, Input]) -> list[Input]:
    if isinstance(named, Mapping):
        return list(named.values())
    return list(named) if isinstance(named, Sequence) else [named]


def _stamp_of(given: Step | Output | InParts) -> str:
    if isinstance(given, Output):
        return given.job.stamp
    return (given.step if isinstance(given, InParts) else given).name
