"""The sample sheet: its rows, which are runs or channels, and the samples that they make up."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from pepweave.errors import InputError, quoted, suggest
from pepweave.io.readers.export import LABELS
from pepweave.io.readers.run_names import is_raw_file
from pepweave.io.sheets.dialects import (
    MANIFEST_COLUMNS,
    OTHER_RUN,
    dialect_of,
    is_manifest_row,
    with_fragpipe_fractions,
)
from pepweave.io.sheets.names import Names
from pepweave.io.sheets.placeholders import unused_channels, without_placeholders
from pepweave.io.sheets.plexes import SPECIMEN, assign_plexes
from pepweave.io.sheets.roles import is_control, roles
from pepweave.io.tables import NoHeader, header_key, open_table
from pepweave.matrix import Message

MOST_ROWS = 100_000
_NO_SAMPLE = "the sheet lists no sample. Add a row for each."
FIXED_COLUMNS = (
    *("sample", "condition", "run", "channel", "file", "plex", "fraction", "technical_replicate", "reference"),
    *LABELS,
)


@dataclass(frozen=True)
class Sheet:
    path: str
    rows: pd.DataFrame  # all text; the index says where each row is in the file, and `file` is one of the exports
    samples: pd.DataFrame  # a cell is empty where a sample's rows differ
    messages: tuple[Message, ...] = ()
    channels: tuple[str, ...] = ()  # all that are listed, the unused ones too
    other_runs: tuple[str, ...] = ()  # for each row, where another tool's sheet has two names for a run

    def error(self, place: str, problem: str) -> InputError:
        return InputError(problem, file=self.path, place=place)


def read_sheet(path: str | Path, exports: Sequence[str] = (), *, encoding: str | None = None) -> Sheet:
    """Read and check a sample sheet, in our layout or in another tool's.

    Parameters
    ----------
    path
        The sheet's file.
    exports
        The dataset's files. Rows whose `file` is another export are left out.
    encoding
        The text's encoding, where the file itself does not show it.

    Returns
    -------
    The sheet's `rows`, which are runs or channels, and the `samples` that they make up.

    Examples
    --------
    >>> read_sheet("resources/example/label_free/samples.tsv").samples["condition"].unique().tolist()
    ['control', 'treated']
    """
    try:
        rows, notes, names_its_samples = _read_rows(path, encoding)
        channels = tuple(dict.fromkeys(rows.get("channel", ())))
        rows = without_placeholders(_without_unused_channels(rows, notes), notes)
        rows = _of_these_exports(rows, exports, Path(path).parent, notes)
        other_runs = tuple(rows.get(OTHER_RUN, ()))
        rows = assign_plexes(rows.drop(columns=OTHER_RUN, errors="ignore"))
        _check_repeats(rows)
        samples = _samples(rows, forget_replicates=names_its_samples or _merges_replicates(rows))
    except InputError as error:
        raise error.located(file=path) from error
    messages = (*(Message("info", f"{path}: {note}") for note in dict.fromkeys(notes)), *_commented_out(rows, path))
    return Sheet(str(path), rows, samples, messages, channels, other_runs)


def _is_header(cells: list[str]) -> bool:
    return "sample" in map(header_key, cells) or dialect_of(cells) is not None or is_manifest_row(cells)


def _read_rows(path: str | Path, encoding: str | None) -> tuple[pd.DataFrame, list[str], bool]:
    """The rows, what to say about them, and whether they were in a layout that settles which rows are one sample."""
    try:
        table = open_table(path, is_header=_is_header, encoding=encoding)
    except NoHeader as error:
        spaced = len(error.columns) == 1 and "sample" in header_key(error.columns[0]).split()[:1]
        remedy = "Separate the cells with tabs or commas, not spaces. " if spaced else ""
        raise InputError(
            f'the sheet has no column "sample", only {quoted(error.columns)}. {remedy}'
            'Name the column of names "sample", or add it.'
        ) from error
    named = [position for position, name in enumerate(table.columns) if name]
    named = list(range(len(MANIFEST_COLUMNS))) if is_manifest_row(table.columns) else named
    parts, count = [], 0
    for batch in table.batches(text=named):
        if (count := count + batch.size) > MOST_ROWS:
            raise InputError(f"the sheet has more than {MOST_ROWS:,} rows, which is the limit. Is it the right file?")
        places = [batch.place(row) for row in range(batch.size)]
        parts.append(pd.DataFrame({at: batch.text[at].to_pylist() for at in named}, index=places, dtype="str"))
    header = table.columns
    if is_manifest_row(header):  # it has no header, so that was its first row
        parts.insert(0, pd.DataFrame([header[: len(named)]], index=["the first row"], dtype="str"))
        header, count = list(MANIFEST_COLUMNS), count + 1
    if not count:
        raise InputError(_NO_SAMPLE)
    rows = pd.concat(parts).apply(_as_seen).rename(columns=dict(enumerate(header)))
    if dialect := dialect_of(header):
        notes = [*table.notes, f"Read as {dialect.title}."]
        return _with_distinct_columns(dialect.convert(rows, notes)), notes, True
    fixed = {table.find(name): name for name in FIXED_COLUMNS}
    rows.columns = pd.Index([fixed.get(at, table.columns[at]) for at in named])
    return with_fragpipe_fractions(_with_distinct_columns(rows), table.notes), table.notes, False


def _with_distinct_columns(rows: pd.DataFrame) -> pd.DataFrame:
    if rows.columns.has_duplicates:
        raise InputError(f"there are two columns {quoted(rows.columns[rows.columns.duplicated()])}. Rename one.")
    return rows


def _as_seen(cells: pd.Series) -> pd.Series:
    """Normalize text.

    Cells that look the same are the same. Pasted text brings invisible characters, and accents in two forms.
    """
    cells = cells.str.replace("[\u00ad\u200b\u2060\ufeff]", "", regex=True)
    cells = cells.str.replace("[\u00a0\u2007\u202f]", " ", regex=True).str.strip()
    return cells.groupby(cells.str.normalize("NFC").to_numpy()).transform("first")


def _commented_out(rows: pd.DataFrame, path: str | Path) -> list[Message]:
    """Tell the user of rows that look like comments. They cannot be skipped, since animals are often named "#1"."""
    marked = rows["sample"].str.startswith("#")
    if marked.all() or not marked.any():
        return []
    names = quoted(rows["sample"][marked].unique())
    return [Message("warning", f'{path}: "#" does not leave out {names}. For that, delete the row.')]


def _without_unused_channels(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    if rows.empty:
        raise InputError(_NO_SAMPLE)
    nameless, unused = rows["sample"] == "", unused_channels(rows)
    if (stray := nameless & ~unused).any() or unused.all():
        raise InputError("this row has no `sample`. Name it, or delete the row.", place=stray.idxmax())
    if unused.any():
        notes.append(f"{unused.sum()} channels have no sample and count as unused.")
    return rows[~unused]


def _of_these_exports(rows: pd.DataFrame, exports: Sequence[str], folder: Path, notes: list[str]) -> pd.DataFrame:
    if "file" not in rows or not exports:
        return rows
    known = Names(exports)
    found = {name: known.find(name) if name else "" for name in rows["file"].unique()}
    if not any(found.values()) and (len(exports) == 1 or all(map(is_raw_file, found))):  # a column of raw files
        return rows.rename(columns={"file": "raw_file" if "run" in rows else "run"})
    folders = {Path(), folder, *(Path(export).parent for export in exports)}
    for place, name in rows["file"].items():
        if found[name] is None and not any((each / name).is_file() for each in folders):
            raise InputError(
                f'the file "{name}" is not in the dataset\'s `path`. {suggest(name, exports)}', place=place
            )
    if others := [name for name, export in found.items() if export is None]:
        notes.append(f"The rows of {quoted(others)} are left out, since that is not in the dataset's `path`.")
    kept = rows[~rows["file"].isin(others)]
    return kept.assign(file=kept["file"].map(found).astype("str"))


def _check_repeats(rows: pd.DataFrame) -> None:
    # Several channels of a plex may hold the same sample, as its references often do.
    apart = [name for name in ("sample", "fraction", "technical_replicate", "channel") if name in rows]
    if (repeated := rows.duplicated(apart)).any():
        place = repeated.idxmax()
        if (
            "run" in rows
            and rows["run"][place]
            and rows.duplicated([*apart, *rows.columns.intersection(["run", "file"])])[place]
        ):
            problem = f'sample "{rows["sample"][place]}" is listed again with the same run. Delete one of the rows.'
            raise InputError(problem, place=place)
        raise InputError(
            f'sample "{rows["sample"][place]}" is listed again. If these rows are its fractions or repeated '
            "injections, number them in a column `fraction` or `technical_replicate`. Otherwise rename one.",
            place=place,
        )
    rows = rows.assign(role=roles(rows))
    for name in ("condition", "reference", "role", *LABELS):
        # A sample in several plexes is merged later on, and may be the reference of only some.
        names = rows[
            SPECIMEN if name not in ("reference", "role") and SPECIMEN in rows and "plex" in rows else "sample"
        ]
        if name in rows and (differs := rows[name] != rows[name].groupby(names).transform("first")).any():
            place = differs.idxmax()
            raise InputError(
                f'sample "{names[place]}" has another `{name}` here than in an earlier row. Rows that share '
                "a name are merged, so correct the cell or rename the sample.",
                place=place,
            )


def _merges_replicates(rows: pd.DataFrame) -> bool:
    return "technical_replicate" in rows and rows.groupby("sample")["technical_replicate"].nunique().gt(1).any()


def _samples(rows: pd.DataFrame, *, forget_replicates: bool) -> pd.DataFrame:
    by_sample = rows.groupby("sample", sort=False)
    agree = by_sample.nunique() == 1
    for name in (name for name in agree if header_key(str(name)) == "role"):  # "QC" and "qc" agree
        agree[name] |= is_control(by_sample.first())
    samples = by_sample.first().where(agree, "").reset_index()
    return samples.drop(columns="technical_replicate", errors="ignore") if forget_replicates else samples
