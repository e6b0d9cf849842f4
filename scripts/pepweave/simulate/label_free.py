"""A simulated label-free study."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from pepweave.arrays import Floats, Ints
from pepweave.matrix import Matrix


@dataclass(frozen=True)
class Study:
    matrix: Matrix  # the sheet has `condition`, `subject` and `batch`
    truth: pd.DataFrame  # `protein`, `changed`, and `log2_fc` of each condition over the one before it
    complete: Floats  # the values before any went missing
    sample_shifts: Floats


def simulate_study(
    rng: np.random.Generator,
    *,
    proteins: int = 600,
    mean_peptides: float = 5.0,
    conditions: Sequence[str] = ("control", "treated"),
    replicates: int = 4,
    technical_replicates: int = 1,
    paired: bool = False,
    batches: int = 1,
    changed: float = 0.1,
    share_up: float = 0.5,
    effect: float = 1.0,
    biological_sd: float = 0.2,
    technical_sd: float = 0.25,
    subject_sd: float = 0.4,
    batch_sd: float = 0.4,
    shift_sd: float = 0.3,
    outliers: float = 0.005,
    misidentified: float = 0.0,
    missing: float = 0.15,
) -> Study:
    """Simulate a label-free study of peptides whose noise and gaps depend on their intensity.

    All effects and standard deviations are in log2 units.

    Parameters
    ----------
    rng
        The source of random numbers.
    proteins, mean_peptides
        The number of proteins, and the mean number of peptides that each has.
    conditions, replicates
        The conditions' names, and the biological replicates of each.
    technical_replicates
        The runs of each biological replicate, which share its biological value.
    paired
        Whether each subject gives a sample to every condition.
    batches
        The number of batches.
    changed, share_up, effect
        The share of proteins that change, the share of those that go up, and the mean size of a change.
    biological_sd, technical_sd
        The typical noise of a protein between replicates, and of a peptide between runs.
    subject_sd, batch_sd, shift_sd
        The spread of the effects of paired subjects, of batches, and of whole samples.
    outliers, missing
        The shares of cells that are wild, and that are gaps.
    misidentified
        The share of peptides that follow another protein than the one they are listed under.

    Returns
    -------
    The study's `matrix`, and the `truth` about its proteins.

    Examples
    --------
    >>> study = simulate_study(np.random.default_rng(1), proteins=50, replicates=3)
    >>> len(study.matrix.samples), int(study.truth["changed"].sum())
    (6, 5)
    """
    sheet = _sheet(conditions, replicates, technical_replicates, paired, batches)
    condition, subject, batch = (pd.factorize(sheet[name])[0] for name in ("condition", "subject", "batch"))
    specimen = np.arange(len(sheet)) // technical_replicates

    log2_fc = np.zeros(proteins)
    movers = rng.choice(proteins, round(changed * proteins), replace=False)
    log2_fc[movers] = effect * rng.uniform(0.5, 1.5, len(movers)) * np.where(rng.random(len(movers)) < share_up, 1, -1)
    profiles = np.outer(log2_fc, condition - condition.mean())
    profiles += _spreads(rng, biological_sd, proteins) * _shared_effects(rng, proteins, specimen)
    if paired:
        profiles += subject_sd * _shared_effects(rng, proteins, subject)

    sizes = rng.geometric(1 / mean_peptides, proteins)
    listed = np.repeat(np.arange(proteins), sizes)
    peptides = len(listed)
    followed = np.where(rng.random(peptides) < misidentified, rng.integers(proteins, size=peptides), listed)
    abundance = rng.normal(21, 1.5, proteins) + 0.7 * np.log(sizes)
    level = (abundance[listed] + rng.normal(0, 1.3, peptides))[:, None]
    values = level + profiles[followed]
    if batches > 1:
        values += batch_sd / np.sqrt(2) * _shared_effects(rng, proteins, batch)[followed]
        values += batch_sd / np.sqrt(2) * _shared_effects(rng, peptides, batch)
    faintness = 0.6 + 0.8 * expit((level.mean() - level) / 1.5)
    values += _spreads(rng, technical_sd, peptides) * faintness * rng.standard_normal(values.shape)
    wild = rng.random(values.shape) < outliers
    values[wild] += rng.normal(0, 2, np.count_nonzero(wild))
    shifts = rng.normal(0, shift_sd, len(sheet))
    values += shifts

    names = np.array([f"SIM{number:05d}" for number in range(1, proteins + 1)])
    within = np.arange(peptides) - np.repeat(np.cumsum(sizes) - sizes, sizes) + 1
    features = pd.DataFrame({"feature": np.char.add(names[listed], np.char.add("_p", within.astype(str)))})
    features["protein"] = names[listed]
    features["gene"] = features["protein"].str.replace("SIM", "Gene")
    truth = pd.DataFrame({"protein": names, "changed": log2_fc != 0, "log2_fc": log2_fc})
    return Study(Matrix.of(punch_gaps(values, missing, rng), features, sheet), truth, values, shifts)


def punch_gaps(values: Floats, share: float, rng: np.random.Generator) -> Floats:
    """Hide a share of the values: a tenth of those at random, the rest by a logistic curve of the intensity."""
    if share == 0:
        return values.copy()
    signal = values + rng.logistic(0, 0.8, values.shape)
    signal[rng.random(values.shape) < share / 10] = values.min() - 100
    return np.where(signal <= np.quantile(signal, share), np.nan, values)


def _sheet(conditions: Sequence[str], replicates: int, injections: int, paired: bool, batches: int) -> pd.DataFrame:
    rows = [
        {
            "sample": f"{condition}_{replicate + 1}" + (f"_{injection + 1}" if injections > 1 else ""),
            "condition": condition,
            "subject": f"s{replicate + 1 + (0 if paired else position * replicates)}",
            "batch": f"b{replicate % batches + 1}",
        }
        for position, condition in enumerate(conditions)
        for replicate in range(replicates)
        for injection in range(injections)
    ]
    return pd.DataFrame(rows)


def _shared_effects(rng: np.random.Generator, rows: int, codes: Ints) -> Floats:
    """Standard normal effects, the same for the samples that share a code."""
    return rng.standard_normal((rows, codes.max() + 1))[:, codes]


def _spreads(rng: np.random.Generator, typical: float, rows: int) -> Floats:
    """A standard deviation for each row, from a scaled inverse chi-square with 8 degrees of freedom."""
    return typical * np.sqrt(8 / rng.chisquare(8, (rows, 1)))
