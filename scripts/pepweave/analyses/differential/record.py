"""The record of differential abundance."""

from pepweave.analyses.record import AnalysisType, Checks
from pepweave.lazy import Lazy
from pepweave.plan.step_kind import FIT, StepKind

_HERE = "pepweave.analyses.differential"

DIFFERENTIAL = AnalysisType(
    title="Differential",
    plan=Lazy("pepweave.plan.conditions:plan_differential"),
    jobs=Lazy("pepweave.plan.conditions:differential_jobs"),
    steps={"fit": StepKind(f"{_HERE}.step:fit_step", FIT), "adjust": StepKind(f"{_HERE}.adjustment:adjust_step", FIT)},
    adjust=Lazy(f"{_HERE}.plan:adjust_variant"),
    listings=("differential",),
    summary=Lazy(f"{_HERE}.summary:SUMMARY"),
    changes=Lazy(f"{_HERE}.kinases:signed_changes"),
    batch_design=Lazy("pepweave.plan.batches:contrast_design"),
    figures=Lazy(f"{_HERE}.figures:PLOTTERS"),
    report=Lazy(f"{_HERE}.report:REPORT"),
    checks=Checks(test_column="contrast", swaps=True),
    evidence="imputed",
)
