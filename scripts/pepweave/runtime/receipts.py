"""The record of the files that pepweave wrote in a results folder, which are the only ones that it may remove.

Each job keeps a receipt of its own in `.pepweave/`, so jobs on different machines never write to one file. A receipt
has a line of JSON for each file, and a last one with the job's stamp once it has finished.
"""

import hashlib
import json
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import TypedDict

from pepweave.errors import InputError
from pepweave.io.storage.files import before_naming, json_text, write_text
from pepweave.typedefs import Settings

FOLDER, FORMAT_VERSION = ".pepweave", 1
_SUFFIX = ".jsonl"


@dataclass
class Receipt:
    results: Path
    key: str  # the job's rule and place
    files: dict[str, str] = field(default_factory=dict)  # the checksum of each path within the results
    stamp: str | None = None  # None for a job that did not finish

    @classmethod
    def read(cls, results: str | Path, key: str) -> "Receipt":
        """Read a job's receipt, which is empty where there is none."""
        receipt = cls(Path(results), key)
        with suppress(FileNotFoundError, NotADirectoryError, ValueError):  # a kill can cut the last line short
            for entry in map(json.loads, receipt.path.read_text(encoding="utf-8").splitlines()):
                if entry.get("format_version", 0) > FORMAT_VERSION:
                    problem = "a newer pepweave wrote these results. Upgrade pepweave, or name another `results`."
                    raise InputError(problem, file=results)
                if "file" in entry and _lies_within(entry["file"]):
                    receipt.files[entry["file"]] = entry["sha256"]
                receipt.stamp = entry.get("stamp")
        return receipt

    @property
    def path(self) -> Path:
        return self.results / FOLDER / f"{self.key}{_SUFFIX}"

    def save(self) -> None:
        entries = [{"format_version": FORMAT_VERSION}, *({"file": a, "sha256": b} for a, b in self.files.items())]
        write_text("".join(json.dumps(entry) + "\n" for entry in entries), self.path)

    def add(self, **entry: str) -> None:
        with self.path.open("a", encoding="utf-8") as file:
            file.write(json.dumps(entry) + "\n")
            file.flush()
            os.fsync(file.fileno())

    def holds(self, name: str) -> bool:
        """Whether that file is still as it was written. One that the user has changed is theirs."""
        return name in self.files and checksum_of(self.results / name) == self.files[name]

    def remove_files(self, *, but: Collection[str] = ()) -> None:
        for name in self.files:
            if name not in but and self.holds(name):
                (self.results / name).unlink(missing_ok=True)


def all_receipts(results: str | Path) -> dict[str, Receipt]:
    folder = Path(results, FOLDER)
    keys = (path.relative_to(folder).as_posix().removesuffix(_SUFFIX) for path in folder.rglob(f"*{_SUFFIX}"))
    return {key: Receipt.read(results, key) for key in sorted(keys)}


def checksum_of(path: Path) -> str | None:
    """A file's checksum, or None for what is not an ordinary file."""
    if path.is_symlink() or not path.is_file():
        return None
    with suppress(FileNotFoundError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return None


@contextmanager
def recording(results: str | Path, key: str, stamp: str) -> Iterator[None]:
    """Note each file before it gets its name, so that not even a killed job leaves one that seems to be the user's."""
    Receipt.read(results, key).remove_files()
    receipt = Receipt(Path(results), key)
    receipt.save()

    def note(partial: Path, final: Path) -> None:
        receipt.add(file=final.relative_to(results).as_posix(), sha256=str(checksum_of(partial)))

    with before_naming(note):
        yield
    receipt.add(stamp=stamp)


class Clearing(TypedDict):
    """The jobs whose files are outdated, by their keys."""

    results: str
    planned: list[str]
    dropped: list[str]  # those that the plan no longer has
    inputs: list[str]  # files of theirs that this run reads, and that therefore stay


def start_afresh(*, settings: Settings, clearing: Clearing) -> dict[str, str]:
    """Remove outdated files, and give the record of an analysis's settings."""
    results = Path(clearing["results"])
    for key in (*clearing["planned"], *clearing["dropped"]):
        receipt = Receipt.read(results, key)
        receipt.remove_files(but=clearing["inputs"])
        if key in clearing["dropped"]:
            (results / f"logs/{key}.log").unlink(missing_ok=True)
            receipt.path.unlink(missing_ok=True)
            for folder in {PurePosixPath(name).parent for name in receipt.files}:
                _remove_empty(results, folder)
    return {"settings": json_text(settings)}


def _remove_empty(results: Path, folder: PurePosixPath) -> None:
    """Remove empty folders, such as a sample's. Those at the top stay, since other jobs may be about to write there."""
    with suppress(OSError):
        for each in [folder, *folder.parents][:-2]:
            (results / each).rmdir()


def _lies_within(name: str) -> bool:
    path = PurePosixPath(name)
    return not path.is_absolute() and ".." not in path.parts
