"""Text in any encoding and with any line ends, as blocks of whole lines in UTF-8 that end in LF."""

import codecs
import re
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pepweave.errors import InputError
from pepweave.io.tables import limits
from pepweave.io.tables.sources import AGAIN, TableFile

_MARKS = {  # UTF-32 first: its little-endian mark starts like UTF-16's
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_WIDE_BY_ZEROS = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_TELLTALE_UTF8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x88][\x80-\xbf]")
# Western words hold an accent here and there; Cyrillic, Greek and East Asian text is runs of such bytes.
_TELLTALE_OTHER_SCRIPT = re.compile(rb"[\xa1-\xff]{4}|(?:[\x81-\x83\x88-\x90][\x40-\xfc]){3}")
_NAME_ENCODING = 'Save it as UTF-8, or name its encoding in the dataset\'s config, such as `encoding: "cp1250"`.'
_CODE_PAGE_NOTE = (
    "The file is not UTF-8, so it was read as Western European Windows text (cp1252). "
    "If letters look wrong, set `encoding` in the dataset's config."
)


class Block(NamedTuple):
    data: bytes
    line: int  # the number of its first line
    unterminated: bool = False  # the file ended without a line end, and one was added


def add_note(notes: list[str], note: str) -> None:
    if note not in notes:
        notes.append(note)


def text_lines(path: str | Path, *, encoding: str | None = None, notes: list[str] | None = None) -> Iterator[str]:
    """The lines of a text file that may be compressed, without their ends. Remarks for the log are added to `notes`."""
    source = TableFile(path)
    if source.kind != "text":
        what = "a Parquet file" if source.kind == "parquet" else "a workbook"
        raise InputError(f"this is {what}, where plain text is needed. Save it as text.", file=source.path)
    blocks = text_blocks(source, encoding=encoding, notes=[] if notes is None else notes, size=2**18)
    return (line for block in blocks for line in block.data.decode().split("\n")[:-1])


def text_blocks(
    source: TableFile, *, encoding: str | None, notes: list[str], size: int
) -> Generator[Block, None, None]:
    size = min(size, limits.BLOCK_BYTES, limits.MAX_LINE_BYTES)  # so only a line that spans chunks can be too long
    line = 1
    try:
        with closing(source.chunks(size)) as chunks:
            first = next(chunks, b"")
            codec = _codec(first[:4096], encoding)
            stream: Iterator[bytes] = chain([first], chunks)
            if codec not in (None, "utf-8"):
                stream, codec = _transcoded(stream, str(codec)), "utf-8"
            decoder = _Utf8OrCodePage(notes, may_fall_back=codec is None)
            for data, unterminated in _whole_lines(stream):
                data = _with_lf(data)
                if (position := data.find(b"\0")) >= 0:
                    raise _BadText(f"there is a NUL byte, so this is not text or is damaged. {AGAIN}", data[:position])
                data = decoder.to_utf8(data)
                yield Block(data, line, unterminated)
                line += int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))
    except _BadText as error:
        raise InputError(error.problem, file=source.path, place=f"line {line + error.lines_before}") from None
    except InputError as error:
        raise error.located(file=source.path) from None
    if line == 1:
        raise InputError(f"the file is empty. {AGAIN}", file=source.path)


class _BadText(Exception):
    def __init__(self, problem: str, before: bytes = b"") -> None:
        self.problem = problem
        self.lines_before = before.count(b"\n")


def _codec(start: bytes, asked: str | None) -> str | None:
    """Choose the encoding. What the bytes show wins over the option, which serves all the files of a dataset."""
    if asked is not None:
        try:
            "a".encode(asked)
        except (LookupError, UnicodeError):
            problem = f'"{asked}" is not an encoding. Use a name such as "utf-8", "cp1250" or "shift_jis".'
            raise InputError(problem) from None
    for mark, codec in _MARKS.items():
        if start.startswith(mark):
            return codec
    zeros = tuple(2 * start[offset::4].count(0) > len(start[offset::4]) for offset in range(4))
    return _WIDE_BY_ZEROS.get(zeros) or (asked and codecs.lookup(asked).name)  # type: ignore[arg-type]


def _transcoded(chunks: Iterator[bytes], codec: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(codec)()
    for chunk in chain(chunks, [b""]):
        try:
            yield decoder.decode(chunk, final=not chunk).encode()
        except UnicodeError as error:
            good = error.object[: error.start] if isinstance(error, UnicodeDecodeError) else b""
            problem = f"the text is cut short, damaged or not {codec}. {_NAME_ENCODING}"
            raise _BadText(problem, good.decode(codec, "replace").encode()) from None


def _whole_lines(chunks: Iterator[bytes]) -> Iterator[tuple[bytes, bool]]:
    rest = b""
    for chunk in chunks:
        end = chunk.rfind(b"\n") + 1 or chunk.rfind(b"\r", 0, -1) + 1  # a final CR may be half of a CRLF
        if len(rest) + len(chunk) > limits.MAX_LINE_BYTES:
            first_end = re.search(rb"[\r\n]|\Z", chunk)
            if first_end and len(rest) + first_end.start() > limits.MAX_LINE_BYTES and not rest.endswith(b"\r"):
                limit = f"{limits.MAX_LINE_BYTES:,} bytes"
                raise _BadText(f"the line is longer than the limit of {limit}. Check that this is the right file.")
        if end or (chunk and rest.endswith(b"\r")):
            yield b"".join((rest, memoryview(chunk)[:end])), False
            rest = b""
        rest += chunk[end:]
    if rest := rest.removesuffix(b"\x1a"):  # the end-of-file mark that `copy a+b` adds on Windows
        yield rest + b"\n", not rest.endswith(b"\r")


def _with_lf(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    codes = np.frombuffer(data, np.uint8)
    if codes[-1] == ord("\n") and (codes[np.flatnonzero(codes == ord("\r")) + 1] == ord("\n")).all():
        return data.replace(b"\r", b"")  # several times faster than replacing pairs
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


class _Utf8OrCodePage:
    """Settles the encoding at the first byte beyond ASCII; all before it reads the same either way."""

    def __init__(self, notes: list[str], *, may_fall_back: bool) -> None:
        self._notes = notes
        self._codec = None if may_fall_back else "utf-8"

    def to_utf8(self, data: bytes) -> bytes:
        if data.isascii():
            return data
        if self._codec != "cp1252":
            try:
                data.decode()
            except UnicodeDecodeError as error:
                if self._codec or not data[: error.start].isascii():
                    problem = f"the file is UTF-8 up to here, and then damaged or in another encoding. {_NAME_ENCODING}"
                    raise _BadText(problem, data[: error.start]) from None
            else:
                self._codec = "utf-8"
                return data.replace(codecs.BOM_UTF8, b"")  # joined files have marks inside too
        return self._from_code_page(data)

    def _from_code_page(self, data: bytes) -> bytes:
        self._codec = "cp1252"
        add_note(self._notes, _CODE_PAGE_NOTE)
        if mixed := _TELLTALE_UTF8.search(data):
            raise _BadText(f"the file mixes UTF-8 with another encoding. {_NAME_ENCODING}", data[: mixed.start()])
        if other := _TELLTALE_OTHER_SCRIPT.search(data):
            raise _BadText(f"the text is neither UTF-8 nor Western European. {_NAME_ENCODING}", data[: other.start()])
        try:
            return data.decode("cp1252").encode()
        except UnicodeDecodeError as error:
            raise _BadText(f"the text is neither UTF-8 nor cp1252. {_NAME_ENCODING}", data[: error.start]) from None
