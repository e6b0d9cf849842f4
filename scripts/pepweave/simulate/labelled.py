"""Simulated studies with metabolic labels, in the design of Ting et al. 2009."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import expit

from pepweave.arrays import Floats
from pepweave.matrix import Matrix


@dataclass(frozen=True)
class LabelledStudy:
    matrix: Matrix  # as it is read: a column for each run, and the labels, their ratio and signal-to-noise as layers
    truth: pd.DataFrame  # `protein`, `changed`, `log2_fc`


def simulate_swaps(
    rng: np.random.Generator,
    *,
    proteins: int = 1000,
    changed: float = 0.15,
    effect: float = 1.0,
    correlation: float = 0.67,
    skew: bool = True,
    missing: float = 0.3,
) -> LabelledStudy:
    """Cold against warm cultures in 20 runs of 6 biological replicates, with label swaps and two buffers.

    `correlation` is that of a replicate's protein ratios, measurement error included. With `skew`, replicates A to D
    favour the warm culture 2-fold at the lowest signal-to-noise and 16-fold at the highest.
    """
    plan = {"A": (4, "tris", 1), "B": (4, "tris", -1), "C": (4, "urea", 1), "D": (4, "urea", -1)}
    plan |= {"E": (2, "tris", 1), "F": (2, "tris", -1)}
    rows = [
        (f"{replicate}{run + 1}", replicate, buffer, *(("warm", "cold") if sign > 0 else ("cold", "warm")))
        for replicate, (runs, buffer, sign) in plan.items()
        for run in range(runs)
    ]
    sheet = pd.DataFrame(rows, columns=["sample", "replicate", "buffer", "light", "heavy"])
    direction = np.where(sheet["heavy"] == "cold", 1, -1)
    log2_fc = np.zeros(proteins)
    movers = rng.choice(proteins, round(changed * proteins), replace=False)
    log2_fc[movers] = effect * rng.uniform(0.5, 1.5, len(movers)) * rng.choice([-1, 1], len(movers))
    ratios = np.outer(log2_fc, direction) + np.outer(rng.normal(0, 0.2, proteins), sheet["buffer"] == "urea")
    spread = 0.35 * np.sqrt(10 / rng.chisquare(10, (proteins, 1)))
    shared = rng.standard_normal((proteins, len(plan)))[:, pd.factorize(sheet["replicate"])[0]]
    ratios += spread * np.sqrt(correlation) * shared
    skews = -direction * sheet["replicate"].isin([*"ABCD"]).to_numpy() * skew
    return measure_peptides(
        rng, ratios, log2_fc, sheet, skews, technical=spread * np.sqrt(1 - correlation), missing=missing
    )


def long_table(matrix: Matrix) -> pd.DataFrame:
    """The study in our long format."""
    rows, runs = np.nonzero(matrix.observed)
    table = matrix.features.iloc[rows].reset_index(drop=True).assign(sample=np.array(matrix.sample_names)[runs])
    labels = {label: np.exp2(matrix.layers[label][rows, runs]).round() for label in ("light", "heavy")}
    return table.assign(**labels, signal_to_noise=matrix.layers["signal_to_noise"][rows, runs].round(1))


def measure_peptides(
    rng: np.random.Generator,
    ratios: Floats,
    log2_fc: Floats,
    sheet: pd.DataFrame,
    skews: Floats,
    *,
    technical: Floats | float = 0.1,
    missing: float = 0.3,
) -> LabelledStudy:
    """Peptides of proteins whose heavy over light is `ratios`. A third of the `technical` variance is theirs."""
    proteins, runs = ratios.shape
    sizes = 1 + np.asarray(rng.geometric(1 / 3, proteins))
    owner = np.repeat(np.arange(proteins), sizes)
    height = rng.random((proteins, 1))  # a protein's place in the range of signal-to-noise
    signal = 0.9 + 1.6 * height[owner] + rng.normal(0, 0.08, (len(owner), runs))
    ratios = ratios + technical * np.sqrt(2 / 3) * rng.standard_normal(ratios.shape)
    peptide_sd = (technical * np.sqrt(sizes[:, None] / 3))[owner]
    ratios = ratios[owner] + peptide_sd * rng.standard_normal(signal.shape)
    ratios += skews * (1 + 3 * np.clip((signal - 0.9) / 1.6, 0, 1) ** 1.5)
    level = 12 + signal * np.log2(10)
    light, heavy = level - ratios / 2, level + ratios / 2
    if missing:
        absent = np.less(rng.random((proteins, runs)), 2 * missing * expit(6 * (0.5 - height)))[owner]
        absent |= rng.random(absent.shape) < missing / 6
        light[absent | (rng.random(absent.shape) < 0.01)] = np.nan
        heavy[absent | (rng.random(absent.shape) < 0.01)] = np.nan
    total = np.fmax(light, heavy)
    names = np.array([f"SIM{number:05d}" for number in range(1, proteins + 1)])
    within = np.arange(len(owner)) - np.repeat(np.cumsum(sizes) - sizes, sizes) + 1
    features = pd.DataFrame(
        {"feature": np.char.add(names[owner], np.char.add("_p", within.astype(str))), "protein": names[owner]}
    )
    layers = {"light": light, "heavy": heavy, "heavy/light": heavy - light}
    layers["signal_to_noise"] = np.where(np.isnan(total), np.nan, 10**signal)
    matrix = Matrix.of(
        np.where(np.isnan(light + heavy), total, np.logaddexp2(np.nan_to_num(light), np.nan_to_num(heavy))),
        features,
        sheet,
    )
    truth = pd.DataFrame({"protein": names, "changed": log2_fc != 0, "log2_fc": log2_fc})
    return LabelledStudy(replace(matrix, layers=layers), truth)
