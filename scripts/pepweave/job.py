"""What every rule's script does around its work: keep a log, and turn bad input into one clear message."""

import logging
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from pepweave.errors import InputError
from pepweave.matrix import Matrix, Message
from pepweave.storage.files import write_tsv
from pepweave.storage.matrices import read_matrix, write_matrix

ORIGINS = "_origins"  # the key of the config under which each job's log file maps to the config entry behind it

log = logging.getLogger("pepweave")


@contextmanager
def job(snakemake: Any) -> Iterator[None]:
    """Run a script's body. An error that names no file is put down to the config entry behind the job."""
    path = Path(snakemake.log[0])
    path.parent.mkdir(parents=True, exist_ok=True)
    logging.basicConfig(filename=path, filemode="w", encoding="utf-8", format="%(levelname)s: %(message)s")
    logging.captureWarnings(True)
    log.setLevel(logging.INFO)
    try:
        yield
    except InputError as error:
        file, place = snakemake.config.get(ORIGINS, {}).get(snakemake.log[0], (None, None))
        log.error(error.located(file=file, place=place))
        sys.exit(1)
    except OSError as error:
        problem = f"{error.filename or snakemake.output[0]}: {error.strerror or error}. Mend that and run again."
        print(f"Error: {problem}", file=sys.stderr)  # a full disk takes no log either
        logging.raiseExceptions = False
        log.error(problem)
        sys.exit(1)
    except Exception:
        log.exception("pepweave failed in a way that it should not. Please report this log.")
        raise


def pass_on(snakemake: Any, step: Callable[..., Matrix]) -> None:
    """The whole of a step that turns one stored matrix into the next."""
    before = read_matrix(snakemake.input.matrix)
    after = step(before, **snakemake.params.step)
    log_messages(after.messages[len(before.messages) :])
    write_matrix(after, snakemake.output.matrix)


def write_results(snakemake: Any, tables: Mapping[str, pd.DataFrame], told: Iterable[Message]) -> None:
    """The end of an analysis: its tables by name, and the messages of the plan and of all steps."""
    messages = list(dict.fromkeys([*(Message(*each) for each in snakemake.params.messages), *told]))
    log_messages(messages)
    for name, table in {**tables, "messages": pd.DataFrame(messages, columns=["level", "text"])}.items():
        write_tsv(table, snakemake.output[name])


def log_messages(messages: Iterable[Message]) -> None:
    for message in messages:
        log.log(logging.WARNING if message.level == "warning" else logging.INFO, message.text)
