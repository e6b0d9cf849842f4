"""Run a config's steps in this process, as the rules would, without the seconds that Snakemake's jobs take."""

from pepweave.analyses.metaprotein.chains import fit_metaproteins
from pepweave.analyses.metaprotein.selection import filter_cohort
from pepweave.analyses.metaprotein.training import train
from pepweave.analyses.ratio.fit import fit_ratios
from pepweave.analyses.ratio.normalization import normalize_ratios
from pepweave.analyses.ratio.peptides import peptide_ratios
from pepweave.analyses.similarity.clustering import cluster_profiles
from pepweave.analyses.similarity.profiles import make_profiles
from pepweave.analyses.similarity.screening import screen
from pepweave.analyses.timecourse.counts import filter_series
from pepweave.analyses.timecourse.results import conclude
from pepweave.analyses.timecourse.significance import call_curves, fit_curves
from pepweave.assessment.comparison.scores import calls_of, replicate_cv
from pepweave.assessment.comparison.table import comparison_table
from pepweave.assessment.comparison.trials import run_trial
from pepweave.io.sheets.dataset import read_dataset
from pepweave.models.calls import call
from pepweave.plan.comparison import trial_settings, variant_methods
from pepweave.plan.config.resolve import resolve_config
from pepweave.plan.config.source import Source
from pepweave.plan.execution import STEPS, Runner
from pepweave.plan.plan import PLANNERS
from pepweave.plan.samples import Selection
from pepweave.plan.steps import Step

ALL_STEPS = STEPS | {"ratios": peptide_ratios, "normalize_ratios": normalize_ratios, "fit_ratios": fit_ratios}
ALL_STEPS |= {"filter_series": filter_series, "fit_curves": fit_curves}
ALL_STEPS |= {"profiles": make_profiles, "cluster_profiles": cluster_profiles}
ALL_STEPS |= {"filter_cohort": filter_cohort, "fit_metaproteins": fit_metaproteins, "train": train}


def run_step(step, start=None):
    """The step's result. `start` stands in for what would be read."""
    return Runner(read_dataset(**step.lineage()[0].settings) if start is None else start, ALL_STEPS).run(step.recipe)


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
    return call(run_step(analysis.steps["fit"], matrix), **analysis.thresholds)


def compare(matrix, *, seed=1, **keys):
    """`comparison.tsv` for a matrix in memory, and each variant's `differential.tsv`."""
    analysis, runner = plan_for(matrix, seed=seed, **keys), Runner(matrix)
    thresholds = analysis.thresholds
    results, cvs = {}, {}
    for variant in analysis.variants:
        results[variant.name] = call(runner.run(variant.steps["fit"].recipe), **thresholds)
        cvs[variant.name] = replicate_cv(runner.run(variant.steps["tested"].recipe), analysis.groups)
    numbers = range(1, analysis.settings["comparison_rounds"] + 1)
    trials = (run_trial(matrix, number=number, **trial_settings(analysis, seed)) for number in numbers)
    calls = {name: calls_of(table) for name, table in results.items()}
    table = comparison_table(trials, methods=variant_methods(analysis), calls=calls, cvs=cvs, thresholds=thresholds)
    return table.set_index("variant"), results


def curve_tests(matrix, role="fit", **keys):
    """A time course's called tests of proteins, or with `feature_fit` of features."""
    analysis = plan_for(matrix, **{"type": "timecourse"} | keys)
    return call_curves(run_step(analysis.steps[role], matrix), alpha=analysis.settings["alpha"])


def time_course(matrix, **keys):
    """A time course's tables by name."""
    analysis, runner = plan_for(matrix, **{"type": "timecourse"} | keys), Runner(matrix, ALL_STEPS)
    steps = {role: runner.run(analysis.steps[role].recipe) for role in ("imputed", "feature_fit", "tested", "fit")}
    return conclude(**steps, **analysis.variants[0].final)[0]


def screened(matrix, **keys):
    """A similarity screen's tables by name."""
    variant = plan_for(matrix, **{"type": "similarity"} | keys).variants[0]
    return screen(run_step(variant.steps["clustered"], matrix), matrix.features, **variant.final)[0]


def posterior_of(matrix, **keys):
    """A short metaprotein fit."""
    return fit_for(matrix, **{"type": "metaprotein", "sweeps": 200, "draws": 25} | keys)
