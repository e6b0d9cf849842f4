"""A FASTA file or a table, as genes and descriptions that are looked up by a protein's name."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import pandas as pd

from pepweave.errors import InputError
from pepweave.io.annotation.headers import Entry, parse_header
from pepweave.io.readers.dates import is_date
from pepweave.io.tables import NoHeader, header_key, open_table, text_lines
from pepweave.io.tables.frames import NamedFrame
from pepweave.io.tables.sources import TableFile
from pepweave.protein_names import accession, entry_of, members_of

# Ours first, then UniProt's and BioMart's. Every column of names is used, and the first of each other kind.
_NAMES = (
    *("protein", "accession", "protein id", "protein accession", "uniprot", "uniprot id", "uniprot accession"),
    *("entry", "entry name", "from", "protein stable id", "protein stable id version"),
)
_GENES = ("gene", "gene symbol", "symbol", "gene names primary", "gene name", "genes", "gene names", "hgnc symbol")
_DESCRIPTIONS = ("description", "protein description", "protein names", "protein name", "gene description")
_NOTHING = ("NA", "N/A", "#N/A", "NaN", "-")
_ISOFORM_NAME = re.compile(r"^Isoform .+? of ")


@dataclass
class Catalogue:
    """Entries by name. A FASTA file's are kept as text, since a search finds only a small part of them."""

    examples: list[str] = field(default_factory=list)
    dates: list[str] = field(default_factory=list)  # cells of genes that a spreadsheet has spoiled
    _exact: dict[str, list[Entry | str]] = field(default_factory=lambda: defaultdict(list))
    _forms: dict[str, list[Entry | str]] = field(default_factory=lambda: defaultdict(list))

    def add(self, name: str, entry: Entry | str) -> None:
        if len(self.examples) < 3:
            self.examples.append(name)
        own = _own_part(name)
        entry_name = name.split("|")[2:3] if name.startswith(("sp|", "tr|")) else []
        for key in {name, own, *entry_name}:
            self._exact[key.upper()].append(entry)
        if (whole := entry_of(own)) != own:
            self._forms[whole.upper()].append(entry)

    def listed(self, name: str) -> Entry | None:
        found = self._exact.get(name.upper())
        return merged(map(_parsed, found)) if found else None

    def find(self, name: str) -> Entry | None:
        """A protein's own entry, or else that of another isoform or version of it."""
        own = _own_part(name).upper()
        if entry := self.listed(name) or self.listed(own):
            return entry
        if found := self._exact.get(entry_of(own)) or self._forms.get(entry_of(own)):
            entries = list(map(_parsed, found))
            return Entry(merged(entries).gene, _ISOFORM_NAME.sub("", entries[0].description))
        return None


def merged(entries: Iterable[Entry]) -> Entry:
    """One entry for several, in their order and without repeats."""
    genes, descriptions = zip(*entries, strict=True)
    return Entry(
        ";".join(dict.fromkeys(members_of(";".join(genes)))), "; ".join(dict.fromkeys(filter(None, descriptions)))
    )


def read_catalogue(path: str, *, encoding: str | None = None) -> Catalogue:
    """The file's content tells whether it is a FASTA file or a table."""
    if not isinstance(path, NamedFrame) and TableFile(path).kind == "text":
        lines = (line for line in map(str.strip, text_lines(path, encoding=encoding)) if line and line[0] not in ";#")
        if (first := next(lines, "")).startswith(">"):
            return _of_headers([first[1:], *(line[1:] for line in lines if line[0] == ">")])
    return _of_table(path, encoding)


def _own_part(name: str) -> str:
    """The accession in `sp|P1|A_HUMAN`, `P1|more` and MaxQuant's `CON__P1`."""
    own = accession(name.removeprefix("CON__"))
    first = own.partition("|")[0]
    return first if any(map(str.isdigit, first)) else own  # not a database's tag, as in `lcl|` or `rev_sp|`


def _parsed(entry: Entry | str) -> Entry:
    return entry if isinstance(entry, Entry) else parse_header(*[*entry.split(maxsplit=1), ""][:2])


def _of_headers(headers: Iterable[str]) -> Catalogue:
    catalogue = Catalogue()
    for header in filter(None, map(str.strip, headers)):
        catalogue.add(header.split(maxsplit=1)[0], header)
    return catalogue


def _is_header(cells: Iterable[str]) -> bool:
    keys = set(map(header_key, cells))
    return not keys.isdisjoint(_NAMES) and not keys.isdisjoint(_GENES + _DESCRIPTIONS)


def _of_table(path: str, encoding: str | None) -> Catalogue:
    try:
        table = open_table(path, is_header=_is_header, encoding=encoding)
    except NoHeader:
        problem = (
            'an annotation is a FASTA file, whose first line starts with ">", or a table with the column `protein` '
            "and `gene` or `description`. UniProt's `Entry`, `Gene Names` and `Protein names` do as well."
        )
        raise InputError(problem, file=path) from None
    names = [at for at in map(table.find, _NAMES) if at is not None]
    gene, description = table.find(*_GENES), table.find(*_DESCRIPTIONS)
    cells = table.read(text=[at for at in (*names, gene, description) if at is not None])

    def column(at: int | None) -> pd.Series:
        texts = pd.Series([""] * cells.size if at is None else cells.text[at].to_pylist(), dtype="str")
        return texts.mask(texts.isin(_NOTHING), "").str.replace(r"\s+", " ", regex=True)

    genes = column(gene)
    spoiled = is_date(genes)
    catalogue = Catalogue(dates=genes[spoiled].tolist())
    if gene is not None and header_key(table.columns[gene]) == "gene names":  # UniProt lists synonyms after spaces
        genes = genes.str.replace(r"([^;\s]+)[^;]*", r"\1", regex=True)
    entries = list(map(Entry, genes.mask(spoiled, ""), column(description)))
    for at in names:
        for group, entry in zip(column(at), entries, strict=True):
            for name, own in _members(group, entry):
                catalogue.add(name, own)
    return catalogue


def _members(group: str, entry: Entry) -> Iterator[tuple[str, Entry]]:
    """A row may be a protein group. What it says holds for each member only if it names one gene."""
    if members := members_of(group):
        yield ";".join(members), entry
    if len(members) > 1 and len(members_of(entry.gene)) == 1:
        yield from ((member, entry) for member in members)
