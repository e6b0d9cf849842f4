"""Reads an export with the reader that its format needs."""

from collections.abc import Collection
from pathlib import Path

from pepweave.errors import InputError, suggest
from pepweave.io.readers.export import Export, ReadOptions
from pepweave.io.readers.formats.catalog import FORMATS
from pepweave.io.readers.formats.reading import read_table
from pepweave.io.readers.formats.recognition import open_export
from pepweave.io.readers.placeholders import without_placeholders
from pepweave.io.readers.special import SPECIAL_FORMATS, read_special, recognise

_DESCRIBED = tuple(dict.fromkeys(name for each in FORMATS for name in (each.engine, each.name)))
NAMES = ("auto", "matrix", *_DESCRIBED, *SPECIAL_FORMATS)


def read_export(path: str | Path, options: ReadOptions, *, wanted: Collection[str] = ()) -> Export:
    """Read one export of a search engine, recognising its format unless the options name it.

    Parameters
    ----------
    path
        The file.
    options
        The dataset's settings, such as `format` and `quantity`.
    wanted
        The sheet's names of samples and runs. A column with such a name is never skipped for holding text.

    Returns
    -------
    The file's log2 values, with a column for each run and channel.

    Examples
    --------
    >>> export = read_export("resources/example/label_free/features.tsv", ReadOptions())
    >>> export.columns["run"].tolist()[:2]
    ['control_1', 'control_2']
    """
    if options.format not in NAMES:
        raise InputError(f'there is no format "{options.format}". {suggest(options.format, NAMES)}', file=path)
    if options.columns and options.format not in ("auto", "matrix"):
        problem = f"`columns` describes a plain matrix, but `format` is {options.format}. Remove one of them."
        raise InputError(problem, file=path)
    try:
        is_open = options.format == "auto" and not options.columns
        name = recognise(path, options) if is_open else options.format
        if name in SPECIAL_FORMATS:
            export = read_special(name, path, options)
        else:
            export = read_table(*open_export(path, options), options, wanted=wanted)
        export = without_placeholders(export, keep=options.placeholders == "keep")
        if options.sites:
            from pepweave.io.readers.sites import sum_by_site

            return sum_by_site(export, options)
        return export
    except InputError as error:
        error.file = error.file or path
        raise
