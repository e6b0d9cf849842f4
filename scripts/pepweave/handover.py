"""How a job hands on its result: as a stored step, or as an analysis's tables."""

import logging
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd

from pepweave.job import log
from pepweave.matrix import Message
from pepweave.storage.files import write_tsv
from pepweave.storage.matrices import read_matrix, write_matrix


def pass_on(snakemake: Any, step: Callable[..., Any], write: Callable[[Any, str], None] = write_matrix) -> None:
    """The whole of a step that turns one stored matrix into the next, or into what `write` stores."""
    before = read_matrix(snakemake.input.matrix)
    after = step(before, **snakemake.params.step)
    log_messages(after.messages[len(before.messages) :])
    write(after, snakemake.output[0])


def write_results(snakemake: Any, tables: Mapping[str, pd.DataFrame], told: Iterable[Message]) -> None:
    """The end of an analysis: its tables by name, and the messages of the plan and of all steps."""
    messages = list(dict.fromkeys([*(Message(*each) for each in snakemake.params.messages), *told]))
    log_messages(messages)
    for name, table in {**tables, "messages": pd.DataFrame(messages, columns=["level", "text"])}.items():
        write_tsv(table, snakemake.output[name])


def log_messages(messages: Iterable[Message]) -> None:
    for message in messages:
        log.log(logging.WARNING if message.level == "warning" else logging.INFO, message.text)
