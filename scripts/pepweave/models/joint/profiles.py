"""Each protein's profile over the samples, from features that are weighted by their noise and resist outliers."""

import numpy as np

from pepweave.arrays import Floats, Ints, divide
from pepweave.models.joint.noise import Noise
from pepweave.models.joint.solver import protein_chunks, solve


def protein_profiles(values: Floats, codes: Ints, batch: Ints | None, noise: Noise) -> tuple[Floats, Floats]:
    """Each protein's log2 abundance in each sample, at the level of its mean feature, and that value's precision."""
    abundance, precision = (np.empty((codes.max() + 1, values.shape[1])) for _ in range(2))
    for chunk in protein_chunks(codes, values.shape[1]):
        found = solve(values, chunk, batch, noise.feature, noise.sample)
        counts = found.counts
        level = divide(chunk.members @ (counts * found.levels), chunk.members @ counts)
        abundance[chunk.proteins] = found.profiles + level[:, None]
        # Own variances only share out the weight: the test estimates a variance too, and would count them twice.
        typical, own = (chunk.members @ (counts / each[chunk.rows]) for each in (noise.typical, noise.feature))
        precision[chunk.proteins] = chunk.members @ found.weights * divide(typical, own)[:, None]
    unseen = ~(precision > 0)
    abundance[unseen] = precision[unseen] = np.nan
    return abundance, precision
