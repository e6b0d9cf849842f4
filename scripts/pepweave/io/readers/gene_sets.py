"""Gene sets from a GMT file: on each line a name, a description and the members, with tabs between them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pepweave.errors import InputError, quoted
from pepweave.io.tables.decoding import text_lines

_FORMAT = "Each line of a GMT file has a set's name, a description and then the members, with tabs between them."
_WEIGHT = re.compile(r",-?\d+\.\d+$")  # as in "TP53,1.0"


@dataclass(frozen=True)
class GeneSet:
    name: str
    description: str
    members: tuple[str, ...]


def read_gene_sets(path: str | Path) -> list[GeneSet]:
    """The sets in the order of their names, each with its distinct members."""
    sets, lines = [], dict[str, int]()
    for number, line in enumerate(text_lines(path), 1):
        if not line.strip() or (line.startswith("#") and "\t" not in line.strip()):
            continue
        try:
            gene_set = _parse(line)
            if (first := lines.setdefault(gene_set.name, number)) != number:
                raise InputError(f'the set "{gene_set.name}" is also on line {first}. Join them or rename one.')
        except InputError as error:
            raise error.located(file=path, place=f"line {number}") from None
        sets.append(gene_set)
    if not any(each.members for each in sets):
        raise InputError(f"no line has members, so this is not a GMT file. {_FORMAT}", file=path)
    if genes := _genes_as_descriptions(sets):
        problem = f"the second column holds members, such as {quoted(genes, most=3)}, which would be lost."
        raise InputError(f"{problem} Insert a column of descriptions, which may be empty.", file=path)
    return sorted(sets, key=lambda each: each.name)


def _parse(line: str) -> GeneSet:
    if "\t" not in line:
        raise InputError(f"there is no tab, so this is not a GMT file. {_FORMAT}")
    name, description, *members = map(unquoted if '"' in line else str.strip, line.split("\t"))
    if not name:
        raise InputError(f"the set has no name. {_FORMAT}")
    if "," in line:
        members = [_WEIGHT.sub("", member) if "," in member else member for member in members]
    return GeneSet(name, description, tuple(sorted(set(members) - {""})))


def unquoted(cell: str) -> str:
    """Take off the quotes that spreadsheets put around a cell that holds a comma or a quote."""
    cell = cell.strip()
    return cell[1:-1].replace('""', '"').strip() if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _genes_as_descriptions(sets: Sequence[GeneSet]) -> list[str]:
    """Detect genes in the place of descriptions.

    A set of a factor's targets may have that factor as its description, but then has it in its name too.
    """
    described = {each.description for each in sets if each.description not in each.name}
    genes = set().union(*(described.intersection(each.members) for each in sets))
    return sorted(genes) if len(genes) > max(2, len(described) / 2) else []
