"""A file's bytes, with gzip and zip wrappers taken off, and what kind of file they make."""

import gzip
import lzma
import shutil
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Literal, cast

from pepweave.errors import InputError, quoted, suggest
from pepweave.io.tables import limits

Kind = Literal["text", "parquet", "workbook"]

AGAIN = "Copy or export it again."
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_OTHER_FILES = {
    b"%PDF-": "a PDF document",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!\x1a": "a RAR archive",
    b"BZh91AY": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
    b"SQLite format 3": "a database",
    b"\x89HDF": "an HDF5 file",
    b"\x01\xa1F\x00i\x00n\x00": "an instrument's raw file",
    b"{\\rtf": "a rich text document",
    b"version https://git-lfs": "a Git LFS pointer to a file that was not fetched",
}
_UNPACKING_ERRORS = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError, ValueError)


class TableFile:
    """The innermost file at a path. It can be read any number of times and keeps nothing open in between."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self._wrappers: list[str | None] = []  # the name of a zip's member, or None for gzip
        self._copy: Path | None = None
        with self.unpacking():
            _require_file(self.path)
            self._stored_size = self.path.stat().st_size
            self.check_size(self._stored_size)
            self.kind = self._unwrap()

    def chunks(self, size: int) -> Generator[bytes, None, None]:
        total = 0
        with self.unpacking(), self._open() as stream:
            while chunk := stream.read(size):
                total += len(chunk)
                self.check_size(total)
                yield chunk

    def on_disk(self) -> Path:
        """A plain file with these bytes, for formats that are read out of order."""
        if not self._wrappers:
            return self.path
        if self._copy is None:
            try:
                folder = tempfile.mkdtemp(prefix="pepweave-")
                weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
                copy = Path(folder, "unpacked")
                with copy.open("wb") as stream:
                    stream.writelines(self.chunks(2**20))
            except OSError as error:  # or the readers would call the file damaged
                raise InputError(
                    f"the file cannot be unpacked into the folder for temporary files ({error.strerror}). "
                    "Make room there, name another folder in TMPDIR, or unpack the file yourself.",
                    file=self.path,
                ) from error
            self._copy = copy
        return self._copy

    def check_size(self, size: int, *, most: int | None = None) -> None:
        """Refuse a size after decompression that no real table has."""
        most = most or limits.MAX_BYTES
        if size > most:
            problem = f"the file holds more than the limit of {most:,} bytes. Export fewer columns, or split it."
            raise InputError(problem, file=self.path)
        if size > max(limits.EXPANSION_CHECKED_FROM, limits.MAX_EXPANSION * self._stored_size):
            raise InputError(
                f"the file unpacks to more than the limit of {limits.MAX_EXPANSION} times its size. "
                "If it really is a table, give it as plain text.",
                file=self.path,
            )

    @contextmanager
    def unpacking(self) -> Iterator[None]:
        """Turns what the system and the decompressors raise into our error."""
        try:
            yield
        except PermissionError as error:
            problem = "there is no permission to read the file. Close it in other programs, or change its permissions."
            raise InputError(problem, file=self.path) from error
        except _UNPACKING_ERRORS as error:
            raise InputError(f"the file is cut short or damaged ({error}). {AGAIN}", file=self.path) from error

    @contextmanager
    def _open(self) -> Iterator[IO[bytes]]:
        with ExitStack() as stack:
            stream: IO[bytes] = stack.enter_context(self.path.open("rb"))
            for member in self._wrappers:
                if member is None:
                    stream = cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=stream, mode="rb")))
                else:
                    stream = stack.enter_context(stack.enter_context(zipfile.ZipFile(stream)).open(member))
            yield stream

    def _unwrap(self) -> Kind:
        while len(self._wrappers) <= limits.MAX_NESTING:
            with self._open() as stream:
                start = stream.read(512)
            if start.startswith(b"\x1f\x8b"):
                self._wrappers.append(None)
            elif start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                members = self._members()
                if _WORKBOOK_PARTS.intersection(member.filename for member in members):
                    return "workbook"
                self._wrappers.append(self._only_table(members))
            else:
                return self._plain_kind(start)
        problem = f"archives are nested deeper than the limit of {limits.MAX_NESTING}. Unpack the table."
        raise InputError(problem, file=self.path)

    def _members(self) -> list[zipfile.ZipInfo]:
        if self._wrappers:  # a zip's directory is at its end, so first see that the end is within the limits
            for _ in self.chunks(2**20):
                pass
        with self._open() as stream, zipfile.ZipFile(stream) as archive:
            return [member for member in archive.infolist() if not _is_clutter(member.filename)]

    def _only_table(self, members: list[zipfile.ZipInfo]) -> str:
        if len(members) != 1:
            held = f"{len(members)} files ({quoted(member.filename for member in members)})" if members else "no file"
            raise InputError(f"the zip archive holds {held}. Unpack it and name the table itself.", file=self.path)
        if members[0].flag_bits & 1:
            raise InputError("the zip archive needs a password. Unpack it and name the table itself.", file=self.path)
        self.check_size(members[0].file_size)
        return members[0].filename

    def _plain_kind(self, start: bytes) -> Kind:
        if start.startswith(b"PAR1\x15"):  # the fifth byte tells it from text about the protein PAR1
            return "parquet"
        if start.startswith(_OLD_EXCEL):
            return "workbook"
        what = next((what for magic, what in _OTHER_FILES.items() if start.startswith(magic)), None)
        if start[257:263] in (b"ustar\0", b"ustar "):
            what = "a tar archive"
        if what:
            problem = f"this is {what}. Give the table as text, Parquet or xlsx, plain or in gzip or zip."
            raise InputError(problem, file=self.path)
        return "text"


def _is_clutter(name: str) -> bool:
    """Whether an archive's member is a folder, or something that macOS, Windows or Excel leaves beside a file."""
    path = PurePosixPath(name.replace("\\", "/"))
    return (
        name.endswith(("/", "\\"))
        or "__MACOSX" in path.parts
        or path.name.startswith((".", "~$"))
        or path.name.lower() in ("thumbs.db", "desktop.ini")
    )


def _require_file(path: Path) -> None:
    if path.is_dir():
        raise InputError("this is a folder. Name the file inside it.", file=path)
    if not path.exists():
        if not path.parent.is_dir():
            raise InputError(f'there is no such file, nor a folder "{path.parent}". Check the path.', file=path)
        neighbours = sorted(each.name for each in path.parent.iterdir() if not each.name.startswith("."))
        raise InputError(f"there is no such file. {suggest(path.name, neighbours)}", file=path)
    if not path.is_file():
        raise InputError("this is a pipe or a device. Save the table to an ordinary file.", file=path)
