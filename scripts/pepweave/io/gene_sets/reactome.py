"""Reactome's table by accession: a line for each protein and pathway, for all species together."""

import re
from collections import defaultdict
from itertools import dropwhile
from pathlib import Path

from pepweave.errors import InputError, quoted
from pepweave.io.gene_sets.catalogue import ORGANISMS
from pepweave.io.gene_sets.sets import Sets
from pepweave.io.readers.gene_sets import GeneSet, unquoted
from pepweave.io.tables.decoding import text_lines
from pepweave.io.tables.sources import AGAIN

LINE = re.compile(r'[^\t]+\t[" ]*R-[A-Z]{3}-\d+[" ]*\t[" ]*https?://', re.IGNORECASE)
_ISOFORM = re.compile(r"(?<=^[A-Z]\d[A-Z\d]{3}\d)-\d+$|(?<=^[A-Z]\d[A-Z\d]{7}\d)-\d+$")
_COLUMNS = ("accession", "pathway", "address", "name", "evidence", "species")


def read_reactome(path: str | Path, organism: str) -> Sets:
    """The organism's pathways. An isoform stands for its protein, since most searches report no other."""
    wanted, others = (ORGANISMS[organism].species or "").casefold(), set()
    members: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    # The table has no header, but a user may have added one.
    for number, line in dropwhile(lambda each: not LINE.match(each[1]), enumerate(text_lines(path), 1)):
        cells = line.rstrip().split("\t")
        if cells == [""] or line.startswith("#"):
            continue
        if len(cells) != len(_COLUMNS):
            problem = f"a line of Reactome's table has {quoted(_COLUMNS)}, and this one has {len(cells)} cells. {AGAIN}"
            raise InputError(problem, file=path, place=f"line {number}")
        if (species := unquoted(cells[5])).casefold() == wanted:
            members[unquoted(cells[3]), unquoted(cells[1])].add(_ISOFORM.sub("", unquoted(cells[0])))
        else:
            others.add(species)
    if not members:
        problem = f"there is no pathway for `organism: {organism}`, only for {quoted(sorted(others))}. Set `organism`."
        raise InputError(problem, file=path)
    return Sets.of([GeneSet(*key, tuple(sorted(own))) for key, own in members.items()]).named_apart()
