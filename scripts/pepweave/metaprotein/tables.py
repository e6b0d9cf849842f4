"""The jobs that write a cohort's tables."""

from typing import Any

from pepweave.matrix import Matrix
from pepweave.metaprotein.posterior import Posterior
from pepweave.metaprotein.results import conclude
from pepweave.metaprotein.training import Trained
from pepweave.readers.fasta import read_fasta
from pepweave.result_tables import PlannedMessages, with_messages


def metaprotein_tables(
    *,
    fit: Posterior,
    tested: Matrix,
    trained: Trained | None = None,
    fasta: str | None = None,
    messages: PlannedMessages,
    **settings: Any,
) -> dict[str, Any]:
    """The tables, and the `model` to save."""
    sequences = read_fasta(fasta) if fasta else None
    model, tables, told = conclude(fit, tested, trained=trained, sequences=sequences, **settings)
    return with_messages({"model": model, **tables}, told, messages)
