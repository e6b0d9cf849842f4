"""Numbers the distinct rows of text columns, hashing as few strings as it can."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pepweave.arrays import Ints
from pepweave.io.tables import Batch

Column = Sequence[pa.Array]  # its parts, each of strings or a dictionary array of them


class Distinct:
    """Numbers the distinct combinations of some columns as they first appear, and keeps the text of that row."""

    def __init__(self, positions: Mapping[str, int], keys: Sequence[str]) -> None:
        self._positions = positions
        self._keys = keys
        self._text: dict[str, list[pa.Array]] = {role: [] for role in positions}
        self.count = 0

    def add(self, batches: Sequence[Batch]) -> tuple[Ints, Ints]:
        """A code for each row, and the rows that brought a new one."""
        if not self._keys:
            self.count = 1
            return np.zeros(sum(batch.size for batch in batches), dtype=np.intp), np.empty(0, dtype=np.intp)
        cells = {role: [batch.text[at] for batch in batches] for role, at in self._positions.items()}
        # The known combinations go first, so they keep their codes.
        codes, count = _factorize([self._text[role] + cells[role] for role in self._keys])
        codes, new = codes[self.count :], np.empty(0, dtype=np.intp)
        if count > self.count:
            highest = np.maximum(np.maximum.accumulate(codes), self.count - 1)
            new = np.flatnonzero(np.diff(highest, prepend=self.count - 1))
            starts = np.cumsum([0, *(batch.size for batch in batches)])
            for index, rows in enumerate(np.split(new, np.searchsorted(new, starts[1:-1]))):
                for role, parts in cells.items() if len(rows) else ():
                    self._text[role].append(parts[index].take(rows - starts[index]).cast(pa.string()))
        self.count = count
        return codes, new

    def frame(self) -> pd.DataFrame:
        columns = {role: pa.chunked_array(parts, pa.string()).to_pandas() for role, parts in self._text.items()}
        return pd.DataFrame(columns, index=range(self.count), dtype="str")


def _factorize(columns: Sequence[Column]) -> tuple[Ints, int]:
    """Codes for the rows' combinations, in order of first appearance, and how many there are."""
    codes, count = _encoded(columns[0])
    if any(map(_is_coded, columns[0])):  # a dictionary has its own order, and may have unused entries
        codes, distinct = pd.factorize(codes)
        codes, count = codes.astype(np.int32), len(distinct)
    for column in columns[1:]:
        further, kinds = _encoded(column)
        partner = np.zeros(count, dtype=further.dtype)
        partner[codes] = further
        if not np.array_equal(partner.take(codes), further):  # the usual case: a precursor has one protein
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
