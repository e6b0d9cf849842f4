"""The names of the result tables, without `.tsv`, by the job that writes them."""

RATIO_TABLES = (
    *("runs", "ratios", "single_label", "detection", "ma_plots"),
    *("run_agreement", "fold_changes", "tests", "q_curve"),
)
TIME_TABLES = (
    *("timecourse", "timecourse_features", "patterns", "shapes"),
    *("members", "discordant", "filtered", "messages"),
)
ILLUSTRATION_TABLES = ("observation_counts", "examples")
REGRESSION_TABLES = ("slopes", "convergence", "reference_correlations")
SIMILARITY_TABLES = (
    *("similarity", "screens", "clusters", "signatures", "profiles"),
    *("split_proteins", "example_profiles", "filtered", "messages"),
)
APPLIED_TABLES = ("predictions", "scores", "roc", "performance", "alignment", "filtered", "messages")
METAPROTEIN_TABLES = (
    *("memberships", "metaproteins", "dominant", "motifs", "dense", "rollups", "example_features"),
    *("assay_peptides", *APPLIED_TABLES),
)
SUMMARY_TABLES = ("abundances", "means", "heatmap")
ALL_TABLES = (
    *("differential", "evaluation", "comparison", "enrichment", "recovery", "distances"),
    *(*RATIO_TABLES, *TIME_TABLES, *ILLUSTRATION_TABLES, *REGRESSION_TABLES),
    *(*SIMILARITY_TABLES, *METAPROTEIN_TABLES, *SUMMARY_TABLES),
)
