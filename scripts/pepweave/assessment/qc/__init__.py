"""Numbers that show whether an experiment is sound."""

COHORT_TABLES = ("sample_sheet", "injections", "carry_over", "pools", "pca_pools")
QC_TABLES = ("samples", "sheet", "pca", "correlations", "gaps", "cv", "variance", "warnings", "drift", *COHORT_TABLES)
FEWEST_ROWS, FEWEST_P_VALUES = 30, 200  # with fewer, single samples and the p-values are not checked
