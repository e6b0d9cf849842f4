"""The steps that write the methods text and the workbook."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pepweave.io.storage.files import json_text
from pepweave.output.publishing.methods import Account, describe, gather, methods_text
from pepweave.output.publishing.record import run_record

if TYPE_CHECKING:
    from pepweave.output.publishing.workbook import WorkbookTable


def methods_files(*, analyses: Sequence[Account]) -> dict[str, str]:
    """The methods text, and its parts for the report."""
    parts = gather({each["name"]: describe(each, run_record(each["tables"])) for each in analyses})
    return {"text": methods_text(**parts), "parts": json_text(parts)}


def workbook_file(*, tables: Sequence[WorkbookTable], output: str) -> None:
    from pepweave.output.publishing.workbook import write_workbook

    write_workbook(tables, output)
