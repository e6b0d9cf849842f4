"""Results of earlier settings, which would pass for current ones."""

from collections.abc import Collection
from pathlib import Path

RATIO_TABLES = (
    *("runs", "ratios", "single_label", "detection", "ma_plots"),
    *("run_agreement", "fold_changes", "tests", "q_curve"),
)
TIME_TABLES = (
    "timecourse",
    "timecourse_features",
    "patterns",
    "shapes",
    "members",
    "discordant",
    "filtered",
    "messages",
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
# Only these are ever removed: a user may keep other files in the results folder.
OPTIONAL_TABLES = (
    "differential",
    "evaluation",
    "comparison",
    *RATIO_TABLES,
    *TIME_TABLES,
    *ILLUSTRATION_TABLES,
    *REGRESSION_TABLES,
    *SIMILARITY_TABLES,
    *METAPROTEIN_TABLES,
    *SUMMARY_TABLES,
    "enrichment",
    "recovery",
    "distances",
)


def remove_leftovers(folder: Path, *, tables: Collection[str], variants: Collection[str]) -> None:
    """Remove the tables that an analysis no longer makes, and those of variants that it no longer has."""
    for table in set(OPTIONAL_TABLES) - set(tables):
        (folder / f"{table}.tsv").unlink(missing_ok=True)
    for variant in (folder / "variants").glob("*/"):
        if variant.name not in variants:
            remove_leftovers(variant, tables=(), variants=())
            if not any(variant.iterdir()):
                variant.rmdir()
