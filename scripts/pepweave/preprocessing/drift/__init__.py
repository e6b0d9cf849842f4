"""Remove what the instrument's drift along the run order did to each feature."""

EXAMPLE_COLUMNS = ("id", "sample", "role", "batch", "run_order", "before", "correction")  # of `qc/drift.tsv`
