"""Freeing the lock that a killed run left behind, so that the next one carries on without `--unlock`."""

import os
import socket
from pathlib import Path

_FOLDER = Path(".snakemake")


def free_stale_locks(results: str) -> None:
    """Every run holds a system lock, which ends with its process. If none is held, Snakemake's own are stale.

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
            _remove_own_locks(held, results)
        fcntl.flock(held, fcntl.LOCK_SH)
    except (ImportError, OSError):  # no such locks here, and Snakemake's advice to use `--unlock` stands
        return


def _remove_own_locks(held: int, results: str) -> None:
    here, locks = socket.gethostname().encode(), sorted((_FOLDER / "locks").glob("*.lock"))
    # Another workflow in this folder may be alive, but it has nothing to do in our results.
    ours = {lock.name.split(".")[0] for lock in locks if lock.name.endswith(".output.lock") and _is_ours(lock, results)}
    if ours and os.read(held, 1024) != here:
        return
    for lock in locks:
        if lock.name.split(".")[0] in ours:
            lock.unlink()
    os.pwrite(held, here, 0)
    os.ftruncate(held, len(here))


def _is_ours(lock: Path, results: str) -> bool:
    return f"{results}/steps/" in lock.read_text(encoding="utf-8", errors="replace")
