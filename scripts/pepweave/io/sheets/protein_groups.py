"""Which protein groups of separate searches stand for one protein."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Literal, Self

Level = Literal["protein", "site", "peptide"]  # what the exports' rows are
Pair = tuple[str, str]  # two groups, in alphabetical order

_FASTA_NAME = re.compile(r"^(?:sp|tr)\|([^|]+)\|.*")
_ISOFORM = re.compile(r"^([OPQ]\d[A-Z\d]{3}\d|[A-NR-Z]\d(?:[A-Z][A-Z\d]{2}\d){1,2})-\d+$")  # UniProt's accessions
_PEPTIDE = re.compile(r"[A-Z]{8}")  # a table without proteins has its features in their place


@dataclass(frozen=True)
class Group:
    """A protein group as it is spelled in some of the files."""

    name: str
    members: tuple[str, ...]  # accessions, the leading one first
    entries: frozenset[str]  # the same without the numbers of isoforms
    files: frozenset[int]
    features: int

    @classmethod
    def of(cls, name: str, files: Iterable[int], features: int) -> Self:
        listed = [name] if _PEPTIDE.match(name) else filter(None, map(str.strip, name.split(";")))
        members = tuple(_FASTA_NAME.sub(r"\1", each) for each in listed) or (name,)
        return cls(name, members, frozenset(map(without_isoform, members)), frozenset(files), features)


def without_isoform(accession: str) -> str:
    return _ISOFORM.sub(r"\1", accession)


def common_names(groups: Mapping[str, Group], level: Level, common_features: Mapping[Pair, int]) -> dict[str, str]:
    """The name that each group goes by once the files are joined. It does not depend on the files' order.

    The likest groups are joined first. Two that one search lists side by side are never joined, as it told them apart.
    `common_features` counts the features that one file has under one group of a pair, and another under the other.
    """
    related = set(related_pairs(groups))
    relatives = Counter(name for pair in related for name in pair)
    links = []
    for pair in related | set(common_features):
        first, second = groups[pair[0]], groups[pair[1]]
        common = common_features.get(pair, 0)
        if _may_join(first, second, level, common=common, alone=relatives[pair[0]] == relatives[pair[1]] == 1):
            ours, theirs = set(first.members), set(second.members)
            overlap = len(ours & theirs) / len(ours | theirs)
            links.append((ours != theirs, -common, first.members[0] != second.members[0], -overlap, pair))
    joined = {name: [group] for name, group in groups.items()}
    for *_, (one, other) in sorted(links):
        if all(_compatible(a, b, common_features) for a in joined[one] for b in joined[other]):
            both = joined[one] + joined[other]
            joined.update((group.name, both) for group in both)
    return {name: min(each, key=_preference).name for name, each in joined.items()}


def related_pairs(groups: Mapping[str, Group]) -> Iterator[Pair]:
    """The groups that share a protein, or isoforms of one, and are not in the same files."""
    holders = defaultdict(list)
    for name in sorted(groups):
        for entry in groups[name].entries:
            holders[entry].append(name)
    for names in holders.values():
        yield from (pair for pair in combinations(names, 2) if groups[pair[0]].files != groups[pair[1]].files)


def _may_join(first: Group, second: Group, level: Level, *, common: int, alone: bool) -> bool:
    if level == "site":  # a position counts from the start of the leading protein
        return first.members[0] == second.members[0]
    if not first.entries & second.entries:  # one razor peptide does not make two proteins one
        return 2 * common > max(first.features, second.features)
    return level == "protein" or common > 0 or alone or set(first.members) == set(second.members)


def _compatible(first: Group, second: Group, common_features: Mapping[Pair, int]) -> bool:
    """Whether two groups can be one. `A;B` in a third file does not make `A` and `B` so."""
    pair = (min(first.name, second.name), max(first.name, second.name))
    return not first.files & second.files and bool(first.entries & second.entries or pair in common_features)


def _preference(group: Group) -> tuple[int, int, int, str]:
    return -len(group.files), len(group.members), len(group.name), group.name
