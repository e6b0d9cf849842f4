"""Sheets in other tools' layouts, rewritten in ours."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from pepweave.errors import InputError, quoted
from pepweave.io.readers.run_names import is_raw_file, short_names
from pepweave.io.sheets.placeholders import is_placeholder, says_unused
from pepweave.io.sheets.sdrf import from_sdrf
from pepweave.io.tables import header_key

OTHER_RUN = "\tother run"  # a second name that an export may have for the run; no header can be spelled so
MANIFEST_COLUMNS = ("file", "experiment", "bioreplicate", "data type")

_Spellings = Mapping[str, tuple[str, ...]]  # for each of our columns, the headers' keys; the first present is taken
_RAW_FILE = ("raw file", "run", "file name", "filename")
_MSSTATS: _Spellings = {
    "run": _RAW_FILE,
    OTHER_RUN: ("experiment", *_RAW_FILE),
    "file": ("file",),
    "channel": ("channel",),
    "condition": ("condition",),
    "plex": ("mixture", "plex"),
    "fraction": ("fraction",),
    "technical_replicate": ("techrepmixture", "techrep", "technical replicate"),
    "replicate": ("bioreplicate", "biorep"),
}
_SPECTRONAUT: _Spellings = {
    **_MSSTATS,
    "run": ("file name", "run label"),
    OTHER_RUN: ("run label",),
    "replicate": ("replicate",),
    "baseline": ("reference", "is reference"),
}
_MAXQUANT: _Spellings = {
    "run": ("name",),
    "file": ("file",),
    "sample": ("experiment",),
    "fraction": ("fraction",),
    "condition": ("condition",),
    "channel": ("channel",),
}
_OPENMS_AS_MSSTATS = {
    "spectra filepath": "run",
    "fraction group": "techrep",
    "label": "channel",
    "msstats condition": "condition",
    "msstats bioreplicate": "bioreplicate",
    "msstats mixture": "mixture",
    "sample": "sample_number",
}


@dataclass(frozen=True)
class Dialect:
    title: str
    fits: Callable[[Sequence[str]], bool]  # a header
    convert: Callable[[pd.DataFrame, list[str]], pd.DataFrame]  # adds to the notes what the user should know


def dialect_of(header: Sequence[str]) -> Dialect | None:
    """The layout of a header that is not ours. A column `sample` makes it ours, but OpenMS has one too."""
    if "sample" in map(header_key, header):
        return _OPENMS if _OPENMS.fits(header) else None
    return next((each for each in _DIALECTS if each.fits(header)), None)


def is_sdrf(header: Sequence[str]) -> bool:
    return _has("source name", "comment data file")(header)


def is_msstats(header: Sequence[str]) -> bool:
    keys = set(map(header_key, header))
    return all(keys.intersection(_MSSTATS[name]) for name in ("run", "condition", "replicate"))


def _has(*keys: str) -> Callable[[Sequence[str]], bool]:
    return lambda header: set(keys) <= set(map(header_key, header))


def is_manifest_row(cells: Sequence[str]) -> bool:
    """Whether this is a row of FragPipe's manifest, which has no header."""
    kind = len(cells) >= 4 and re.fullmatch(r"(GPF-)?D[DI]A(\+|-Quant|-Lib)?", cells[3], re.IGNORECASE)
    return bool(kind and is_raw_file(cells[0]))


