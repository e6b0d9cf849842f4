"""The read step: from a dataset's exports and sample sheet to its matrix."""

from collections.abc import Sequence
from typing import Any

from pepweave.io.annotation.features import annotate
from pepweave.io.readers.dispatch import read_export
from pepweave.io.readers.export import ReadOptions
from pepweave.io.sheets.join import join_sheet
from pepweave.io.sheets.sheet import read_sheet
from pepweave.matrix import Matrix


def read_dataset(path: Sequence[str], samples: str, **settings: Any) -> Matrix:
    """Read a dataset's exports and join them to its sample sheet.

    Parameters
    ----------
    path
        The export files.
    samples
        The sample sheet's file.
    **settings
        The dataset's other keys in the config, which are the fields of `ReadOptions`.

    Returns
    -------
    The log2 values with a column for each sample, after fractions and technical replicates were merged.

    Examples
    --------
    >>> folder = "resources/example/label_free"
    >>> read_dataset([f"{folder}/features.tsv"], f"{folder}/samples.tsv").values.shape
    (2467, 8)
    """
    options = ReadOptions(**settings)
    sheet = read_sheet(samples, path, encoding=options.encoding)
    wanted = {*sheet.rows["sample"], *sheet.rows.get("run", ()), *sheet.other_runs} - {""}
    return annotate(join_sheet([read_export(file, options, wanted=wanted) for file in path], sheet), options)
