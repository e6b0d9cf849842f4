"""The jobs that write a screen's tables."""

from typing import Any

import pandas as pd

from pepweave.analyses.similarity.compartments.assignment import map_messages
from pepweave.analyses.similarity.screening import distance_matrix, screen
from pepweave.analyses.similarity.shortlist import recovery_table
from pepweave.matrix import Matrix, MatrixParts
from pepweave.messages import PlannedMessages, with_messages
from pepweave.typedefs import Choice


def screen_tables(
    *,
    profiles: Matrix,
    read: MatrixParts,
    messages: PlannedMessages,
    markers: str = "",
    assigned: pd.DataFrame | None = None,
    **settings: Any,
) -> dict[str, pd.DataFrame]:
    tables, told = screen(profiles, read.part([]).features, **settings)
    return with_messages(tables, told if assigned is None else [*told, *map_messages(assigned, markers)], messages)


def recovery_tables(*, similarity: pd.DataFrame, method: str) -> dict[str, pd.DataFrame]:
    return {"recovery": recovery_table(similarity, method=method)}


def distance_tables(*, profiles: Matrix, distance: Choice) -> dict[str, pd.DataFrame]:
    return {"distances": distance_matrix(profiles, distance=distance)}