def with_fragpipe_fractions(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """FragPipe's annotation is in our layout, but has a row for each raw file and does not number them."""
    told_apart = rows.columns.isin(["fraction", "technical_replicate", "channel"]).any()
    if told_apart or not _has("file", "sample name", "replicate")(list(rows.columns)):
        return rows
    return _files_as_fractions(rows.drop_duplicates(), notes)


def _from_manifest(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    rows = rows.set_axis(list(map(header_key, rows.columns)), axis=1)
    rows = rows[rows["data type"].str.casefold() != "dia-lib"].drop_duplicates("file")  # these are not quantified
    files, experiments, replicates = (rows[name] for name in MANIFEST_COLUMNS[:3])
    replicates = replicates.mask(is_placeholder(replicates), "").str.normalize("NFKC")
    names = (experiments + "_" + replicates).where(replicates != "", experiments)
    names = names.mask(experiments == "", "exp" + names)  # as FragPipe names its folders
    # DIA runs are quantified one by one, so those of one experiment are replicates unless they share a number.
    alone = (replicates == "") & ((experiments == "") | rows["data type"].str.contains("DIA", case=False))
    alone &= names.duplicated(keep=False) | (experiments == "")
    sheet = {"sample": names.mask(alone, short_names(files)), "run": files, "condition": experiments}
    return _files_as_fractions(pd.DataFrame(sheet | {"replicate": replicates}), notes)


def _from_maxquant(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    rows = _renamed(rows, _MAXQUANT).drop_duplicates()
    rows = rows.assign(sample=rows["sample"].mask(rows["sample"] == "", rows["run"]))
    return rows if "channel" in rows else _files_as_fractions(rows.drop(columns="fraction"), notes)


def _from_spectronaut(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    rows = _renamed(rows, _SPECTRONAUT)
    rows = rows.drop(columns=[name for name in rows if header_key(name) in (".", "color", "label")])
    if "baseline" in rows:  # its "Reference" is the condition that others are compared with, which we list first
        later = ~rows["condition"].isin(rows["condition"][rows["baseline"].str.casefold() == "true"])
        rows = rows.iloc[later.argsort(kind="stable").to_numpy()].drop(columns="baseline")
    for name in rows:
        if header_key(name) == "quantity correction factor" and not rows[name].str.fullmatch(r"(1([.,]0*)?)?").all():
            notes.append(f'"{name}" is not applied to the export.')
    rows = _label_free(rows.drop_duplicates())
    return rows.assign(condition=rows["condition"].replace("Not Defined", ""))


def _from_openms(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    rows = rows.rename(columns=lambda name: _OPENMS_AS_MSSTATS.get(header_key(name), name))
    if rows["channel"].nunique() == 1:
        rows = rows.drop(columns=["channel", "mixture"], errors="ignore")
    return from_msstats(rows, notes)


def from_msstats(rows: pd.DataFrame, notes: list[str] | None = None) -> pd.DataFrame:
    """A sample is a channel of a mixture, or else a biological replicate in a condition."""
    rows, notes = _renamed(rows, _MSSTATS), [] if notes is None else notes
    # An annotation cut from a long table repeats each run, for every feature or for each label.
    if (repeated := rows.duplicated([name for name in _MSSTATS if name in rows])).any():
        notes.append(f"{repeated.sum()} rows repeat another, and count once.")
        rows = rows[~repeated]
    if "channel" not in rows:
        return _label_free(rows)
    samples = rows["plex" if "plex" in rows else "run"] + "_" + rows["channel"]
    unused = (rows["condition"] == "Empty") | (says_unused(rows["condition"]) & says_unused(rows["replicate"]))
    references = (rows["condition"] == "Norm").map({True: "true", False: "false"})
    return rows.assign(sample=samples.mask(unused, ""), reference=references)


def _label_free(rows: pd.DataFrame) -> pd.DataFrame:
    """Name each biological replicate in a condition, and number its injections."""
    unknown = is_placeholder(rows["replicate"]) | (rows["replicate"] == "")  # which must not tie runs together
    names = rows["condition"] + "_" + rows["replicate"]
    rows = rows.assign(sample=names.mask(unknown, short_names(rows["run"])))
    apart = [name for name in ("sample", "fraction", "technical_replicate") if name in rows]
    if "fraction" not in rows or rows["fraction"].nunique() == 1:
        return rows.assign(technical_replicate=(rows.groupby("sample").cumcount() + 1).astype("str"))
    if (repeated := rows.duplicated(apart)).any():
        raise InputError(
            "the sheet does not say which fractions belong to one injection. Number each sample's injections in a "
            "column `technical_replicate`.",
            place=repeated.idxmax(),
        )
    return rows


def _files_as_fractions(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    if not (repeated := rows["sample"].duplicated()).any():
        return rows
    notes.append(f"Several raw files make up {quoted(rows['sample'][repeated].unique())}, and count as fractions.")
    return rows.assign(fraction=(rows.groupby("sample").cumcount() + 1).astype("str"))


def _renamed(rows: pd.DataFrame, spellings: _Spellings) -> pd.DataFrame:
    keys, names = list(map(header_key, rows.columns)), list(rows.columns)
    for ours, theirs in spellings.items():
        if found := next((key for key in theirs if key in keys), None):
            if keys.count(found) > 1:
                raise InputError(f'several columns could be "{found}". Keep one.')
            names[keys.index(found)], keys[keys.index(found)] = ours, ""
    # Beside "Raw.file" and "Experiment", a column "run" only counts the runs.
    kept = [at for at, name in enumerate(names) if not keys[at] or name not in spellings]
    return rows.set_axis(names, axis=1).iloc[:, kept]


_OPENMS = Dialect(
    "OpenMS's experimental design",
    _has("spectra filepath", "label", "msstats condition", "msstats bioreplicate"),
    _from_openms,
)
_DIALECTS = (
    Dialect("SDRF", is_sdrf, from_sdrf),
    Dialect("an MSstats annotation", is_msstats, from_msstats),
    Dialect("Spectronaut's condition setup", _has("run label", "condition", "replicate"), _from_spectronaut),
    Dialect("MaxQuant's experimental design", _has("name", "fraction", "experiment"), _from_maxquant),
    Dialect("FragPipe's manifest", _has(*MANIFEST_COLUMNS), _from_manifest),
)
