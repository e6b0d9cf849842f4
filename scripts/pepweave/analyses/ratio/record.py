"""The record of labelled ratios."""

from pepweave.analyses.ratio.columns import ABOVE, BELOW, PAIR, RUN
from pepweave.analyses.record import AnalysisType, Checks
from pepweave.io.readers.export import LABELS
from pepweave.lazy import Lazy
from pepweave.plan.step_kind import FIT, MATRIX, StepKind

_HERE = "pepweave.analyses.ratio"

RATIO = AnalysisType(
    title="Ratio",
    plan=Lazy(f"{_HERE}.plan:plan_ratio"),
    jobs=Lazy(f"{_HERE}.plan:ratio_jobs"),
    steps={
        "ratios": StepKind(f"{_HERE}.peptides:peptide_ratios", MATRIX),
        "normalize_ratios": StepKind(f"{_HERE}.normalization:normalize_ratios", MATRIX),
        "fit_ratios": StepKind(f"{_HERE}.fit:fit_ratios", FIT),
        "diagnose_ratios": StepKind(f"{_HERE}.diagnostics_tables:diagnose_ratios"),
    },
    listings=("differential",),
    summary=Lazy(f"{_HERE}.summary:SUMMARY"),
    changes=Lazy(f"{_HERE}.kinases:signed_changes"),
    figures=Lazy(f"{_HERE}.figures:PLOTTERS"),
    report=Lazy(f"{_HERE}.report:REPORT"),
    checks=Checks(
        test_column="contrast",
        own_columns=(RUN, PAIR, ABOVE, BELOW, *LABELS),
        seen="{:,.0f} ratios",
        pca_caption="Runs that lie close together are alike. Those with swapped labels should lie on opposite sides.",
    ),
    sample_design=Lazy(f"{_HERE}.checks:label_design"),
    sample_page=Lazy(f"{_HERE}.run_page:run_files"),
    sample_page_inputs=("read", "filtered", "proteins", "normalized", "runs"),
    evidence="filtered",
    of_ratios=True,
    heat_map_label="log2 fold change",
)
