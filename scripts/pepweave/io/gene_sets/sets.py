"""Many gene sets as one sparse matrix. GO has millions of memberships, too many to handle one by one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Self

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from pepweave.arrays import Ints
from pepweave.io.readers.gene_sets import GeneSet


@dataclass(frozen=True, eq=False)
class Sets:
    names: list[str]
    descriptions: list[str]
    members: list[str]  # of all the sets, each once
    listed: csr_array  # sets x members

    @classmethod
    def of(cls, sets: "Sequence[GeneSet] | Sets") -> "Sets":
        if isinstance(sets, Sets):
            return sets
        codes, members = pd.factorize(np.array([*chain.from_iterable(each.members for each in sets)], dtype=object))
        ends = np.cumsum([0, *(len(each.members) for each in sets)])
        return cls.coded([each.name for each in sets], [each.description for each in sets], list(members), codes, ends)

    @classmethod
    def coded(cls, names: list[str], descriptions: list[str], members: list[str], codes: Ints, ends: Ints) -> Self:
        """From one set's places in `members` after another's, and where each set's end."""
        listed = csr_array((np.ones(len(codes), bool), codes, ends), shape=(len(names), len(members)))
        return cls(names, descriptions, members, listed)

    def named_apart(self) -> Self:
        """Drop the empty sets, and sort by name. Sets that share a name get their description added to it."""
        rows = pd.DataFrame({"name": self.names, "about": self.descriptions}, dtype="str")
        rows = rows[np.diff(self.listed.indptr) > 0]
        names = rows["name"].mask(rows["name"].duplicated(keep=False), rows["name"] + " (" + rows["about"] + ")")
        rows = rows.assign(name=names).sort_values("name")
        return type(self)(
            rows["name"].tolist(), rows["about"].tolist(), self.members, self.listed[rows.index.to_numpy()]
        )

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[GeneSet]:
        own = np.split(self.listed.indices, self.listed.indptr[1:-1])
        for name, description, codes in zip(self.names, self.descriptions, own, strict=False):
            yield GeneSet(name, description, tuple(sorted(self.members[code] for code in codes)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sets) and list(self) == list(other)
