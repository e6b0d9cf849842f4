"""Which columns of the exports each row of the sheet means. The join is by name, never by position."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from pepweave.errors import InputError, quoted, suggest
from pepweave.io.readers.export import LABELS, RATIOS, Export
from pepweave.io.readers.run_names import stem
from pepweave.io.sheets.names import Names, channel_key
from pepweave.io.sheets.plexes import SPECIMEN
from pepweave.io.sheets.roles import BLANK, roles
from pepweave.io.sheets.sheet import Sheet
from pepweave.matrix import Message

_NAME_COLUMNS = ("run", "alias", "plex")


@dataclass(frozen=True)
class Matches:
    columns: pd.DataFrame  # of all exports: `export`, `position`, `file`, `run`, `channel`, and `row` (-1 if left out)
    messages: tuple[Message, ...]


def match_rows(sheet: Sheet, exports: Sequence[Export]) -> Matches:
    columns = pd.concat(
        each.columns.assign(export=number, position=range(len(each.columns)), file=each.path)
        for number, each in enumerate(exports)
    )
    columns = columns.assign(**{name: "" for name in _NAME_COLUMNS if name not in columns})
    columns = columns.fillna(dict.fromkeys(_NAME_COLUMNS, "")).reset_index(drop=True)
    rows = sheet.rows.reindex(columns=sheet.rows.columns.union(["run", "channel", "file", "plex"]), fill_value="")
    rows, messages = _tags_as_numbers(rows.assign(sample=rows.get(SPECIMEN, rows["sample"])), columns, sheet.channels)
    finder = _Finder(columns)
    rows, kept = _as_the_export_has_them(rows, sheet, finder)

    by_sample = finder.by_sample_names(sheet.rows["sample"].iloc[kept], rows["file"])
    blanks = ((roles(rows) == BLANK) & (rows["channel"] == "")).tolist()
    own_name = rows["run"].where(rows["run"] != "", rows["sample"]).tolist()
    found: list[list[int]] = []
    for number, described_row in enumerate(rows.itertuples()):
        try:
            found.append(finder.of_row(described_row, sheet))
        except InputError:
            if by_sample is None and blanks[number] and not finder.named(own_name[number], rows["file"].iloc[number]):
                # A long export has no row for a run in which nothing was identified.
                found.append([])
                text = f'The blank "{own_name[number]}" is not in the export, and counts as empty. If something was'
                messages.append(Message("warning", f"{text} identified in it, correct its name in the sheet."))
                continue
            if by_sample is None:
                raise
            found.append(by_sample[number])
            messages = []
    for place, name, named, described in zip(rows.index, rows["sample"], by_sample or found, found, strict=True):
        if not set(described) <= set(named):  # a sample may keep only some runs of its experiment
            raise sheet.error(
                place, f'"{name}" is a run of the export, but `run` or `channel` names another. Make them agree.'
            )

    owners = [-1] * len(columns)
    for row, positions in enumerate(found):
        for position in positions:
            if owners[position] >= 0:
                raise sheet.error(
                    rows.index[row],
                    f"{_title(columns.iloc[position])} is taken by {rows.index[owners[position]]} too. Give each row "
                    "its own run or channel.",
                )
            owners[position] = row
    columns["row"] = [kept[row] if row >= 0 else row for row in owners]
    if len(kept) < len(sheet.rows):
        messages.append(
            Message("info", "The export has merged the runs of a sample already, so its rows count as one.")
        )
    return Matches(columns, (*messages, *_left_out(columns)))


def _as_the_export_has_them(rows: pd.DataFrame, sheet: Sheet, finder: "_Finder") -> tuple[pd.DataFrame, list[int]]:
    """The rows to match, and their numbers in the sheet.

    Where the engine has merged a sample's raw files into one column, one of the sample's rows stands for all.
    """
    if not sheet.other_runs and not rows["sample"].duplicated().any():
        return rows, list(range(len(rows)))
    known = finder.count_runs(rows["run"], rows["file"]) > 0
    others = pd.Series(sheet.other_runs or "", index=rows.index, dtype="str")
    if not known.any() and (finder.count_runs(others, rows["file"]) > 0).all():
        rows = rows.assign(run=others)
        repeats = rows.duplicated(["sample", "run", "channel", "file"])
    else:
        whole = (finder.count_runs(rows["sample"], rows["file"]) == 1) & ~known.groupby(rows["sample"]).transform("any")
        repeats = whole & rows.duplicated(["sample", "plex", "channel", "file"])
    return rows[~repeats], [number for number, repeat in enumerate(repeats) if not repeat]


class _Finder:
    def __init__(self, columns: pd.DataFrame) -> None:
        self.columns = columns
        self.channels = columns["channel"].map(channel_key).tolist()
        self.runs = list(zip(columns["file"], columns["run"], strict=True))
        self.files = {"": columns, **dict(list(columns.groupby("file")))}
        self.indexes = {
            file: [(Names(own[name]), own.groupby(name).groups) for name in _NAME_COLUMNS]
            for file, own in self.files.items()
        }

    def named(self, name: str, file: str) -> list[int]:
        for names, positions in self.indexes[file]:
            if (found := names.find(name)) is not None:
                return list(positions[found])
        return []

    def count_runs(self, names: pd.Series, files: pd.Series) -> pd.Series:
        """How many runs of the export each name stands for."""

        def count(name: str, file: str) -> int:
            try:
                return len({self.runs[position] for position in self.named(name, file)}) if name else 0
            except InputError:  # it fits several
                return len(self.runs)

        return pd.Series(list(map(count, names, files)), index=names.index)

    def by_sample_names(self, names: pd.Series, files: pd.Series) -> list[list[int]] | None:
        """The columns that bear the samples' own names, if there are such for every row."""
        try:
            found = [self._checked(self.named(name, file), name) for name, file in zip(names, files, strict=True)]
        except InputError:
            return None
        return found if all(found) and names.is_unique else None

    def of_row(self, row: tuple, sheet: Sheet) -> list[int]:
        place, sample, run, channel, file, plex = (
            getattr(row, name) for name in ("Index", "sample", "run", "channel", "file", "plex")
        )
        name = run or sample
        try:
            found = self.named(name, file)
            if not found and not run:
                found = self._implied(file, plex, channel)
            if not found:
                own = self.files[file]
                known = [each for each in [*own["run"], *own["alias"]] if each]
                raise InputError(
                    f'{"run" if run else "sample"} "{name}" is not in {", ".join(own["file"].unique())}. '
                    + suggest(stem(name), map(stem, known))
                )
            return self._checked(self._of_channel(found, channel), name)
        except InputError as error:
            raise sheet.error(place, error.problem) from error

    def _implied(self, file: str, plex: str, channel: str) -> list[int]:
        """Find the columns of a row that names no run.

        With no run named, a row may still be told by its plex, or by a file that has only one run.
        """
        if channel and plex and (found := self.named(plex, file)):
            return found
        own = list(self.files[file].index)
        return own if (file or channel) and len({self.runs[position] for position in own}) == 1 else []

    def _of_channel(self, found: list[int], channel: str) -> list[int]:
        if not channel or not any(self.channels[position] for position in found):
            return found
        key = channel_key(channel)
        chosen = [position for position in found if self.channels[position] == key]
        if not chosen:  # a 6-plex has "127", which engines may write as "127N"
            chosen = [position for position in found if self.channels[position].rstrip("nc") == key]
        if len({self.channels[position] for position in chosen}) != 1:
            choices = self.columns["channel"].iloc[found].unique()
            numbered = all(len(each) <= 2 for each in choices) and len(key) > 2
            hint = ", or list every tag and leave the `sample` of unused ones empty" if numbered else ""
            raise InputError(f'this run has no channel "{channel}". Choose from {quoted(choices, most=40)}{hint}.')
        return chosen

    def _checked(self, found: list[int], name: str) -> list[int]:
        """Check the columns that a row matched.

        Several columns are one row's only as the labels of a run, or as the runs of one experiment.
        """
        if len(found) < 2:
            return found
        chosen = self.columns.iloc[found]
        if chosen["file"].nunique() > 1:
            raise InputError(f'"{name}" is in {quoted(chosen["file"].unique())}. Say which in a column `file`.')
        if chosen["channel"].nunique() > 1 and not chosen["channel"].isin([*LABELS, *RATIOS]).all():
            raise InputError(
                f'"{name}" has the channels {quoted(chosen["channel"].unique(), most=40)}. Give the sheet a row for '
                "each, with the columns `run` and `channel`."
            )
        return found


