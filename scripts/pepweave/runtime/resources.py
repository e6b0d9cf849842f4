"""The memory and time that a job asks a scheduler for, from the size of its input. Generous guesses, not limits."""

import math
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow.parquet as pq

from pepweave.typedefs import Arguments

_BASE_MB, _BASE_MINUTES = 1000, 5  # Python, its libraries and a slow file system
_COPIES = 8  # of its input that a job may hold at once
_MB_PER_MINUTE = 50  # for one pass over the input
_EXPANSION = 6  # of compressed text
_COMPRESSED = {".gz", ".bz2", ".xz", ".zst", ".zip", ".xlsx", ".ods"}


class Size(NamedTuple):
    mb: float  # in memory
    rows: int = 0  # of the longest Parquet table


class Cost(NamedTuple):
    mb: float
    minutes: float


Model = Callable[[Size, Arguments], Cost]


def whole_table(size: Size, settings: Arguments) -> Cost:
    """The cost of a few passes over the input, for each imputation where there are several."""
    return Cost(_COPIES * size.mb, settings.get("draws", 1) * size.mb / _MB_PER_MINUTE)


def one_column(size: Size, settings: Arguments) -> Cost:
    return Cost(size.rows / 500, size.rows / 500_000)


def many_passes(size: Size, settings: Arguments) -> Cost:
    """The cost of resampling, permuting or iterating, or of a whole analysis for each variant."""
    passes = 20 * len(settings.get("variants", [None])) + settings.get("permutations", 0)
    return Cost(2 * _COPIES * size.mb, 25 + passes * size.mb / _MB_PER_MINUTE)


def all_pairs(size: Size, settings: Arguments) -> Cost:
    """The cost of clustering.

    A tree holds the distance of every pair of rows in 8 bytes; twice that leaves room for a copy.
    """
    pairs_mb = 8 * size.rows**2 / 2 / 1e6
    return Cost(_COPIES * size.mb + 2 * pairs_mb, (size.mb + pairs_mb) / _MB_PER_MINUTE)


def sampler(size: Size, settings: Arguments) -> Cost:
    """The cost of the Gibbs sampler. Chains may run side by side, which takes memory, or in turn, which takes time."""
    chains, sweeps = settings["chains"], settings["sweeps"] * settings.get("rounds", 1)
    return Cost(chains * (250 + 2 * _COPIES * size.mb), chains * sweeps * (1 + size.mb) / 500)


def needs(model: Model = whole_table, settings: Callable[[Any], Arguments] | None = None) -> dict[str, Any]:
    """A rule's `resources`, doubled on each retry. `settings` gives a job's settings from its wildcards."""

    def cost(wildcards: Any, files: Iterable[str]) -> Cost:
        return model(size_of(files), settings(wildcards) if settings else {})

    def mem_mb(wildcards: Any, input: Iterable[str], attempt: int) -> int:
        return math.ceil(_BASE_MB + cost(wildcards, input).mb) * 2 ** (attempt - 1)

    def runtime(wildcards: Any, input: Iterable[str], attempt: int) -> int:
        return math.ceil(_BASE_MINUTES + cost(wildcards, input).minutes) * 2 ** (attempt - 1)

    return {"mem_mb": mem_mb, "runtime": runtime}


def size_of(names: Iterable[str]) -> Size:
    """The size of files in memory.

    One that is not there yet counts as empty: Snakemake asks again when the job is ready.
    """
    sizes = []
    for path in map(Path, set(names)):
        for file in path.rglob("*") if path.is_dir() else [path]:
            try:
                status = file.stat()
            except OSError:
                continue
            sizes.append(_expanded(file, status.st_size, status.st_mtime_ns))
    return Size(sum(size.mb for size in sizes), max((size.rows for size in sizes), default=0))


@cache
def _expanded(file: Path, stored_bytes: int, modified: int) -> Size:
    suffix = file.suffix.lower()
    if suffix == ".parquet":
        try:
            table = pq.read_metadata(file)
        except (OSError, ValueError):  # the job that reads it says what is wrong
            return Size(stored_bytes / 1e6)
        return Size(max(8 * table.num_rows * table.num_columns, stored_bytes) / 1e6, table.num_rows)
    return Size(stored_bytes * (_EXPANSION if suffix in _COMPRESSED else 1) / 1e6)
