"""The sample sheet: its rows, which are runs or channels, and the samples that they make up."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from pepweave.errors import InputError, quoted, suggest
from pepweave.io.readers.export import LABELS
from pepweave.io.sheets.dialects import from_msstats, from_sdrf, is_msstats, is_sdrf
from pepweave.io.sheets.names import Names
from pepweave.io.sheets.plexes import SPECIMEN, assign_plexes
from pepweave.io.tables import NoHeader, header_key, open_table
from pepweave.matrix import Message

MOST_ROWS = 100_000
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

    def error(self, place: str, problem: str) -> InputError:
        return InputError(problem, file=self.path, place=place)


def read_sheet(path: str | Path, exports: Sequence[str] = (), *, encoding: str | None = None) -> Sheet:
    """Read and check a sample sheet, in our layout or as SDRF or an MSstats annotation.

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
        rows = _without_unused_channels(rows, notes)
        rows = _of_these_exports(rows, exports, Path(path).parent, notes)
        rows = assign_plexes(rows)
        _check_repeats(rows)
        samples = _samples(rows, forget_replicates=names_its_samples or _merges_replicates(rows))
    except InputError as error:
        raise error.located(file=path) from error
    messages = (*(Message("info", f"{path}: {note}") for note in notes), *_commented_out(rows, path))
    return Sheet(str(path), rows, samples, messages, channels)


def _is_header(cells: list[str]) -> bool:
    return "sample" in map(header_key, cells) or is_sdrf(cells) or is_msstats(cells)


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
    parts, count = [], 0
    for batch in table.batches(text=named):
        if (count := count + batch.size) > MOST_ROWS:
            raise InputError(f"the sheet has more than {MOST_ROWS:,} rows, which is the limit. Is it the right file?")
        places = [batch.place(row) for row in range(batch.size)]
        parts.append(pd.DataFrame({at: batch.text[at].to_pylist() for at in named}, index=places, dtype="str"))
    if not count:
        raise InputError("the sheet lists no sample. Add a row for each.")
    rows = pd.concat(parts).apply(_as_seen).rename(columns=dict(enumerate(table.columns)))
    if table.find("sample") is None:
        layout, convert = ("SDRF", from_sdrf) if is_sdrf(table.columns) else ("an MSstats annotation", from_msstats)
        return convert(rows), [*table.notes, f"Read as {layout}."], True
    fixed = {table.find(name): name for name in FIXED_COLUMNS}
    rows.columns = pd.Index([fixed.get(at, table.columns[at]) for at in named])
    if rows.columns.has_duplicates:
        raise InputError(f"there are two columns {quoted(rows.columns[rows.columns.duplicated()])}. Rename one.")
    return rows, table.notes, False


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
    nameless = rows["sample"] == ""
    unused = nameless & (rows["channel"] != "") if "channel" in rows else nameless & False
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
    if len(exports) == 1 and not any(found.values()):  # a column of raw files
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
        raise InputError(
            f'sample "{rows["sample"][place]}" is listed again. If these rows are its fractions or repeated '
            "injections, number them in a column `fraction` or `technical_replicate`. Otherwise rename one.",
            place=place,
        )
    for name in ("condition", "reference", *LABELS):
        # A sample in several plexes is merged later on, and may be the reference of only some.
        names = rows[SPECIMEN if name != "reference" and SPECIMEN in rows and "plex" in rows else "sample"]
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
    samples = by_sample.first().where(by_sample.nunique() == 1, "").reset_index()
    return samples.drop(columns="technical_replicate", errors="ignore") if forget_replicates else samples
