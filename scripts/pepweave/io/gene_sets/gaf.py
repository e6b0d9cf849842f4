"""GO's annotations (GAF 2), carried up to the terms above them."""

import re
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy.sparse import csr_array

from pepweave.arrays import Ints
from pepweave.errors import InputError, quoted
from pepweave.io.gene_sets.collection import Collection
from pepweave.io.gene_sets.ontology import Ontology
from pepweave.io.gene_sets.sets import Sets
from pepweave.io.tables.decoding import text_blocks
from pepweave.io.tables.sources import AGAIN, TableFile

LINE = re.compile(r'(?:[^\t]*\t){4}"?GO:\d+"?\t(?:[^\t]*\t){3}"?[PFC]"?\t')
_FEWEST_CELLS = 15  # of 17; the last two may be left off
_MOST_UNKNOWN = 0.01  # two files of about the same date differ by a few terms


def read_annotations(path: str | Path, ontology: Ontology) -> Collection:
    """A set for each term that has members. A member is written `identifier;symbol`, and either may match."""
    (members, codes), (identifiers, term_codes) = map(_coded, _annotations(path))
    places = np.array([ontology.places.get(each, -1) for each in identifiers], int)[term_codes]
    if not (known := places >= 0).any():
        raise InputError("no annotation has a term of the ontology. Give GO's own go-basic.obo beside it.", file=path)
    direct = csr_array((known[known], (places[known], codes[known])), shape=(len(ontology.names), len(members)))
    carried = ontology.ancestors.T.tocsr() @ direct
    sets = Sets(ontology.names, ontology.descriptions, members.tolist(), carried).named_apart()
    unknown = np.array([each not in ontology.places and each not in ontology.obsolete for each in identifiers])
    remark = ""
    if (share := unknown[term_codes].mean()) > _MOST_UNKNOWN:
        remark = (
            f'{share:.0%} of the annotations in "{Path(path).name}" were skipped, because the ontology lacks their '
            f"terms, such as {quoted(identifiers[unknown][:3])}. Use the go-basic.obo of the same release."
        )
    return Collection(Path(path).name, sets, ontology.release, remark)


def _coded(blocks: list[pa.Array]) -> tuple[np.ndarray, Ints]:
    coded = pa.concat_arrays(blocks).dictionary_encode()
    return np.array(coded.dictionary.to_pylist(), object), coded.indices.to_numpy()


def _annotations(path: str | Path) -> tuple[list[pa.Array], list[pa.Array]]:
    """The gene product and the term of each line that does not deny their link, block by block."""
    products, terms = [], []
    for block in text_blocks(TableFile(path), encoding=None, notes=[], size=2**22):
        lines = pc.split_pattern(pa.array([block.data], pa.string()), "\n").flatten()
        used = pc.invert(pc.match_substring_regex(lines, r'^\s*("?!|$)'))
        cells = pc.split_pattern(lines, "\t", max_splits=_FEWEST_CELLS - 1)
        if (short := pc.index(pc.and_(used, pc.less(pc.list_value_length(cells), _FEWEST_CELLS)), True).as_py()) >= 0:
            problem = f"an annotation has at least {_FEWEST_CELLS} cells, and this line has fewer. {AGAIN}"
            raise InputError(problem, file=path, place=f"line {block.line + short}")
        cells = cells.filter(used)
        identifier, symbol, qualifier, term = (pc.ascii_trim(pc.list_element(cells, at), '" ') for at in range(1, 5))
        # A symbol such as PIP1;2 would be taken for two names, and match its relatives.
        product = pc.if_else(
            pc.match_substring_regex(symbol, "[;|]"), identifier, pc.binary_join_element_wise(identifier, symbol, ";")
        )
        affirmed = pc.invert(pc.match_substring(pc.ascii_upper(qualifier), "NOT"))
        products.append(product.filter(affirmed))
        terms.append(term.filter(affirmed))
    return products, terms
