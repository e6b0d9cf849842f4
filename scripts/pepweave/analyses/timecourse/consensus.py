"""From one group's significant peptides to protein patterns, and the peptides that leave them (Du et al. 2008)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepweave.analyses.timecourse.clustering import in_largest_cluster, medians
from pepweave.analyses.timecourse.courses import Courses
from pepweave.analyses.timecourse.reconstruction import even_grid, reconstruct
from pepweave.arrays import Bools, Floats, Ints, divide, mean_observed
from pepweave.models.design.grid import fill_gaps

MOST_POINTS = 200  # at which continuous curves are compared


@dataclass(frozen=True)
class Rules:
    """The options for finding patterns, as `resources/schemas/patterns.yaml` in this folder describes them."""

    cut_height: float = 0.25
    min_peptides: int = 2
    min_peptide_share: float = 0.5
    min_replicate_share: float = 0.5
    max_correlation: float = 0.8
    continuous: bool = False


@dataclass(frozen=True)
class Consensus:
    clustered: Bools  # peptides x replicates
    inside: Bools  # peptides x replicates: in a largest cluster that meets the rules
    agrees: Bools  # proteins x replicates: in the cluster of replicates that gives the pattern
    owners: Ints  # each peptide's protein

    @property
    def used(self) -> Bools:
        """Peptides x replicates: the series of which the patterns are made."""
        return self.inside & self.agrees[self.owners]

    def curves(self, peptides: Courses) -> Floats:
        """Proteins x times: the median over the replicates of their peptides' median, or NaN without a cluster."""
        count, width = self.agrees.shape
        rows, replicates = np.nonzero(self.used)
        cells, cell_of = np.unique(self.owners[rows] * width + replicates, return_inverse=True)
        return medians(medians(peptides.aligned[self.used], cell_of, len(cells)), cells // width, count)


def find_consensus(peptides: Courses, scaled: Floats, owners: Ints, count: int, *, rules: Rules) -> Consensus:
    """Cluster each protein's peptides, and then its replicates, to find its pattern.

    `scaled` is `peptides.aligned` after Eq. 8, and `owners` numbers each peptide's protein from 0 to `count`.
    """
    clustered, width = peptides.spans(), len(peptides.replicates)
    rows, replicates = np.nonzero(clustered)
    cells = owners[rows] * width + replicates
    curves = _compared(peptides.times, scaled[clustered], continuous=rules.continuous)
    kept = in_largest_cluster(
        curves, cells, height=rules.cut_height, fewest=rules.min_peptides, share=rules.min_peptide_share
    )
    inside = np.zeros_like(clustered)
    inside[clustered] = kept

    formed, cell_of = np.unique(cells[kept], return_inverse=True)
    centred = curves[kept] - curves[kept].mean(axis=1, keepdims=True)
    fewest = max(1, int(np.ceil(rules.min_replicate_share * clustered.any(axis=0).sum() - 1e-9)))
    agreeing = in_largest_cluster(
        medians(centred, cell_of, len(formed)), formed // width, height=rules.cut_height, fewest=fewest, share=0
    )
    agrees = np.zeros(count * width, dtype=bool)
    agrees[formed[agreeing]] = True
    return Consensus(clustered, inside, agrees.reshape(count, width), owners)


def departures(peptides: Courses, found: Consensus, *, rules: Rules) -> pd.DataFrame:
    """The evidence on the peptides that reproducibly leave their protein's pattern, indexed by their rows."""
    judged = found.clustered & found.agrees[found.owners]
    n_judged, n_left = judged.sum(axis=1), (judged & ~found.inside).sum(axis=1)
    correlation = _correlation(peptides.mean, found.curves(peptides)[found.owners])
    evidence = pd.DataFrame({"n_left": n_left, "n_replicates": n_judged, "correlation": correlation})
    repeatedly = (2 * n_left > n_judged) & (n_left >= min(2, found.clustered.any(axis=0).sum()))
    # A noisy peptide also falls out of every cluster, but its mean over the replicates follows the pattern.
    return evidence[repeatedly & (correlation < rules.max_correlation)]


def _compared(times: Floats, series: Floats, *, continuous: bool) -> Floats:
    filled = fill_gaps(times, series)
    if not continuous:
        return filled
    return reconstruct(times, filled, np.linspace(times[0], times[-1], min(len(even_grid(times)), MOST_POINTS)))


def _correlation(first: Floats, second: Floats) -> Floats:
    pair = np.where(np.isnan(first + second), np.nan, [first, second])
    x, y = np.nan_to_num(pair - mean_observed(pair)[..., None])
    return divide((x * y).sum(axis=1), np.sqrt((x * x).sum(axis=1) * (y * y).sum(axis=1)))
