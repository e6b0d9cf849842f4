"""Protein sequences from a FASTA file, found by the accessions that search engines write."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from pepweave.errors import InputError
from pepweave.io.tables import text_lines

_RESIDUES = re.compile(r"[A-Za-z*\s]*")
_DATABASE_FIELDS = re.compile(r"(?:sp|tr)\|([^|]+)(?:\|([^|]+))?|gi\|\d+\|[a-z]+\|([^|]+)(?:\|.*)?")


class Sequences:
    """Entries by their whole name, such as `sp|P1|A_HUMAN`, or else by a part of it, such as `P1`."""

    def __init__(self, entries: Iterable[tuple[str, str]], *, path: str | Path) -> None:
        self.path = path
        self._by_name: dict[str, set[str]] = {}
        self._by_part: dict[str, set[str]] = {}
        for name, sequence in entries:
            self._by_name.setdefault(name.rstrip("|"), set()).add(sequence)
            for part in _parts(name):
                self._by_part.setdefault(part, set()).add(sequence)

    @property
    def names(self) -> list[str]:
        return list(self._by_name)

    def get(self, accession: str) -> str | None:
        """The accession's sequence. An isoform such as `P1-2` never stands in for `P1`, whose numbering differs."""
        name = accession.rstrip("|")
        found = self._by_name.get(name) or self._by_part.get(name)
        for part in _parts(name)[:1]:
            is_database_name = _DATABASE_FIELDS.fullmatch(name)  # whose entry name may change between releases
            found = found or self._by_name.get(part) or (self._by_part.get(part) if is_database_name else None)
        if found and len(found) > 1:
            problem = f'"{accession}" names {len(found)} different sequences. Remove or rename all but one.'
            raise InputError(problem, file=self.path)
        return next(iter(found)) if found else None


def read_fasta(path: str | Path, *, encoding: str | None = None) -> Sequences:
    """A FASTA file, plain or compressed. An entry's name is the first word of its header."""
    sequences = Sequences(_entries(path, encoding), path=path)
    if not sequences.names:
        raise InputError('no line starts with ">". Give the FASTA file that was searched.', file=path)
    return sequences


def peptide_starts(peptide: str, sequence: str) -> list[int]:
    """Every place, from 0, at which the peptide starts. I and L weigh the same, so they agree if nothing else does."""
    return _starts(peptide, sequence) or _starts(peptide.replace("I", "L"), sequence.replace("I", "L"))


def _starts(peptide: str, sequence: str) -> list[int]:
    starts, start = [], sequence.find(peptide)
    while peptide and start >= 0:
        starts.append(start)
        start = sequence.find(peptide, start + 1)
    return starts


def _parts(name: str) -> list[str]:
    if fields := _DATABASE_FIELDS.fullmatch(name.rstrip("|")):
        return [field for field in fields.groups() if field]
    return [name.partition("|")[0]] if "|" in name else []


def _entries(path: str | Path, encoding: str | None) -> Iterator[tuple[str, str]]:
    name, pieces = "", list[str]()
    for number, line in enumerate(map(str.strip, text_lines(path, encoding=encoding)), 1):
        if not line or line[0] in ";#":
            continue
        if line[0] == ">" and (words := line[1:].split()):
            if name:
                yield name, _sequence(pieces)
            name, pieces = words[0], []
        elif name and _RESIDUES.fullmatch(line):
            pieces.append(line)
        else:
            problem = f'"{line[:40]}" is neither ">" with a name nor a sequence below one. Give an intact FASTA file.'
            raise InputError(problem, file=path, place=f"line {number}")
    if name:
        yield name, _sequence(pieces)


def _sequence(pieces: list[str]) -> str:
    return "".join("".join(pieces).split()).upper().rstrip("*")
