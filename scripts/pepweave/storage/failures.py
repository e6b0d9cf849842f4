"""One form for a write that fails, whichever library makes it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def naming_failure(path: str | Path) -> Iterator[None]:
    """A full disk's error names no file or a temporary one, and pyarrow buries the system's words in its own."""
    try:
        yield
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else str(error)
        raise OSError(error.errno, reason, str(path)) from error
