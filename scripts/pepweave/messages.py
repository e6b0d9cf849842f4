"""The table of an analysis's messages."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from pepweave.matrix import Message

MESSAGE_TABLES = ("messages", "kinase_messages", "batch_messages")  # a job that follows the main tables has its own
FIGURE_MESSAGES = "index.messages.tsv"  # in the folder of figures, and only if there are any
PlannedMessages = Iterable[Sequence[Any]]  # the plan's messages, each as its level and text


def with_messages(tables: Mapping[str, Any], told: Iterable[Message], planned: PlannedMessages) -> dict[str, Any]:
    """Add the table `messages`, which has the plan's messages and then those of all steps, each once."""
    messages = dict.fromkeys([*(Message(*each) for each in planned), *told])
    return {**tables, "messages": pd.DataFrame(list(messages), columns=["level", "text"])}
