"""Run planned steps in this process, as the rules would."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from pepweave.differential.step import fit_step
from pepweave.filtering.selection import select
from pepweave.imputation import impute
from pepweave.matrix import Matrix
from pepweave.normalization import normalize
from pepweave.rollup import roll_up

Recipe = Mapping[str, Any]  # a planned `Step` as plain data, from `dataclasses.asdict`

STEPS: dict[str, Callable[..., Any]] = {
    "filter": select,
    "normalize": normalize,
    "impute": impute,
    "rollup": roll_up,
    "fit": fit_step,
}


class Runner:
    """`start` stands in for what would be read. Recipes run one after another share their common steps."""

    def __init__(self, start: Matrix, steps: Mapping[str, Callable[..., Any]] = STEPS) -> None:
        self.start, self.steps = start, steps
        self.latest: dict[str, tuple[str, Any]] = {}  # one result for each rule, since variants come in nested order

    def run(self, recipe: Recipe) -> Any:
        if recipe["parent"] is None:
            return self.start
        rule, key = recipe["rule"], json.dumps(recipe, sort_keys=True, default=str)
        if rule not in self.latest or self.latest[rule][0] != key:
            also = {name: self.run(each) for name, each in recipe["also"].items()}
            self.latest[rule] = key, self.steps[rule](self.run(recipe["parent"]), **also, **recipe["settings"])
        return self.latest[rule][1]
