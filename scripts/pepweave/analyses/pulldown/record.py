"""The record of pull-downs."""

from pepweave.analyses.record import AnalysisType, Checks
from pepweave.lazy import Lazy
from pepweave.plan.step_kind import FIT, StepKind

_HERE = "pepweave.analyses.pulldown"

PULLDOWN = AnalysisType(
    title="Pull-down",
    plan=Lazy(f"{_HERE}.plan:plan_pulldown"),
    jobs=Lazy(f"{_HERE}.plan:pulldown_jobs"),
    steps={
        "fit_baits": StepKind(f"{_HERE}.step:fit_baits", FIT),
        "call_interactors": StepKind(f"{_HERE}.tables:pulldown_tables"),
    },
    listings=("differential", "interactors", "baits"),
    published=("interactors", "baits", "differential"),
    summary=Lazy(f"{_HERE}.summary:SUMMARY"),
    batch_design=Lazy("pepweave.plan.batches:contrast_design"),
    figures=Lazy(f"{_HERE}.figures:PLOTTERS"),
    report=Lazy(f"{_HERE}.report:REPORT"),
    # A bait shifts its whole background, so the p-values have no flat histogram to check.
    checks=Checks(even_depth=False, swaps=True, own_columns=("bait",)),
    evidence="imputed",
)
