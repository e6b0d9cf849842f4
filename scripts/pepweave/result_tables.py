"""The names of the result tables, without `.tsv`, by the job that writes them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from pepweave.matrix import Message

PlannedMessages = Iterable[Sequence[Any]]  # the plan's messages, each as its level and text

CALL_TABLES = ("differential", "filtered", "messages")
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
LISTINGS = {  # the tables that list the results of each kind of analysis, the main one first
    "differential": ("differential",),
    "ratio": ("differential",),
    "timecourse": ("timecourse", "shapes"),
    "similarity": ("similarity",),
    "metaprotein": ("metaproteins", "memberships", "predictions", "scores"),
    "saved_model": ("predictions",),
}
ALL_TABLES = (
    *("differential", "evaluation", "comparison", "enrichment", "recovery", "distances"),
    *(*RATIO_TABLES, *TIME_TABLES, *ILLUSTRATION_TABLES, *REGRESSION_TABLES),
    *(*SIMILARITY_TABLES, *METAPROTEIN_TABLES, *SUMMARY_TABLES),
)


def with_messages(tables: Mapping[str, Any], told: Iterable[Message], planned: PlannedMessages) -> dict[str, Any]:
    """The tables and `messages`, which has those of the plan and then those of all steps, each once."""
    messages = dict.fromkeys([*(Message(*each) for each in planned), *told])
    return {**tables, "messages": pd.DataFrame(list(messages), columns=["level", "text"])}
