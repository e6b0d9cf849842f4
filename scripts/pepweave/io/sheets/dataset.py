"""The read step: from a dataset's exports and sample sheet to its matrix."""

from collections.abc import Sequence
from typing import Any

from pepweave.io.readers.dispatch import read_export
from pepweave.io.readers.export import ReadOptions
from pepweave.io.sheets.join import join_sheet
from pepweave.io.sheets.sheet import read_sheet
from pepweave.matrix import Matrix


def read_dataset(path: Sequence[str], samples: str, **settings: Any) -> Matrix:
    """The arguments are the keys of a dataset."""
    options = ReadOptions(**settings)
    sheet = read_sheet(samples, path, encoding=options.encoding)
    wanted = {*sheet.rows["sample"], *sheet.rows.get("run", ())}
    return join_sheet([read_export(file, options, wanted=wanted) for file in path], sheet)
