"""The name of a run, less what differs between the programs that wrote it."""

import re
import unicodedata

EXTENSIONS = re.compile(
    r"(\.(raw|d|dia|wiff2?|scan|mzml|mzxml|mz5|mgf|htrms|lcd|baf|tdf|ms2|txt|tsv|csv|xlsx?|parquet|gz|zip))+$", re.I
)


def without_extension(name: str) -> str:
    return EXTENSIONS.sub("", unicodedata.normalize("NFC", name))


def stem(name: str) -> str:
    """A run's name without its folder and extensions."""
    return without_extension(re.split(r"[/\\]", name.rstrip("/\\"))[-1])
