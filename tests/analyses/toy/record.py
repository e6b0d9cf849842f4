from pepweave.analyses.record import AnalysisType
from pepweave.lazy import Lazy
from pepweave.plan.step_kind import StepKind

_HERE = "pepweave.analyses.toy"

TOY = AnalysisType(
    title="Spread",
    plan=Lazy(f"{_HERE}.plan:plan_toy"),
    jobs=Lazy(f"{_HERE}.plan:toy_jobs"),
    steps={"measure_spread": StepKind(f"{_HERE}.spread:spread_tables")},
    listings=("spread",),
    figures=Lazy(f"{_HERE}.figures:PLOTTERS"),
    report=Lazy(f"{_HERE}.report:REPORT"),
)
