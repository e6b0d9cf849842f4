"""The result tables of a pull-down. All of this is cheap, so that a changed threshold needs no new fit."""

from collections.abc import Mapping, Sequence

import pandas as pd

from pepweave.analyses.pulldown.interactors import COLUMNS, background_messages, rank_interactors
from pepweave.analyses.pulldown.recovery import bait_table, find_baits, recovery_messages
from pepweave.matrix import MatrixParts
from pepweave.messages import PlannedMessages, with_messages
from pepweave.models.calls import call
from pepweave.models.fit import Fit


def pulldown_tables(
    *,
    fit: Fit,
    read: MatrixParts,
    pairs: Sequence[Sequence[str]],
    named: Mapping[str, str],
    correction: str,
    alpha: float,
    min_log2_fc: float,
    messages: PlannedMessages,
) -> dict[str, pd.DataFrame]:
    """`pairs` are each contrast with its bait and control, and `named` has each bait's entry in the column `bait`."""
    # With two-sided p-values, a bait that only has less background would ease the threshold for its interactors.
    differential = call(fit, correction=correction, alpha=alpha, min_log2_fc=min_log2_fc, alternative="greater")
    interactors, found = rank_interactors(differential, pairs), find_baits(read.part([]).features, named)
    own = [(bait, protein) for bait, proteins in found.items() for protein in proteins]
    interactors["is_bait"] = pd.MultiIndex.from_frame(interactors[["bait", "protein"]]).isin(own)
    baits = bait_table(interactors, found)
    tables = {
        "interactors": interactors[list(COLUMNS)],
        "baits": baits,
        "differential": differential,
        "filtered": pd.DataFrame(fit.removals),
    }
    return with_messages(
        tables, [*fit.messages, *recovery_messages(baits, named), *background_messages(interactors)], messages
    )
