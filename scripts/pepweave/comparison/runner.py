"""Run planned steps in this process, as the rules would."""

from collections.abc import Callable
from typing import Any

from pepweave.differential.step import fit_step
from pepweave.execution import Recipe as Recipe
from pepweave.execution import Runner as Runner
from pepweave.filtering.selection import select
from pepweave.imputation import impute
from pepweave.normalization import normalize
from pepweave.rollup import roll_up

STEPS: dict[str, Callable[..., Any]] = {
    "filter": select,
    "normalize": normalize,
    "impute": impute,
    "rollup": roll_up,
    "fit": fit_step,
}
