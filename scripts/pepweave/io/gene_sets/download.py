"""One download, which ends in a whole file or in an error, and never hangs."""

import math
import os
from concurrent.futures import Future, wait
from http.client import HTTPException
from threading import Thread
from typing import BinaryIO
from urllib.error import HTTPError, URLError
from urllib.request import Request, build_opener

from pepweave import __version__

MIRROR, TIMEOUT = "PEPWEAVE_MIRROR", "PEPWEAVE_DOWNLOAD_TIMEOUT"
MOST_BYTES = 10**9
_SECONDS = 30.0
_SLOWEST = 5_000  # bytes a second, over one timeout
_MOST_TIMEOUTS = 60  # for the whole file


class DownloadError(Exception):
    """Its text is the cause, as part of a sentence."""


def mirrored(address: str) -> str:
    """A mirror keeps each file under its maker's host and path."""
    mirror = os.environ.get(MIRROR, "").strip()
    if mirror and not mirror.startswith(("http://", "https://", "file://")):
        raise DownloadError(f"{MIRROR} must begin with http://, https:// or file://")
    return f"{mirror.rstrip('/')}/{address.partition('://')[2]}" if mirror else address


def download(address: str, file: BinaryIO, *, most: int | None = None) -> None:
    """Write what is at a maker's address, or at its mirror, to `file`."""
    address, seconds = mirrored(address), _timeout()
    done: Future[None] = Future()

    def work() -> None:
        try:
            _copy(address, file, seconds, most or MOST_BYTES)
            done.set_result(None)
        except Exception as error:
            done.set_exception(error)

    # A socket's timeout covers neither the look-up of a name nor an answer that trickles, so this thread keeps watch.
    # The other one ends at its next write once the caller has closed the file.
    Thread(target=work, daemon=True).start()
    before = 0
    for _ in range(_MOST_TIMEOUTS):
        if wait([done], seconds).done:
            try:
                return done.result()
            except (OSError, HTTPException, ValueError) as error:
                raise DownloadError(_cause(error)) from None
        if file.tell() - before < _SLOWEST * seconds:
            raise DownloadError(f"the server sent little or nothing for {seconds:g} s")
        before = file.tell()
    raise DownloadError(f"it took more than {seconds * _MOST_TIMEOUTS:g} s")


def _timeout() -> float:
    try:
        seconds = float(os.environ.get(TIMEOUT) or _SECONDS)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds <= 86_400:
        raise DownloadError(f"{TIMEOUT} must be a number of seconds, up to a day")
    return seconds


def _copy(address: str, file: BinaryIO, seconds: float, most: int) -> None:
    request = Request(address, headers={"User-Agent": f"pepweave/{__version__}"})
    # A new opener reads the proxy settings anew. Its timeout is the longer one, and only frees the thread.
    with build_opener().open(request, timeout=2 * seconds) as response:
        promised = int(response.headers.get("Content-Length") or 0)
        while max(promised, file.tell()) <= most and (chunk := response.read1(2**16)):
            file.write(chunk)
    if max(promised, file.tell()) > most:
        raise DownloadError(f"the file is larger than the limit of {most:,} bytes")
    if file.tell() < promised:
        raise DownloadError(f"the file was cut short at {file.tell():,} of {promised:,} bytes")


def _cause(error: Exception) -> str:
    if isinstance(error, HTTPError):
        error.close()
        return f"the server answered with error {error.code}"
    if isinstance(error, HTTPException):
        return "the answer was cut short or garbled"
    reason = error.reason if isinstance(error, URLError) else error
    return str(getattr(reason, "strerror", None) or reason)
