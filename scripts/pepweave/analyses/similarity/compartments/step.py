"""The jobs that write the tables and the messages of a map of compartments."""

import pandas as pd

from pepweave.analyses.similarity.compartments.assignment import map_compartments, map_messages
from pepweave.matrix import Matrix
from pepweave.messages import PlannedMessages, with_messages


def compartment_tables(*, profiles: Matrix, markers: str) -> dict[str, pd.DataFrame]:
    return map_compartments(profiles, markers)


def message_tables(
    *, profiles: Matrix, markers: str, assigned: pd.DataFrame, messages: PlannedMessages
) -> dict[str, pd.DataFrame]:
    """The tables that a screen would write, for a map with no screen beside it."""
    told = [*profiles.messages, *map_messages(assigned, markers)]
    return with_messages({"filtered": pd.DataFrame(profiles.removals)}, told, messages)
