"""The jobs that write a cohort's tables."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pepweave.analyses.metaprotein.application import apply_model
from pepweave.analyses.metaprotein.posterior import Posterior
from pepweave.analyses.metaprotein.results import conclude
from pepweave.analyses.metaprotein.stored.models import read_model
from pepweave.analyses.metaprotein.training import Trained
from pepweave.io.readers.fasta import read_fasta
from pepweave.matrix import Matrix
from pepweave.messages import PlannedMessages, with_messages

_RELABELLING = ["round", "feature", "protein", "given_protein", "metaprotein", "fate"]


def metaprotein_tables(
    *,
    fit: Posterior,
    tested: Matrix,
    trained: Trained | None = None,
    relabelled: pd.DataFrame | None = None,
    fasta: str | None = None,
    messages: PlannedMessages,
    **settings: Any,
) -> dict[str, Any]:
    """The tables, and the `model` to save."""
    sequences = read_fasta(fasta) if fasta else None
    model, tables, told = conclude(fit, tested, trained=trained, sequences=sequences, **settings)
    tables["relabelling"] = pd.DataFrame(columns=_RELABELLING) if relabelled is None else relabelled
    return with_messages({"model": model, **tables}, told, messages)


def applied_tables(
    *,
    normalized: Matrix,
    cohorts: Mapping[str, Matrix],
    model: str,
    dataset: str,
    messages: PlannedMessages,
    **settings: Any,
) -> dict[str, pd.DataFrame]:
    """The tables of the model that is saved in the file `model`, for an analysis's dataset and its other cohorts."""
    tables, told = apply_model(read_model(model), {dataset: normalized, **cohorts}, **settings)
    return with_messages(tables | {"filtered": pd.DataFrame(normalized.removals)}, told, messages)
