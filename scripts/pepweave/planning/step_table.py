"""The table of steps: for each rule, the function that does its work and how its result is stored."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Form:
    """How a result becomes a file and comes back. Functions are named as `lazy.load` takes them."""

    read: str
    write: str
    suffix: str = ".parquet"


def _stored(module: str, what: str, suffix: str = ".parquet") -> Form:
    return Form(f"pepweave.storage.{module}:read_{what}", f"pepweave.storage.{module}:write_{what}", suffix)


MATRIX, FIT = _stored("matrices", "matrix"), _stored("fits", "fit")
TABLE = Form("pepweave.storage.results:read_table", "pepweave.storage.files:write_tsv", ".tsv")
TEXT = Form("pepweave.storage.files:read_text", "pepweave.storage.files:write_text", "")


@dataclass(frozen=True)
class StepKind:
    function: str
    form: Form = TABLE  # of its result, or of those results that are neither tables nor text
    templates: str = ""  # the folder of `resources/` that it reads


STEPS = {
    "read": StepKind("pepweave.sheets.dataset:read_dataset", MATRIX),
    "filter": StepKind("pepweave.filtering.selection:select", MATRIX),
    "normalize": StepKind("pepweave.normalization:normalize", MATRIX),
    "impute": StepKind("pepweave.imputation:impute", MATRIX),
    "rollup": StepKind("pepweave.rollup:roll_up", MATRIX),
    "settings": StepKind("pepweave.storage.receipts:start_afresh"),
    "summarize": StepKind("pepweave.summary.step:summary_tables"),
    "qc": StepKind("pepweave.qc.step:check_quality"),
    "enrich": StepKind("pepweave.enrichment.step:enrich"),
    "figures": StepKind("pepweave.figures.folder:draw_into"),
    "sample_reference": StepKind("pepweave.qc.reference:sample_reference", _stored("references", "reference")),
    "sample_page": StepKind("pepweave.report.sample_step:sample_files", templates="report"),
    "report": StepKind("pepweave.report.page:report_file", templates="report"),
    "methods": StepKind("pepweave.publishing.step:methods_files", templates="methods"),
    "workbook": StepKind("pepweave.publishing.step:workbook_file", templates="captions"),
    "provenance": StepKind("pepweave.provenance:provenance_file"),
    "fit": StepKind("pepweave.differential.step:fit_step", FIT),
    "call": StepKind("pepweave.differential.tables:call_tables"),
    "evaluate": StepKind("pepweave.differential.tables:evaluation_tables"),
    "compare_round": StepKind("pepweave.comparison.trials:run_trial", _stored("trials", "trial", "")),
    "compare": StepKind("pepweave.comparison.table:compare_variants"),
    "ratios": StepKind("pepweave.ratio.peptides:peptide_ratios", MATRIX),
    "normalize_ratios": StepKind("pepweave.ratio.normalization:normalize_ratios", MATRIX),
    "fit_ratios": StepKind("pepweave.ratio.fit:fit_ratios", FIT),
    "diagnose_ratios": StepKind("pepweave.ratio.diagnostics_tables:diagnose_ratios"),
    "filter_series": StepKind("pepweave.timecourse.counts:filter_series", MATRIX),
    "fit_curves": StepKind("pepweave.timecourse.significance:fit_curves", FIT),
    "patterns": StepKind("pepweave.timecourse.tables:pattern_tables"),
    "illustrate_series": StepKind("pepweave.timecourse.tables:illustration_tables"),
    "workings": StepKind("pepweave.timecourse.tables:regression_tables"),
    "profiles": StepKind("pepweave.similarity.profiles:make_profiles", MATRIX),
    "cluster_profiles": StepKind("pepweave.similarity.clustering:cluster_profiles", MATRIX),
    "screen": StepKind("pepweave.similarity.tables:screen_tables"),
    "score_screen": StepKind("pepweave.similarity.tables:recovery_tables"),
    "distance_matrix": StepKind("pepweave.similarity.tables:distance_tables"),
    "filter_cohort": StepKind("pepweave.metaprotein.selection:filter_cohort", MATRIX),
    "fit_metaproteins": StepKind("pepweave.storage.posteriors:fit_resumably", _stored("posteriors", "posterior")),
    "train": StepKind("pepweave.metaprotein.training:train", _stored("predictors", "trained")),
    "metaproteins": StepKind("pepweave.metaprotein.tables:metaprotein_tables", _stored("models", "model")),
    "apply_model": StepKind("pepweave.storage.models:applied_tables"),
}
