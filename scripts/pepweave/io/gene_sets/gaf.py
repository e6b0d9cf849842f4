"""GO's annotations (GAF 2), carried up to the terms above them."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from pepweave.errors import InputError, quoted
from pepweave.io.gene_sets.collection import Collection, named_apart
from pepweave.io.gene_sets.ontology import Ontology
from pepweave.io.readers.gene_sets import GeneSet, unquoted
from pepweave.io.tables.decoding import text_lines
from pepweave.io.tables.sources import AGAIN

LINE = re.compile(r'(?:[^\t]*\t){4}"?GO:\d+"?\t(?:[^\t]*\t){3}"?[PFC]"?\t')
_FEWEST_CELLS = 15  # of 17; the last two may be left off
_MOST_UNKNOWN = 0.01  # two files of about the same date differ by a few terms


def read_annotations(path: str | Path, ontology: Ontology) -> Collection:
    """A set for each term that has members. A member is written `identifier;symbol`, and either may match."""
    products, terms = _annotations(path)
    term_codes, identifiers = pd.factorize(np.array(terms, object))
    places = np.array([ontology.places.get(each, -1) for each in identifiers], int)[term_codes]
    if not (known := places >= 0).any():
        raise InputError("no annotation has a term of the ontology. Give GO's own go-basic.obo beside it.", file=path)
    codes, members = pd.factorize(np.array(products, object), sort=True)
    direct = csr_array((known[known], (places[known], codes[known])), shape=(len(ontology.names), len(members)))
    carried = (ontology.ancestors.T @ direct).tocsr().sorted_indices()
    listed = np.split(members[carried.indices], carried.indptr[1:-1])
    sets = named_apart(
        GeneSet(name, description, tuple(own.tolist()))
        for name, description, own in zip(ontology.names, ontology.descriptions, listed, strict=True)
        if len(own)
    )
    unknown = np.array([each not in ontology.places and each not in ontology.obsolete for each in identifiers])
    remark = ""
    if (share := unknown[term_codes].mean()) > _MOST_UNKNOWN:
        remark = (
            f'{share:.0%} of the annotations in "{Path(path).name}" were skipped, because the ontology lacks their '
            f"terms, such as {quoted(identifiers[unknown][:3])}. Use the go-basic.obo of the same release."
        )
    return Collection(Path(path).name, sets, ontology.release, remark)


def _annotations(path: str | Path) -> tuple[list[str], list[str]]:
    """The gene product and the term of each line that does not deny their link."""
    products, terms = [], []
    for number, line in enumerate(text_lines(path), 1):
        if line.startswith(("!", '"!')) or not line.strip():
            continue
        if line.count("\t") < _FEWEST_CELLS - 1:
            problem = f"an annotation has at least {_FEWEST_CELLS} cells, and this line has fewer. {AGAIN}"
            raise InputError(problem, file=path, place=f"line {number}")
        cells = line.split("\t", 5)[1:5]
        identifier, symbol, qualifier, term = map(unquoted if '"' in line else str.strip, cells)
        if "NOT" not in qualifier.upper():
            # A symbol such as PIP1;2 would be taken for two names, and match its relatives.
            products.append(identifier if ";" in symbol or "|" in symbol else f"{identifier};{symbol}")
            terms.append(term)
    return products, terms
