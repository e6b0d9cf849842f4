"""What a rule's job does with its order: read the inputs, call the step's function, and write the results."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import nullcontext
from functools import partial
from typing import Any, Literal, TypedDict

from pepweave.errors import InputError
from pepweave.lazy import load
from pepweave.matrix import Message
from pepweave.messages import MESSAGE_TABLES
from pepweave.paths import file_identity
from pepweave.plan.execution import MAIN_INPUT, execute
from pepweave.runtime.job import log
from pepweave.runtime.receipts import Receipt, recording
from pepweave.typedefs import Arguments


class Reading(TypedDict):
    """How one named input of a rule becomes an argument."""

    reader: str
    shape: Literal["one", "sequence", "mapping"]
    keys: list[str]  # of a mapping


class Order(TypedDict):
    """All that a job must know of the plan, as plain data."""

    function: str
    settings: Arguments
    readings: Mapping[str, Reading]
    user_files: Mapping[str, str]  # arguments that are paths
    writers: Mapping[str, str]  # by output
    described_by: list[str]  # the stored data, whose descriptions of proteins its tables are given
    results: str
    key: str
    stamp: str | None  # None for a stored step, whose name is its stamp
    file_identities: Mapping[str, str]  # of the user's files that it reads, when the run was planned
    input_stamps: Mapping[str, str]  # of the jobs whose results it reads


def carry_out(snakemake: Any) -> None:
    order: Order = snakemake.params.order
    with recording(order["results"], order["key"], order["stamp"]) if order["stamp"] else nullcontext():
        inputs = {name: _read(snakemake.input.get(name), each) for name, each in order["readings"].items()}
        offered = {
            "output": snakemake.output[0],
            "threads": snakemake.threads,
            "clearing": snakemake.params.get("clearing"),
        }
        function = load(order["function"])
        result = execute(function, inputs | dict(order["user_files"]), order["settings"], **offered)
        log_messages(_new_messages(result, inputs.get(MAIN_INPUT)))
        if order["described_by"]:
            from pepweave.io.annotation.results import stored_descriptions, with_descriptions

            result = with_descriptions(result, map(stored_descriptions, order["described_by"]))
        if result is not None:  # else the function has written it
            for name, path in snakemake.output.items():
                load(order["writers"][name])(result[name] if order["stamp"] else result, path)
        _check_inputs(order)


def _read(paths: Any, reading: Reading) -> Any:
    reader = load(reading["reader"])
    if reading["shape"] == "one":
        return reader(paths)
    each = map(reader, paths or ())
    return each if reading["shape"] == "sequence" else dict(zip(reading["keys"], each, strict=True))


def _check_inputs(order: Order) -> None:
    """Or results of other data would be kept under the name or the stamp of these."""
    for file, identity in order["file_identities"].items():
        if file_identity(file) != identity:
            raise InputError("this file was changed during the run. Run again.", file=file)
    read = partial(Receipt.read, order["results"])
    if any(read(key).stamp != stamp for key, stamp in order["input_stamps"].items()):
        problem = "another run has changed these results meanwhile. Give each study its own `results`, and run again."
        raise InputError(problem, file=order["results"])


def _new_messages(result: Any, before: Any) -> Iterator[Message]:
    if isinstance(result, Mapping):
        tables = (result[name] for name in MESSAGE_TABLES if name in result)
        yield from (Message(*row) for table in tables for row in table.itertuples(index=False))
    else:
        yield from getattr(result, "messages", ())[len(getattr(before, "messages", ())) :]


def log_messages(messages: Iterable[Message]) -> None:
    for message in messages:
        log.log(logging.WARNING if message.level == "warning" else logging.INFO, message.text)
