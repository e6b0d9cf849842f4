"""Modified sites and the proteome of the same study, with known changes in both."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.matrix import Matrix

_TAIL_DF = 4


@dataclass(frozen=True)
class SiteStudy:
    sites: Matrix
    proteome: Matrix
    truth: pd.DataFrame  # for each site: `id`, `site_effect` (beyond its protein's) and `protein_effect`


def simulate_sites(
    rng: np.random.Generator,
    *,
    proteins: int = 600,
    sites_per_protein: float = 3,
    peptides: int = 1,
    replicates: int = 4,
    shared: int | None = None,
    course: Sequence[float] = (0, 1),
    changing_proteins: float = 0.2,
    changing_sites: float = 0.1,
    effect: float = 1.0,
    biological_sd: float = 0.25,
    site_sd: float = 0.2,
    protein_sd: float = 0.12,
    subject_sd: float = 0.0,
    heavy_tails: bool = False,
    missing: float = 0.0,
    unmeasured: float = 0.0,
) -> SiteStudy:
    """Simulate a study in which each site follows its protein, and some change beyond it.

    `course` is the share of an effect in each condition, which is also a time. The first `shared` replicates are the
    same samples in both tables (all, by default), and so share a protein's biological variation. `subject_sd` is a
    site's or protein's own level in each replicate. `missing` is the share of faint values that are lost, and
    `unmeasured` the share of proteins that the proteome lacks.
    """
    steps = np.repeat(np.arange(len(course)), replicates)
    replicate = np.tile(np.arange(replicates), len(course))
    same = replicate < (replicates if shared is None else shared)
    owner = np.repeat(np.arange(proteins), rng.geometric(1 / sites_per_protein, proteins))
    names = np.array([f"P{number:05d}" for number in range(proteins)])

    def effects(count: int, share: float) -> Floats:
        return (rng.random(count) < share) * rng.choice([-1, 1], count) * effect * rng.uniform(0.5, 1.5, count)

    def noise(count: int, sd: float) -> Floats:
        shape = count, len(steps)
        draws = rng.standard_t(_TAIL_DF, shape) * np.sqrt(1 - 2 / _TAIL_DF) if heavy_tails else rng.normal(size=shape)
        return draws * sd * np.sqrt(8 / rng.chisquare(10, (count, 1)))

    def table(changes: Floats, sd: float, features: pd.DataFrame, subjects: np.ndarray) -> Matrix:
        count = len(changes)
        own_levels = rng.normal(0, subject_sd, (count, replicates))[:, replicate]
        values = (
            rng.normal(22, 2, (count, 1)) + changes + own_levels + noise(count, sd) + rng.normal(0, 0.2, len(steps))
        )
        if missing:
            seen_as = values + rng.logistic(0, 0.5, values.shape)
            values[seen_as < np.quantile(seen_as, missing)] = np.nan
        levels = np.array(["control", "treated"] if len(course) == 2 else [f"t{at}" for at in range(len(course))])[
            steps
        ]
        sheet = {"sample": [f"{level}_{each}" for level, each in zip(levels, subjects, strict=True)]}
        columns = {"condition": levels, "time": steps.astype(str), "subject": subjects}
        return Matrix.of(values, features, pd.DataFrame(sheet | columns))

    protein_effect, site_effect = effects(proteins, changing_proteins), effects(len(owner), changing_sites)
    shape = np.asarray(course, dtype=float)[steps]
    variation = noise(proteins, biological_sd)
    gaps = pd.Series(rng.integers(3, 120, len(owner))).groupby(owner).cumsum()
    residues = rng.choice(list("STY"), len(owner), p=[0.8, 0.17, 0.03])
    ids = [f"{name}_{residue}{place}" for name, residue, place in zip(names[owner], residues, gaps, strict=True)]
    changes = (protein_effect[owner] + site_effect)[:, None] * shape + variation[owner]
    subjects = np.array([f"s{each + 1}" for each in replicate])
    sites = table(changes, site_sd, pd.DataFrame({"feature": ids, "protein": names[owner]}), subjects)

    rows = np.repeat(np.flatnonzero(rng.random(proteins) >= unmeasured), peptides)
    features = [f"{name}.pep{at % peptides + 1}" if peptides > 1 else name for at, name in enumerate(names[rows])]
    abundance = protein_effect[:, None] * shape + np.where(same, variation, noise(proteins, biological_sd))
    others = np.where(same, subjects, np.char.add("other_", subjects))
    named = pd.DataFrame({"feature": features, "protein": names[rows]})
    proteome = table(abundance[rows], protein_sd * np.sqrt(peptides), named, others)
    truth = pd.DataFrame({"id": ids, "site_effect": site_effect, "protein_effect": protein_effect[owner]})
    return SiteStudy(sites, proteome, truth)
