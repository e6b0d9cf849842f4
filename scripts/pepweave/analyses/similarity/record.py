"""The record of similarity screens, and that of a map of compartments with no screen beside it."""

from pepweave.analyses.record import AnalysisType, Checks
from pepweave.lazy import Lazy
from pepweave.plan.step_kind import MATRIX, StepKind

_HERE = "pepweave.analyses.similarity"

SIMILARITY = AnalysisType(
    title="Similarity",
    plan=Lazy(f"{_HERE}.plan:plan_similarity"),
    jobs=Lazy(f"{_HERE}.plan:similarity_jobs"),
    steps={
        "profiles": StepKind(f"{_HERE}.profiles:make_profiles", MATRIX),
        "cluster_profiles": StepKind(f"{_HERE}.clustering:cluster_profiles", MATRIX),
        "screen": StepKind(f"{_HERE}.tables:screen_tables"),
        "score_screen": StepKind(f"{_HERE}.tables:recovery_tables"),
        "distance_matrix": StepKind(f"{_HERE}.tables:distance_tables"),
    },
    listings=("similarity",),
    published=("similarity", "compartments", "compartment_scores"),
    summary=Lazy(f"{_HERE}.summary:SUMMARY"),
    figures=Lazy(f"{_HERE}.figures:PLOTTERS"),
    report=Lazy(f"{_HERE}.report:REPORT"),
    checks=Checks(
        replicates=False,
        batches=False,
        counted_when="before the screen picks its profiles",
        pca_caption="These samples are meant to differ. Neighbouring fractions or times should lie near each other.",
    ),
    switches={"references": "similarity", "marker_sets": "similarity", "compartments": "compartments"},
)
COMPARTMENTS = AnalysisType(
    title="Compartment",
    plan=SIMILARITY.plan,
    jobs=Lazy(f"{_HERE}.plan:compartment_jobs"),
    steps={
        "assign_compartments": StepKind(f"{_HERE}.compartments.step:compartment_tables"),
        "check_compartments": StepKind(f"{_HERE}.compartments.step:message_tables"),
    },
    listings=("compartments",),
    published=("compartments", "compartment_scores"),
    summary=Lazy(f"{_HERE}.summary:COMPARTMENT_SUMMARY"),
    figures=Lazy(f"{_HERE}.figures:COMPARTMENT_PLOTTERS"),
    report=Lazy(f"{_HERE}.report:COMPARTMENT_REPORT"),
    checks=SIMILARITY.checks,
)
