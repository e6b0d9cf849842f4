"""Running a planned step. The workflow's jobs, the comparison of variants and the API all come through here."""

import json
from collections.abc import Callable, Mapping
from inspect import signature
from typing import Any, TypedDict

from pepweave.lazy import load
from pepweave.matrix import Matrix
from pepweave.typedefs import Arguments

MAIN_INPUT = "matrix"  # the result of the step before, which a function takes as its first argument


class Recipe(TypedDict):
    """A planned `Step` as plain data."""

    rule: str
    dataset: str
    function: str  # as `lazy.load` takes it
    code: str  # the fingerprint of the rule's code
    settings: Arguments
    parent: "Recipe | None"  # None for the step that reads
    also: dict[str, "Recipe"]  # further inputs, by the names of the function's parameters


def execute(function: Callable[..., Any], inputs: Arguments, settings: Arguments, **offered: Any) -> Any:
    """Call a step's function. Of what is `offered`, such as `threads`, it gets what it has parameters for."""
    named = dict(inputs)
    first = [named.pop(MAIN_INPUT)] if MAIN_INPUT in named else []
    wanted = {name: value for name, value in offered.items() if name in signature(function).parameters}
    return function(*first, **named, **settings, **wanted)


class Runner:
    """Runs recipes in memory. Those that are run one after another share their common steps.

    `start` stands in for what would be read, `others` for that of the datasets that it names, and `steps` may
    give a rule another function.
    """

    def __init__(
        self,
        start: Matrix,
        steps: Mapping[str, Callable[..., Any]] | None = None,
        *,
        others: Mapping[str, Matrix] | None = None,
    ) -> None:
        self.start, self.steps, self.others = start, steps or {}, others or {}
        self.latest: dict[tuple[str, str], tuple[str, Any]] = {}  # by dataset and rule: variants come in nested order

    def run(self, recipe: Recipe) -> Any:
        if recipe["parent"] is None:
            return self.others.get(recipe["dataset"], self.start) if self.others else self.start
        rule, key = recipe["rule"], json.dumps(recipe, sort_keys=True, default=str)
        slot = recipe["dataset"], rule
        if slot not in self.latest or self.latest[slot][0] != key:
            inputs = {name: self.run(each) for name, each in {**recipe["also"], MAIN_INPUT: recipe["parent"]}.items()}
            function = self.steps.get(rule) or load(recipe["function"])
            self.latest[slot] = key, execute(function, inputs, recipe["settings"])
        return self.latest[slot][1]
