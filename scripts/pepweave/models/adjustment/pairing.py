"""Sites less their proteins, sample by sample, and the choice between that and two separate fits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats, Ints, mean_observed
from pepweave.matrix import Matrix, Message

PAIRED, SEPARATE = "paired", "separate"
NOT_ADJUSTABLE = "the site and its protein have too few values in common to be compared"
_FEWEST_TO_JUDGE = 20  # rows, for their typical error to say which route is the more precise
_FEW_MATCHED = 0.5


def measured(matrix: Matrix) -> Floats:
    return np.where(matrix.observed, matrix.values, np.nan)


def by_site(cells: np.ndarray, rows: Ints) -> Floats:
    """The proteins' numbers in the order of the sites, and NaN for a site that has none."""
    return np.concatenate([cells, np.full((1, *cells.shape[1:]), np.nan)])[rows]


def less_proteins(sites: Matrix, proteins: Floats) -> Matrix:
    """The sites with their proteins' ups and downs taken out. `proteins` has the shape of the sites.

    Each row stays at the site's own intensity, which a test's prior may follow. A gap in either is a gap.
    """
    return replace(sites.with_values(sites.values - (proteins - mean_observed(proteins)[:, None])), layers={})


def paired_differences(sites: Matrix, proteome: Matrix, rows: Ints, shared: Sequence[str]) -> Matrix:
    """The measured values of the shared samples, less those of the proteins in the same samples."""
    own = sites.with_values(measured(sites)).part(shared)
    columns = pd.Index(proteome.sample_names).get_indexer(own.sample_names)
    return replace(less_proteins(own, by_site(measured(proteome)[:, columns], rows)), messages=())


def prefer_pairing(lost: Ints, kept: Ints, paired_error: Floats | None, separate_error: Floats | None) -> Bools:
    """Which sites to test on their differences, given how many of their values that loses and keeps.

    Differences hold their error rate whether or not site and protein vary together, so they serve wherever nothing is
    lost. Other sites are judged in classes that lose a like share, since going by a site's own errors would pick
    its luckier test. A class that cannot be judged is paired if it keeps two thirds.
    """
    share = lost / np.maximum(lost + kept, 1)
    prefer = share <= 1 / 3
    if paired_error is None or separate_error is None:
        return prefer
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = pd.Series(paired_error / separate_error).groupby(np.ceil(5 * share))
    judged = (lost > 0) & (ratio.transform("count").to_numpy() >= _FEWEST_TO_JUDGE)
    return np.where(judged, ratio.transform("median").to_numpy() < 1, prefer)


def account(table: pd.DataFrame, proteome: Matrix, told: Sequence[Message]) -> Iterator[Message]:
    """What to tell of an adjusted table's routes, and of the proteome's own steps, whose messages are `told`."""
    yield from (Message(each.level, f"Proteome: {each.text}") for each in told)
    routes = table["adjustment"].value_counts()
    matched = table.loc[table["adjusted"], "id"].nunique()
    total = table["id"].nunique()
    yield Message(
        "info",
        f"{matched:,} of {total:,} sites were adjusted for their protein, among the {len(proteome.features):,} of the "
        f"proteome. {routes.get(PAIRED, 0):,} tests rest on the differences within samples, and "
        f"{routes.get(SEPARATE, 0):,} on two separate estimates.",
    )
    if matched < total:
        yield Message(
            "warning" if matched < _FEW_MATCHED * total else "info",
            f"The proteins of {total - matched:,} of {total:,} sites have no result in the proteome. These sites keep "
            "their own test and have `adjusted` false, so their change may be their protein's.",
        )
