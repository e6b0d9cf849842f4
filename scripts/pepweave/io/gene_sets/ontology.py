"""The terms of an OBO file, and which lie above which."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array, eye_array

from pepweave.errors import InputError, quoted
from pepweave.io.tables.decoding import text_lines
from pepweave.io.tables.sources import AGAIN

_TAGS = {"id", "name", "namespace", "alt_id", "is_a", "relationship", "is_obsolete", "data-version"}
Stanza = dict[str, list[str]]


@dataclass(frozen=True)
class Ontology:
    release: str
    names: list[str]
    descriptions: list[str]  # each term's identifier and branch
    places: dict[str, int]  # of the terms in use, by their identifiers, former ones too
    obsolete: set[str]
    ancestors: csr_array  # terms x terms: true for the term itself and all above it


def read_ontology(path: str | Path) -> Ontology:
    """Only `is_a` and `part_of` lead upwards: what regulates a process is not part of it."""
    header, *stanzas = _stanzas(path)
    if not stanzas or not all("id" in each for each in stanzas):
        raise InputError(f"the ontology has no terms, or one without an `id`. {AGAIN}", file=path)
    terms = [each for each in stanzas if each.get("is_obsolete") != ["true"]]
    places = {name: place for tag in ("alt_id", "id") for place, each in enumerate(terms) for name in _ids(each, tag)}
    obsolete = {name for each in stanzas for tag in ("alt_id", "id") for name in _ids(each, tag)} - places.keys()
    links = [(place, parent) for place, each in enumerate(terms) for parent in _parents(each)]
    if absent := sorted({parent for _, parent in links if parent.startswith("GO:")} - places.keys() - obsolete):
        problem = f"parent terms such as {quoted(absent[:3])} are not in the ontology, so it is cut short. {AGAIN}"
        raise InputError(problem, file=path)
    pairs = np.array([(place, places[parent]) for place, parent in links if parent in places], int).reshape(-1, 2)
    parents = csr_array((np.ones(len(pairs), bool), tuple(pairs.T)), shape=(len(terms), len(terms)))
    ancestors = eye_array(len(terms), dtype=bool, format="csr")
    while (further := ancestors + parents @ ancestors).nnz > ancestors.nnz:
        ancestors = further
    return Ontology(
        release=header.get("data-version", [""])[0].removeprefix("releases/"),
        names=[each.get("name", each["id"])[0] for each in terms],
        descriptions=[" ".join(_ids(each, "id") + each.get("namespace", [])) for each in terms],
        places=places,
        obsolete=obsolete,
        ancestors=ancestors,
    )


def _stanzas(path: str | Path) -> Iterator[Stanza]:
    """The header, and then each term."""
    stanza: Stanza = {}
    wanted = True
    for line in text_lines(path):
        tag, _, value = line.partition(":")
        if tag in _TAGS:
            if value := value.strip():
                stanza.setdefault(tag, []).append(value)
        elif line.startswith("["):
            if wanted:
                yield stanza
            stanza, wanted = {}, line.strip() == "[Term]"
    if wanted:
        yield stanza


def _ids(term: Stanza, tag: str) -> list[str]:
    return [value.split()[0] for value in term.get(tag, ())]  # a comment may follow


def _parents(term: Stanza) -> list[str]:
    related = (value.split() for value in term.get("relationship", ()))
    return _ids(term, "is_a") + [words[1] for words in related if words[0] == "part_of" and words[1:]]
