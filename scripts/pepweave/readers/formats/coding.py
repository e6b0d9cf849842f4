"""Numbers the distinct rows of text columns, hashing as few strings as it can."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pepweave.arrays import Ints

Column = Sequence[pa.Array]  # its parts, each of strings or a dictionary array of them


def factorize(columns: Sequence[Column]) -> tuple[Ints, int]:
    """Codes for the rows' combinations, in order of first appearance, and how many there are."""
    codes, count = _encoded(columns[0])
    if any(map(_is_coded, columns[0])):  # a dictionary has its own order, and may have unused entries
        codes, distinct = pd.factorize(codes)
        codes, count = codes.astype(np.int32), len(distinct)
    for column in columns[1:]:
        further, kinds = _encoded(column)
        partner = np.zeros(count, dtype=further.dtype)
        partner[codes] = further
        if not np.array_equal(partner.take(codes), further):  # mostly it is: a precursor has one protein
            codes, distinct = pd.factorize(codes.astype(np.int64) * kinds + further)
            count = len(distinct)
    return codes, count


def _is_coded(part: pa.Array) -> bool:
    return isinstance(part, pa.DictionaryArray)


def _encoded(column: Column) -> tuple[Ints, int]:
    """Codes and their upper bound. Of a dictionary array, only the entries are hashed."""
    codes, count = _hashed(pa.chunked_array([part.dictionary if _is_coded(part) else part for part in column]))
    if not any(map(_is_coded, column)):
        return codes, count
    ends = np.cumsum([len(part.dictionary if _is_coded(part) else part) for part in column])
    pairs = zip(column, np.split(codes, ends[:-1]), strict=True)
    return np.concatenate([own.take(part.indices.to_numpy()) if _is_coded(part) else own for part, own in pairs]), count


def _hashed(cells: pa.ChunkedArray) -> tuple[Ints, int]:
    """Codes in order of first appearance. A stretch of equal cells, as in a column of runs, is hashed once."""
    probe = cells.chunks[-1][:1000]
    lengths = None
    if pc.equal(probe[1:], probe[:-1]).true_count > 0.9 * len(probe):
        stretches = [pc.run_end_encode(chunk) for chunk in cells.chunks]
        lengths = np.concatenate([np.diff(each.run_ends.to_numpy(), prepend=0) for each in stretches])
        cells = pa.chunked_array([each.values for each in stretches])
    chunks = cells.dictionary_encode().chunks
    codes = np.concatenate([chunk.indices.to_numpy() for chunk in chunks])
    return codes if lengths is None else np.repeat(codes, lengths), len(chunks[-1].dictionary)
