"""The name of a run, less what differs between the programs that wrote it."""

import re
import unicodedata

import pandas as pd

_RAW = "raw|d|dia|wiff2?|scan|mzml|mzxml|mz5|mgf|htrms|lcd|baf|tdf|ms2"
EXTENSIONS = re.compile(rf"(\.({_RAW}|txt|tsv|csv|xlsx?|parquet|gz|zip))+$", re.I)


def is_raw_file(name: str) -> bool:
    return bool(re.search(rf"\.({_RAW})(\.gz|\.zip)?[/\\]?$", name, re.I))


def without_extension(name: str) -> str:
    return EXTENSIONS.sub("", unicodedata.normalize("NFC", name))


def stem(name: str) -> str:
    """A run's name without its folder and extensions."""
    return without_extension(re.split(r"[/\\]", name.rstrip("/\\"))[-1])


def path_parts(name: str) -> list[str]:
    """A run's folders, and then its stem."""
    return re.split(r"[/\\]+", without_extension(name.rstrip("/\\")))


def short_names(runs: pd.Series) -> pd.Series:
    """The runs' stems. Where one stem is in several folders, each has as much of its folder as tells them apart."""
    paths = {run: path_parts(run) for run in runs}
    depths = range(1, max(map(len, paths.values()), default=0))
    for folders in ((), *((depth,) for depth in depths), *(depths[:last][::-1] for last in depths)):
        names = {
            run: "_".join([*(parts[-1 - depth] for depth in folders if depth < len(parts)), parts[-1]])
            for run, parts in paths.items()
        }
        if len({name.casefold() for name in names.values()} - {""}) == len(paths):
            return runs.map(names).astype("str")
    return runs