def _tags_as_numbers(
    rows: pd.DataFrame, columns: pd.DataFrame, listed: Sequence[str]
) -> tuple[pd.DataFrame, list[Message]]:
    """Translate the sheet's tags to channel numbers.

    MaxQuant numbers its channels and never names the tags. A sheet that lists every tag gives their order.
    """
    tags = sorted(set(map(channel_key, listed)), key=lambda tag: (tag.rstrip("nc"), tag.endswith("c")))
    numbers = list(columns["channel"].unique())
    if len(tags) != len(numbers) or not all(re.fullmatch(r"\d{1,2}", number) for number in numbers):
        return rows, []
    if not all(re.fullmatch(r"1[1-3]\d[nc]?", tag) for tag in tags):
        return rows, []
    number_of = dict(zip(tags, sorted(numbers, key=int), strict=True))
    pairs = ", ".join(f"{tag.upper()} = {number}" for tag, number in number_of.items())
    text = f"The export numbers its channels, so the tags were taken in order of mass: {pairs}. Check that."
    return rows.assign(channel=rows["channel"].map(channel_key).map(number_of)), [Message("warning", text)]


def _title(column: pd.Series) -> str:
    return f'"{column["run"]}"' + (f' channel "{column["channel"]}"' if column["channel"] else "")


def _left_out(columns: pd.DataFrame) -> list[Message]:
    unused = columns[(columns["row"] < 0) & ~columns["channel"].isin(RATIOS)]
    names = dict.fromkeys(_title(column) for _, column in unused.iterrows())
    return [Message("info", f"The sheet leaves out {', '.join(names)}.")] if names else []
