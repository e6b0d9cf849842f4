"""Named collections: downloaded once, and kept in a folder of the user's.

A copy is a folder with the maker's files and `copy.json`. It is named by the files' checksums, and gets that name
only when they are whole and have been read without an error. The file `current` names the copy that runs use.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from io import BytesIO
from pathlib import Path
from typing import Any
from uuid import uuid4

from platformdirs import user_cache_path

from pepweave.errors import InputError
from pepweave.io.gene_sets.catalogue import MAKERS, addresses
from pepweave.io.gene_sets.collection import Collection
from pepweave.io.gene_sets.download import DownloadError, download, mirrored
from pepweave.io.gene_sets.files import format_of, read_collections
from pepweave.io.storage.files import json_text

CACHE, FORMAT_VERSION = "PEPWEAVE_CACHE", 1
_RECORD, _CURRENT = "copy.json", "current"


def fetch_gene_sets(*, collection: str, organism: str, copy: str | None = None) -> dict[str, Collection]:
    """The step. A collection that cannot be had comes back empty with its `failure`, so that the run goes on."""
    shelf = _shelf(collection, organism)
    try:
        found = _cached(shelf, copy, organism)
        if not found:
            with _in_turn(shelf):
                found = _cached(shelf, copy, organism) or _downloaded(shelf, collection, organism)
        if not copy or found.origin["copy"] == copy:
            return {"sets": replace(found, name=collection)}
        failure = "the maker now has another copy"
    except DownloadError as error:
        failure = str(error)
    except OSError as error:
        failure = f"the cache {shelf} cannot be written: {error.strerror}; {CACHE} names another folder"
    if copy:
        failure = (
            f"the copy {copy}, which `enrichment.copies` or a repeated provenance.json asks for, is not in {shelf}, "
            f"and {failure}; set {CACHE} to the cache that has it, or run from a config without `copies`"
        )
    return {"sets": Collection(collection, failure=failure, origin={"organism": organism})}


def _shelf(collection: str, organism: str) -> Path:
    """The folder of a collection's copies. Where one file serves every organism, they share it."""
    cache = Path(os.environ.get(CACHE) or user_cache_path("pepweave")).expanduser()
    shared = addresses(collection, organism) == list(MAKERS[collection].files)
    return cache / "gene_sets" / (collection if shared else f"{collection}-{organism}")


@contextmanager
def _in_turn(shelf: Path) -> Iterator[None]:
    """Wait for another run's download. Without locks both download, which does no harm."""
    shelf.mkdir(parents=True, exist_ok=True)
    with (shelf / ".lock").open("a") as lock:
        with suppress(ImportError, OSError):
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
            for left in shelf.glob(".partial-*"):  # by runs that were killed
                shutil.rmtree(left, ignore_errors=True)
        yield


def _cached(shelf: Path, copy: str | None, organism: str) -> Collection | None:
    folder = shelf / (copy or _current(shelf))
    record = _intact(folder)
    return _with_origin(_read(folder, record["files"], organism), record, organism) if record else None


def _current(shelf: Path) -> str:
    with suppress(OSError, ValueError):
        return (shelf / _CURRENT).read_text(encoding="utf-8").strip()
    return ""


def _intact(folder: Path) -> dict[str, Any] | None:
    """A copy's record, if its files are still as they came."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        record = json.loads((folder / _RECORD).read_text(encoding="utf-8"))
        same = all(_checksum(folder / name) == each["sha256"] for name, each in record["files"].items())
        if same and record["format_version"] <= FORMAT_VERSION:
            return record
    return None


def _downloaded(shelf: Path, collection: str, organism: str) -> Collection:
    partial = shelf / f".partial-{uuid4().hex}"
    partial.mkdir()
    try:
        files = dict(_checked_download(address, partial) for address in addresses(collection, organism))
        try:
            found = _read(partial, files, organism)
        except InputError as error:
            raise DownloadError(f"{Path(error.file or '').name} arrived damaged or incomplete") from None
        today = datetime.now(UTC).date().isoformat()
        record: dict[str, Any] = {
            "format_version": FORMAT_VERSION,
            "release": found.release or _release(collection) or f"current on {today}",
            "copy": hashlib.sha256("".join(each["sha256"] for each in files.values()).encode()).hexdigest()[:16],
            "downloaded": today,
            "files": files,
        }
        (partial / _RECORD).write_text(json_text(record), encoding="utf-8")
        if not _intact(final := shelf / record["copy"]):
            shutil.rmtree(final, ignore_errors=True)
            partial.rename(final)
        if not _intact(shelf / _current(shelf)):
            partial.mkdir(exist_ok=True)
            (partial / _CURRENT).write_text(record["copy"], encoding="utf-8")
            (partial / _CURRENT).replace(shelf / _CURRENT)
        return _with_origin(found, record, organism)
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def _checked_download(address: str, folder: Path) -> tuple[str, dict[str, Any]]:
    path = folder / address.rpartition("/")[2]
    with path.open("w+b") as file:
        download(address, file)
        file.seek(max(file.tell() - 1, 0))
        last = file.read()
    try:
        expected = format_of(path) != "gmt"  # which is what any other text passes for
    except InputError:
        expected = False
    if not expected:
        raise DownloadError(f"the server sent a web page or something else in place of {path.name}")
    if path.suffix != ".gz" and last != b"\n":  # a server need not say how long a file is
        raise DownloadError(f"{path.name} was cut short")
    return path.name, {"address": mirrored(address), "sha256": _checksum(path), "bytes": path.stat().st_size}


def _release(collection: str) -> str:
    if address := MAKERS[collection].release:
        with suppress(DownloadError), BytesIO() as answer:
            download(address, answer, most=20)
            if (number := answer.getvalue().strip()).isdigit():
                return number.decode()
    return ""


def _read(folder: Path, files: dict[str, Any], organism: str) -> Collection:
    return read_collections([str(folder / name) for name in files], organism)[0]


def _with_origin(found: Collection, record: dict[str, Any], organism: str) -> Collection:
    origin = {"organism": organism} | {key: record[key] for key in ("copy", "downloaded", "files")}
    return replace(found, release=record["release"], origin=origin)


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
