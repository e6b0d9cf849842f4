"""The records of metaproteins, and of a saved model that is applied to new cohorts."""

from pepweave.analyses.record import AnalysisType, Checks
from pepweave.lazy import Lazy
from pepweave.plan.step_kind import MATRIX, Form, StepKind

_HERE = "pepweave.analyses.metaprotein"

_COUNTED_WHEN = "before the model picks what it uses"
_PCA = "Samples that lie close together are alike. A cohort's outcomes often overlap here; batches should not part it."

METAPROTEIN = AnalysisType(
    title="Metaprotein",
    plan=Lazy(f"{_HERE}.plan:plan_metaprotein"),
    jobs=Lazy(f"{_HERE}.plan:metaprotein_jobs"),
    steps={
        "join_block": StepKind(f"{_HERE}.run_blocks:join_block", MATRIX),
        "filter_cohort": StepKind(f"{_HERE}.selection:filter_cohort", MATRIX),
        "fit_metaproteins": StepKind(
            f"{_HERE}.stored.posteriors:fit_resumably", Form.of(f"{_HERE}.stored.posteriors", "posterior")
        ),
        "relabel": StepKind(f"{_HERE}.relabelling:relabel"),
        "train": StepKind(f"{_HERE}.training:train", Form.of(f"{_HERE}.stored.predictors", "trained")),
        "metaproteins": StepKind(f"{_HERE}.tables:metaprotein_tables", Form.of(f"{_HERE}.stored.models", "model")),
    },
    listings=("metaproteins", "memberships", "predictions", "scores"),
    published=(
        *("metaproteins", "memberships", "predictions", "performance", "enrichment", "abundances", "scores"),
        *("assay_agreement", "relabelling"),
    ),
    summary=Lazy(f"{_HERE}.summary:SUMMARY"),
    figures=Lazy(f"{_HERE}.figures:PLOTTERS"),
    report=Lazy(f"{_HERE}.report:REPORT"),
    checks=Checks(
        batch_remedy="List it under `known`.", gaps_of_tested=True, counted_when=_COUNTED_WHEN, pca_caption=_PCA
    ),
    heat_map_label="score",
    switches={"model": "saved_model"},
)
SAVED_MODEL = AnalysisType(
    title="Saved model",
    plan=METAPROTEIN.plan,
    jobs=Lazy(f"{_HERE}.plan:saved_model_jobs"),
    steps={"apply_model": StepKind(f"{_HERE}.tables:applied_tables")},
    listings=("predictions",),
    published=("predictions", "performance", "scores"),
    figures=Lazy(f"{_HERE}.figures:APPLIED_PLOTTERS"),
    report=Lazy(f"{_HERE}.report:APPLIED_REPORT"),
    checks=Checks(batches=False, counted_when=_COUNTED_WHEN, pca_caption=_PCA),
)
