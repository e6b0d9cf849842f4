"""Run a config's steps in this process, as the rules would, without the seconds that Snakemake's jobs take."""

from pepweave.config.resolve import resolve_config
from pepweave.config.source import Source
from pepweave.differential.calls import call
from pepweave.differential.step import fit_step
from pepweave.filtering.selection import select
from pepweave.imputation import impute
from pepweave.normalization import normalize
from pepweave.planning.layout import CALL_SETTINGS
from pepweave.planning.plan import PLANNERS
from pepweave.planning.samples import Selection
from pepweave.planning.steps import Step
from pepweave.readers.dataset import read_dataset
from pepweave.rollup import roll_up

STEPS = {"filter": select, "normalize": normalize, "impute": impute, "rollup": roll_up, "fit": fit_step}


def run_step(step, start=None):
    """The step's result. `start` stands in for what would be read."""
    if step.parent is not None:
        also = {name: run_step(each, start) for name, each in step.also.items()}
        return STEPS[step.rule](run_step(step.parent, start), **also, **step.settings)
    if start is not None:
        return start
    return read_dataset(**step.settings)


def plan_for(matrix, *, seed=1, **keys):
    """The analysis that the given keys ask for, on a matrix in memory."""
    config = {"datasets": {"data": {"path": "unused", "samples": "unused"}}, "analyses": {"test": keys}}
    settings = resolve_config(config, Source())["analyses"]["test"]
    selection = Selection.of(matrix.samples, settings)
    planner = PLANNERS[settings["type"]]
    return planner("test", settings, read=Step("read", "data", {}), selection=selection, seed=seed, source=Source())


def fit_for(matrix, **keys):
    return run_step(plan_for(matrix, **keys).steps["fit"], matrix)


def analyse(matrix, **keys):
    """`differential.tsv` for a matrix in memory."""
    analysis = plan_for(matrix, **keys)
    return call(run_step(analysis.steps["fit"], matrix), **{key: analysis.settings[key] for key in CALL_SETTINGS})
