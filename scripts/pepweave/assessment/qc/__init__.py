"""Numbers that show whether an experiment is sound."""

QC_TABLES = ("samples", "sheet", "pca", "correlations", "gaps", "cv", "variance", "warnings", "drift")
