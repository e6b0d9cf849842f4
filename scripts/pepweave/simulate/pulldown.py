"""A simulated pull-down of several baits, as intensities or as spectral counts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepweave.matrix import Matrix
from pepweave.simulate.label_free import punch_gaps

_SPECTRA_AT = 22.0  # the log2 intensity that gives one spectrum


@dataclass(frozen=True)
class Pulldown:
    matrix: Matrix  # a row for each protein; the sheet has `condition` and `lysate`
    truth: pd.DataFrame  # `bait`, `protein`, `role` (bait, prey or tag binder) and `log2_fc` of all that is enriched


def simulate_pulldown(
    rng: np.random.Generator,
    *,
    proteins: int = 600,
    baits: Sequence[str] = ("BAIT1", "BAIT2", "BAIT3"),
    controls: Sequence[str] = ("IgG",),
    replicates: int = 3,
    control_replicates: int | None = None,
    preys: int = 20,
    tag_binders: int = 5,
    effect: float = 4.0,
    noise_sd: float = 0.35,
    loading_sd: float = 0.2,
    lysate_sd: float = 0.0,
    missing: float = 0.2,
    counts: bool = False,
) -> Pulldown:
    """Simulate pull-downs over a common background. Effects and standard deviations are in log2 units.

    Parameters
    ----------
    rng
        The source of random numbers.
    proteins
        The number of proteins, of which the first are the baits.
    baits, controls
        The conditions' names. A bait's is also its gene.
    replicates, control_replicates
        The pull-downs of each bait, and of each control if that differs.
    preys, tag_binders, effect
        The number of proteins that each bait enriches, the number that all baits do, and their mean enrichment.
    noise_sd, loading_sd, lysate_sd
        The typical noise of a protein, the spread of whole samples, and that of a protein between the lysates, each
        of which gives one replicate of every condition.
    missing
        The share of intensities that are gaps, mostly the faint ones.
    counts
        Whether to give spectral counts in place of intensities.

    Returns
    -------
    The study's `matrix`, and the `truth` about what is enriched.

    Examples
    --------
    >>> study = simulate_pulldown(np.random.default_rng(1), baits=["TP53"], preys=10, tag_binders=0)
    >>> study.matrix.values.shape, len(study.truth)
    ((600, 6), 11)
    """
    sizes = dict.fromkeys(controls, control_replicates or replicates) | dict.fromkeys(baits, replicates)
    sheet = pd.DataFrame(
        [(f"{name}_{at}", name, f"L{at}") for name, size in sizes.items() for at in range(1, size + 1)],
        columns=["sample", "condition", "lysate"],
    )
    names = np.array([f"SIM{number:05d}" for number in range(1, proteins + 1)])
    genes = [*baits, *(name.replace("SIM", "Gene") for name in names[len(baits) :])]
    level = rng.normal(23.5, 2, proteins)
    values, truth = np.zeros((proteins, len(sheet))), []
    binders, others = np.split(np.arange(len(baits), proteins), [tag_binders])
    for own, bait in enumerate(baits):
        rows = np.concatenate([[own], binders, rng.choice(others, preys, replace=False)])
        log2_fc = np.concatenate([[2 * effect], effect * rng.uniform(0.5, 1.5, len(rows) - 1)])
        values[np.ix_(rows, sheet["condition"] == bait)] += log2_fc[:, None]
        roles = ["bait", *["tag binder"] * tag_binders, *["prey"] * preys]
        truth.append(pd.DataFrame({"bait": bait, "protein": names[rows], "role": roles, "log2_fc": log2_fc}))
    level[values.any(axis=1)] -= 2  # what a bait enriches is scarce on bare beads, and often missing there

    lysate = pd.factorize(sheet["lysate"])[0]
    values += level[:, None] + rng.normal(0, loading_sd, len(sheet))
    values += rng.normal(0, lysate_sd, (proteins, lysate.max() + 1))[:, lysate]
    values += noise_sd * np.sqrt(8 / rng.chisquare(8, (proteins, 1))) * rng.standard_normal(values.shape)
    if counts:
        spectra = rng.poisson(np.exp2(values - _SPECTRA_AT))
        values = np.log2(np.where(spectra > 0, spectra, np.nan))
    else:
        values = punch_gaps(values, missing, rng)
    features = pd.DataFrame({"feature": names, "protein": names, "gene": genes})
    return Pulldown(Matrix.of(values, features, sheet), pd.concat(truth, ignore_index=True))
