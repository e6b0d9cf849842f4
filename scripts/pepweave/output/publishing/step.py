"""The steps that write the methods text and the workbook."""

from collections.abc import Mapping, Sequence
from typing import Any

from pepweave.io.storage.files import json_text
from pepweave.output.publishing.methods import describe, gather, methods_text
from pepweave.output.publishing.record import run_record


def methods_files(*, analyses: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    """The methods text, and its parts for the report."""
    parts = gather({each["name"]: describe(each, run_record(each["tables"])) for each in analyses})
    return {"text": methods_text(**parts), "parts": json_text(parts)}


def workbook_file(*, tables: Sequence[Mapping[str, str]], output: str) -> None:
    from pepweave.output.publishing.workbook import write_workbook

    write_workbook(tables, output)
