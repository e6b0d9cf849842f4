"""The sample sheet: its rows, which are runs or channels, and the samples that they make up."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from pepweave.errors import InputError, quoted, suggest
from pepweave.matrix import Message
from pepweave.readers.export import LABELS
from pepweave.sheets.dialects import from_msstats, from_sdrf, is_msstats, is_sdrf
from pepweave.sheets.names import Names, channel_key
from pepweave.tables import NoHeader, header_key, open_table

MOST_ROWS = 100_000
FIXED_COLUMNS = (
    *("sample", "condition", "run", "channel", "file", "plex", "fraction", "technical_replicate", "reference"),
    *LABELS,
)
# The sheet's own name for a sample that has a column in each of several plexes. Users have columns called "specimen".
SPECIMEN = "name_in_sheet"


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
    """`exports` are the dataset's files. Rows whose `file` is another export are left out."""
    try:
        rows, notes, names_its_samples = _read_rows(path, encoding)
        channels = tuple(dict.fromkeys(rows.get("channel", ())))
        rows = _without_unused_channels(rows, notes)
        rows = _of_these_exports(rows, exports, Path(path).parent, notes)
        _check_plexes(rows)
        rows = _split_by_plex(_with_plexes(rows))
        _check_repeats(rows)
        samples = _samples(rows, forget_replicates=names_its_samples or _merges_replicates(rows))
    except InputError as error:
        raise InputError(error.problem, file=error.file or path, place=error.place) from error
    return Sheet(str(path), rows, samples, tuple(Message("info", f"{path}: {note}") for note in notes), channels)


def _is_header(cells: list[str]) -> bool:
    return "sample" in map(header_key, cells) or is_sdrf(cells) or is_msstats(cells)


def _read_rows(path: str | Path, encoding: str | None) -> tuple[pd.DataFrame, list[str], bool]:
    """The rows, what to say about them, and whether they were in a layout that settles which rows are one sample."""
    try:
        table = open_table(path, is_header=_is_header, encoding=encoding)
    except NoHeader as error:
        raise InputError(
            f'the sheet has no column "sample", only {quoted(error.columns)}. Add it, or rename the column of names.'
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
    rows = pd.concat(parts).rename(columns=dict(enumerate(table.columns)))
    if table.find("sample") is None:
        layout, convert = ("SDRF", from_sdrf) if is_sdrf(table.columns) else ("an MSstats annotation", from_msstats)
        return convert(rows), [*table.notes, f"Read as {layout}."], True
    fixed = {table.find(name): name for name in FIXED_COLUMNS}
    rows.columns = pd.Index([fixed.get(at, table.columns[at]) for at in named])
    if rows.columns.has_duplicates:
        raise InputError(f"there are two columns {quoted(rows.columns[rows.columns.duplicated()])}. Rename one.")
    return rows, table.notes, False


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


def _check_plexes(rows: pd.DataFrame) -> None:
    """A slip in `plex` would put a channel over the reference of another mixture."""
    if "plex" not in rows or "channel" not in rows or (rows["plex"] == "").all():
        return
    rows = rows[rows["channel"] != ""]
    if (empty := rows["plex"] == "").any():
        raise InputError("this row has no `plex`. Fill it in on every row, or delete the column.", place=empty.idxmax())
    if "run" in rows:
        first = rows.groupby([name for name in ("file", "run") if name in rows])["plex"].transform("first")
        if (differs := (rows["plex"] != first) & (rows["run"] != "")).any():
            place = differs.idxmax()
            raise InputError(
                f'run "{rows["run"][place]}" is in the plex "{rows["plex"][place]}" here and in "{first[place]}" in '
                "an earlier row. All channels of a run are one plex, so correct the cell.",
                place=place,
            )
    first = rows.groupby(["plex", rows["channel"].map(channel_key)])["sample"].transform("first")
    if (differs := rows["sample"] != first).any():
        place = differs.idxmax()
        raise InputError(
            f'channel "{rows["channel"][place]}" of the plex "{rows["plex"][place]}" holds "{rows["sample"][place]}" '
            f'here and "{first[place]}" in an earlier row. If the runs are fractions or repeated injections of one '
            "mixture, give these rows one `sample` name. Otherwise give each run its own `plex`.",
            place=place,
        )


def _with_plexes(rows: pd.DataFrame) -> pd.DataFrame:
    """Without a column `plex`, runs that carry the same samples in the same channels are one plex."""
    where = [name for name in ("file", "run") if name in rows]
    if "plex" in rows or "channel" not in rows or not where or (rows["channel"] == "").any():
        return rows
    runs = rows.assign(channel=rows["channel"].map(channel_key)).groupby(where, sort=False)
    loads = [frozenset(zip(run["channel"], run["sample"], strict=True)) for _, run in runs]
    if max(map(len, loads)) == 1:  # `run` names each channel's own column
        return rows
    # A run that lists only some of another's channels belongs to the same plex.
    fullest = [max((other for other in dict.fromkeys(loads) if load <= other), key=len) for load in loads]
    numbers = {load: number for number, load in enumerate(sorted(set(fullest), key=sorted), 1)}
    if len(numbers) == 1:
        return rows
    return rows.assign(plex=[f"plex{numbers[fullest[run]]}" for run in runs.ngroup()])


def _split_by_plex(rows: pd.DataFrame) -> pd.DataFrame:
    """A sample in several plexes gets a column in each: they cannot be merged before they are normalized."""
    if "plex" not in rows:
        return rows
    spread = rows.groupby("sample")["plex"].transform("nunique") > 1
    if not spread.any():
        return rows
    names = rows["sample"].mask(spread, rows["sample"] + " (" + rows["plex"] + ")")
    return rows.assign(**{SPECIMEN: rows["sample"], "sample": names})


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
