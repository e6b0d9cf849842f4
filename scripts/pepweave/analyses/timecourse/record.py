"""The record of time courses."""

from pepweave.analyses.record import AnalysisType, Checks
from pepweave.lazy import Lazy
from pepweave.plan.step_kind import FIT, MATRIX, StepKind

_HERE = "pepweave.analyses.timecourse"

TIMECOURSE = AnalysisType(
    title="Time course",
    plan=Lazy(f"{_HERE}.plan:plan_timecourse"),
    jobs=Lazy(f"{_HERE}.plan:timecourse_jobs"),
    steps={
        "filter_series": StepKind(f"{_HERE}.counts:filter_series", MATRIX),
        "fit_curves": StepKind(f"{_HERE}.significance:fit_curves", FIT),
        "adjust_curves": StepKind(f"{_HERE}.adjustment:adjust_curves", FIT),
        "patterns": StepKind(f"{_HERE}.tables:pattern_tables"),
        "illustrate_series": StepKind(f"{_HERE}.tables:illustration_tables"),
        "workings": StepKind(f"{_HERE}.tables:regression_tables"),
    },
    adjust=Lazy(f"{_HERE}.plan:adjust_variant"),
    listings=("timecourse", "shapes"),
    published=("timecourse", "time_changes", "shapes"),
    summary=Lazy(f"{_HERE}.summary:SUMMARY"),
    changes=Lazy(f"{_HERE}.kinases:signed_changes"),
    changes_table="time_changes",
    batch_design=Lazy(f"{_HERE}.batches:course_design"),
    figures=Lazy(f"{_HERE}.figures:PLOTTERS"),
    report=Lazy(f"{_HERE}.report:REPORT"),
    checks=Checks(
        test_column="test",
        swaps=True,
        batch_remedy="If it marks series that were measured together, name it as `replicate`.",
        pca_caption="Samples that lie close together are alike. Replicates should gather, and the times form a path.",
        nested_subjects=True,  # such a subject hides the groups' difference, but not the course of time
    ),
    evidence="imputed",
)
