"""Accounts for every row of an export."""

import numpy as np
import pandas as pd

from pepweave.arrays import Bools
from pepweave.errors import InputError
from pepweave.io.readers.export import ReadOptions
from pepweave.matrix import Removal


class Ledger:
    """Which rows are still kept. A row counts under the first reason that drops it."""

    def __init__(self, rows: int) -> None:
        self.keep = np.ones(rows, dtype=bool)
        self.removals = [Removal("read", "rows read", 0, rows)]

    @property
    def kept(self) -> int:
        return self.removals[-1].kept

    def drop(self, rows: Bools | pd.Series, reason: str, *, always: bool = True) -> None:
        """Drop rows under a reason. `always` lists the reason even if it drops nothing."""
        self.keep &= ~np.asarray(rows)
        self.reduce_to(int(np.count_nonzero(self.keep)), reason, always=always)

    def drop_marked(self, options: ReadOptions, *, decoy: Bools, contaminant: Bools) -> None:
        if options.decoys == "drop":
            self.drop(decoy, "decoys")
        if options.contaminants == "drop":
            self.drop(contaminant, "contaminants")

    def reduce_to(self, kept: int, reason: str, *, always: bool = False) -> None:
        """Account for rows that were merged. Drop none after that."""
        if always or kept != self.kept:
            self.removals.append(Removal("read", reason, self.kept - kept, kept))

    def check_some_left(self) -> None:
        if not len(self.keep):
            raise InputError("the table has a header but no rows. Export it again.")
        if not self.kept:
            causes = "; ".join(f"{each.reason}: {each.removed:,}" for each in self.removals if each.removed)
            raise InputError(
                f"no row is left ({causes}). Check the export, or the dataset's settings `decoys`, `contaminants` "
                "and `identifications`."
            )
