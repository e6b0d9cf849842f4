"""The table of steps, by rule: those that analyses share, and those that each type's record brings."""

from pepweave.analyses import TYPES, analysis_type
from pepweave.plan.step_kind import MATRIX, Form, StepKind

_SHARED = {
    "read": StepKind("pepweave.io.sheets.dataset:read_dataset", MATRIX),
    "filter": StepKind("pepweave.preprocessing.filtering.selection:select", MATRIX),
    "normalize": StepKind("pepweave.preprocessing.normalization:normalize", MATRIX),
    "add_controls": StepKind("pepweave.preprocessing.controls.joining:add_controls", MATRIX),
    "correct_drift": StepKind("pepweave.preprocessing.drift.step:correct_drift", MATRIX),
    "filter_on_pools": StepKind("pepweave.preprocessing.controls.precision:filter_on_pools", MATRIX),
    "drop_controls": StepKind("pepweave.preprocessing.controls.joining:drop_controls", MATRIX),
    "impute": StepKind("pepweave.preprocessing.imputation:impute", MATRIX),
    "rollup": StepKind("pepweave.preprocessing.rollup:roll_up", MATRIX),
    "call": StepKind("pepweave.assessment.contrast_tables:call_tables"),
    "evaluate": StepKind("pepweave.assessment.contrast_tables:evaluation_tables"),
    "compare_round": StepKind(
        "pepweave.assessment.comparison.trials:run_trial", Form.of("pepweave.assessment.comparison.stored", "trial", "")
    ),
    "compare": StepKind("pepweave.assessment.comparison.table:compare_variants"),
    "summarize": StepKind("pepweave.assessment.summary.step:summary_tables", traits=("summary",), described=False),
    "remove_batches": StepKind("pepweave.assessment.batches.step:adjusted_tables", described=False),
    "fetch_gene_sets": StepKind(
        "pepweave.io.gene_sets.cache:fetch_gene_sets",
        Form.of("pepweave.io.gene_sets.stored", "collection"),
        lacking="pepweave.io.gene_sets.stored:is_lacking",
    ),
    "enrich": StepKind("pepweave.assessment.enrichment.step:enrich", traits=("summary",)),
    "score_kinases": StepKind("pepweave.assessment.kinases.step:kinase_tables", traits=("changes",)),
    "qc": StepKind("pepweave.assessment.qc.step:check_quality", traits=("sample_design",)),
    "check_samples": StepKind("pepweave.assessment.qc.step:check_samples", traits=("sample_design",), described=False),
    "figures": StepKind("pepweave.output.figures.folder:draw_into", traits=("figures",)),
    "sample_reference": StepKind(
        "pepweave.assessment.qc.reference:sample_reference", Form.of("pepweave.assessment.qc.stored", "reference")
    ),
    "sample_page": StepKind(
        "pepweave.output.report.sample:sample_files", traits=("sample_page",), templates="report", described=False
    ),
    "report": StepKind("pepweave.output.report.page:report_file", traits=("report",), templates="report"),
    "methods": StepKind("pepweave.output.publishing.step:methods_files", templates="methods"),
    "workbook": StepKind("pepweave.output.publishing.step:workbook_file", templates="captions"),
    "h5ad": StepKind("pepweave.output.publishing.annotated:h5ad_file", traits=("summary",)),
    "provenance": StepKind("pepweave.runtime.provenance:provenance_file"),
    "settings": StepKind("pepweave.runtime.receipts:start_afresh"),
}
STEPS = _SHARED | {rule: kind for name in TYPES for rule, kind in analysis_type(name).steps.items()}
