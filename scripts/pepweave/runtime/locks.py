"""Freeing the lock that a killed run left behind, so that the next one carries on without `--unlock`."""

import os
import socket
from collections.abc import Iterable
from pathlib import Path

from pepweave.plan.plan import RESERVED_FOLDERS

_FOLDER = Path(".snakemake")


def free_stale_locks(results: str, analyses: Iterable[str]) -> None:
    """Remove the Snakemake locks that a killed run left.

    Every run holds a system lock, which ends with its process. If none is held, Snakemake's own are stale.

    Some network file systems keep such locks for each machine, so a lock from another machine is left alone.
    """
    try:
        import fcntl

        _FOLDER.mkdir(exist_ok=True)
        held = os.open(_FOLDER / "pepweave.running", os.O_RDWR | os.O_CREAT, 0o666)  # open until this process ends
        try:
            fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            pass
        else:
            _remove(_own_locks(results, analyses), held)
        fcntl.flock(held, fcntl.LOCK_SH)
    except (ImportError, OSError):  # no such locks here, and Snakemake's advice to use `--unlock` stands
        return


def _own_locks(results: str, analyses: Iterable[str]) -> list[Path]:
    """Find the Snakemake locks that belong to this results folder.

    Another workflow in this folder may be alive and read our tables. But it reads no step, and writes no result.

    A lock lists all inputs of its run, but only the outputs that were still to be made.
    """
    signs = {"input": ["steps"], "output": [*RESERVED_FOLDERS, *analyses]}
    own = []
    for kind, names in signs.items():
        places = {Path(results, name) for name in names}
        for lock in (_FOLDER / "locks").glob(f"*.{kind}.lock"):
            paths = map(Path, lock.read_text(encoding="utf-8", errors="replace").splitlines())
            if any(places & {path, *path.parents} for path in paths):
                own.append(lock)
    return own


def _remove(locks: list[Path], held: int) -> None:
    here = socket.gethostname().encode()
    if locks and os.read(held, 1024) != here:
        return
    for lock in locks:
        lock.unlink()
    os.pwrite(held, here, 0)
    os.ftruncate(held, len(here))
