"""The plan as the rules see it: from a job's wildcards to the files that it reads and its order."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from snakemake.io import ancient

from pepweave.plan.jobs import InParts, Input, Inputs, Job, Output, UserFile, listed
from pepweave.plan.step_table import STEPS
from pepweave.plan.steps import Step
from pepweave.runtime.handover import Order, Reading
from pepweave.runtime.layout import Layout
from pepweave.runtime.receipts import Clearing
from pepweave.runtime.upkeep import STARTED, Upkeep

Lookup = Callable[[Any], Any]

_IN_PARTS = "pepweave.io.storage.matrices:StoredMatrix"


class Planned:
    """Gives the rules their inputs and settings from the plan.

    Each method takes a rule's name, which is also its entry in the table of steps.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout

    @cached_property
    def state(self) -> Upkeep:
        return Upkeep(self.layout)

    def places(self, rule: str) -> str:
        """A constraint for its wildcard: the folders in which the plan has such a job."""
        return one_of(job.place for job in self.layout.jobs.values() if job.rule == rule)

    def input(self, rule: str, name: str) -> Lookup:
        """The file or files of that name, and none where this job has no such input."""

        def files(wildcards: Any) -> str | list[str]:
            named = _inputs(self._task(rule, wildcards)).get(name, [])
            # Snakemake takes any braces for a wildcard. A step's name and a job's stamp cover such a file all the same.
            paths = [path for path in map(self.layout.path, listed(named)) if "{" not in path]
            return paths if isinstance(named, Sequence | Mapping) or not paths else paths[0]

        return files

    def upkeep(self, rule: str) -> Lookup:
        """Inputs that make a job wait until outdated files are cleared away, and run if its own are outdated.

        Snakemake reruns a job when an input is newer than its outputs, unless that input is `ancient`. It does
        not look at a job at all whose `ancient` input is made again, so `must_run` has to know every reason to run.
        The data as read are among them, for the descriptions that any job's tables may take from there.
        """

        def files(wildcards: Any) -> list[str]:
            job = self.layout.jobs[_key(rule, wildcards)]
            owner = self.layout.owners.get(job.key)
            waits_for = [] if rule == "settings" else [owner] if owner else self.layout.analyses.values()
            paths = [*map(self.layout.record, waits_for), STARTED]
            paths = paths if self.state.must_run(job) else list(map(ancient, paths))
            return [*paths, *map(self.layout.stored, job.described_by)]

        return files

    def clearing(self, wildcards: Any, input: Any) -> Clearing:
        """Which of an analysis's files are outdated, as a rule's param.

        Taking `input` keeps Snakemake from counting a change of this as a reason to run the job.
        """
        return self.state.clearing(self.layout.analyses[wildcards.analysis])

    def settings(self, rule: str) -> Lookup:
        return lambda wildcards: self._task(rule, wildcards).settings

    def order(self, rule: str) -> Lookup:
        return lambda wildcards: self._order(self._task(rule, wildcards))

    def _task(self, rule: str, wildcards: Any) -> Step | Job:
        if step := wildcards.get("step"):
            return self.layout.steps[rule, step]
        return self.layout.jobs[_key(rule, wildcards)]

    def _order(self, task: Step | Job) -> Order:
        every = [each for named in _inputs(task).values() for each in listed(named)]
        paths = {name: each.path for name, each in task.inputs.items() if isinstance(each, UserFile)}
        forms = {name: task.form(name) for name in task.outputs} if isinstance(task, Job) else {"stored": task.form}
        return {
            "function": STEPS[task.rule].function,
            "settings": task.settings,
            "readings": {name: _reading(named) for name, named in task.inputs.items() if name not in paths},
            "user_files": paths,
            "writers": {name: form.write for name, form in forms.items()},
            "described_by": list(map(self.layout.stored, task.described_by)) if isinstance(task, Job) else [],
            "results": self.layout.results,
            "key": task.key,
            "stamp": task.stamp if isinstance(task, Job) else None,
            "file_identities": task.file_identities,
            "input_stamps": {each.job.key: each.job.stamp for each in every if isinstance(each, Output)},
        }


def _key(rule: str, wildcards: Any) -> str:
    return "/".join(
        [rule, *(wildcards.get(name) for name in ("analysis", "folder", "dataset", "sample") if wildcards.get(name))]
    )


def _inputs(task: Step | Job) -> Inputs:
    if isinstance(task, Job):
        return {**task.inputs, **task.opens}
    return {**task.inputs, "files": list(map(UserFile, task.file_names))}


def _reading(named: Input | Sequence[Input] | Mapping[str, Input]) -> Reading:
    first = next(iter(listed(named)), None)
    if isinstance(first, Output):
        reader = first.job.form(first.name).read
    else:
        reader = (
            first.form.read if isinstance(first, Step) else _IN_PARTS if isinstance(first, InParts) else "builtins:str"
        )
    if isinstance(named, Mapping):
        return {"reader": reader, "shape": "mapping", "keys": list(named)}
    return {"reader": reader, "shape": "sequence" if isinstance(named, Sequence) else "one", "keys": []}


def one_of(values: Iterable[str]) -> str:
    """A wildcard constraint. Braces cannot occur: `folder_name` escapes them."""
    return "|".join(map(re.escape, values)) or "(?!)"
