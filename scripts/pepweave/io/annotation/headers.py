"""The gene and the description in a FASTA header, as each database writes them."""

import re
from typing import NamedTuple


class Entry(NamedTuple):
    gene: str
    description: str


# Each is for what follows a header's first word. The first that fits is used.
_STYLES = tuple(
    map(
        re.compile,
        (
            r"(?P<description>.*?) ?\b(?=(?:OS|OX|GN|PE)=)(?:.*?\bGN=(?P<gene>\S+))?.*",  # UniProt
            # Ensembl
            r"(?:pep|cds|cdna)\b.*? gene:\S+(?:.*? gene_symbol:(?P<gene>\S+))?"
            r"(?:.*? description:(?P<description>.*?)(?: ?\[Source:.*)?|.*)",
            # TAIR and Araport
            r"\| Symbols: *(?:no symbol available|(?P<gene>[^,|]*))[^|]*"
            r"(?:\| *(?:no full name available|(?!(?i:chr)\w+:)(?P<description>[^|]*)))?.*",
            r'(?P<gene>\S+) SGDID:[^"]*(?:"(?P<description>[^"]*))?.*',  # SGD
            r"(?P<gene>\S+) \[organism=.*",  # NCBI Datasets
            r"(?=\[\w+=)(?=(?:.*\[gene=(?P<gene>[^\]]*))?)(?:.*\[protein=(?P<description>[^\]]*))?.*",  # NCBI's CDS
            r"\|? ?(?P<description>.*?)(?: \[[A-Z][a-z]+ .*\])?",  # RefSeq, which ends in the species, and any other
        ),
    )
)
_GENCODE_FIELDS = 8  # protein, transcript, gene, two of Havana's ids, the transcript's name, the gene's name, length


def parse_header(name: str, rest: str) -> Entry:
    """`name` is the header's first word."""
    if name.startswith("ENS") and len(fields := name.split("|")) == _GENCODE_FIELDS:
        return Entry(fields[-2], "")
    rest = " ".join(rest.split())
    found = next(filter(None, (style.fullmatch(rest) for style in _STYLES))).groupdict("")
    return Entry(found.get("gene", "").strip(), found.get("description", "").strip())
