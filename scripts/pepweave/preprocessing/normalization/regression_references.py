"""The reference time and block that correlate best with the other runs (Du et al. 2008, Eq. 3)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints
from pepweave.models.design.series import Series


@dataclass(frozen=True)
class References:
    """Each run's reference runs, given by their column. A reference refers to itself."""

    main: int  # at the best time of the best block; it never moves
    in_block: Ints  # for each run, the run of its block at the reference time
    at_time: Ints  # for each run, the run at its time in the reference block
    correlations: Floats  # of each run with its `in_block` (Table 1)


def find_references(values: Floats, course: Series) -> References:
    """Choose the reference time and block.

    Where the best time or block has no run, the next best stands in. Ties go to the earlier column.

    A correlation does not depend on the runs' factors, so no candidate needs a normalization of its own.
    """
    correlations = pd.DataFrame(values).corr().to_numpy()
    blocks, times = course.replicates, np.unique(course.times, return_inverse=True)[1]
    runs = np.arange(len(blocks))
    time_rank = _ranks(correlations, candidates=times, within=blocks)
    block_rank = _ranks(correlations, candidates=blocks, within=times)
    order = np.lexsort((runs, time_rank, block_rank))
    in_block, at_time = _first_alike(blocks, order), _first_alike(times, order)
    # Blocks that no common time ties to the reference block would otherwise keep a level of their own.
    at_time[(in_block == runs) & (at_time == runs)] = order[0]
    return References(int(order[0]), in_block, at_time, correlations[runs, in_block])


def _ranks(correlations: Floats, *, candidates: Ints, within: Ints) -> Ints:
    """For each run, the place of its candidate by total correlation, from 0 for the best."""
    totals = np.zeros(candidates.max() + 1)
    for run in np.unique(np.column_stack([candidates, within]), axis=0, return_index=True)[1]:
        totals[candidates[run]] += np.nansum(correlations[run, within == within[run]])
    return np.argsort(np.argsort(-totals.round(9), kind="stable"))[candidates]


def _first_alike(codes: Ints, order: Ints) -> Ints:
    return order[np.unique(codes[order], return_index=True)[1]][codes]
