"""A simulated isobaric experiment in the design of Kirchner et al. 2010: four phases of the cell cycle."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepweave.matrix import Matrix

PHASES = ("prometaphase", "M_G1", "G1", "G1_S")
# Log2 abundances in the four phases.
PROGRAMS = {
    "degraded_in_mitosis": (1.0, -0.7, -0.9, 0.6),
    "peaks_in_mitosis": (0.9, 0.5, -0.7, -0.7),
    "peaks_in_g1": (-0.6, 0.1, 0.9, -0.4),
    "rises_into_s": (-0.3, -0.5, -0.1, 0.9),
}


@dataclass(frozen=True)
class CellCycle:
    matrix: Matrix  # a row for each spectrum
    truth: pd.DataFrame  # `protein`, `program` (empty for the rest), `split` (some spectra follow another program)


def simulate_cell_cycle(
    rng: np.random.Generator,
    *,
    proteins: int = 600,
    spectra: int | None = None,
    channels: int = 4,
    regulated: float = 0.08,
    amplitude: float = 0.7,
    protein_sd: float = 0.15,
    noise: float = 0.25,
    interfered: float = 0.15,
    split: float = 0.01,
) -> CellCycle:
    """Simulate spectra over the cell cycle.

    An interfered spectrum is mixed with another's. More channels sample the same cycle more finely.
    """
    spectra = spectra or 8 * proteins
    chances = rng.lognormal(0, 1.2, proteins)
    sizes = 2 + rng.multinomial(spectra - 2 * proteins, chances / chances.sum())
    owner = np.repeat(np.arange(proteins), sizes)
    within = np.arange(spectra) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    at = np.linspace(0, len(PHASES) - 1, channels)
    shapes = np.array([np.interp(at, range(len(PHASES)), shape) for shape in PROGRAMS.values()])

    program = np.where(np.arange(proteins) < regulated * proteins, np.arange(proteins) % len(shapes), -1)
    curves = shapes[program] * ((program >= 0) * amplitude * rng.uniform(0.6, 1.4, proteins))[:, None]
    values = (curves + rng.normal(0, protein_sd, curves.shape))[owner]
    splits = (program < 0) & (sizes >= 8) & (rng.random(proteins) < split * proteins / max((sizes >= 8).sum(), 1))
    values += 2 * shapes[owner % len(shapes)] * (splits[owner] & (within % 2 == 0))[:, None]

    shares = np.exp2(values) / np.exp2(values).sum(axis=1, keepdims=True)
    mixed = (rng.uniform(0.3, 0.9, spectra) * (rng.random(spectra) < interfered))[:, None]
    shares = (1 - mixed) * shares + mixed * shares[rng.permutation(spectra)]
    intensity = rng.normal(0, 1.5, (spectra, 1))
    scatter = noise * np.exp2(-intensity / 4) / np.sqrt(shares * channels) * rng.uniform(0.6, 1.4, channels)
    values = 14 + intensity + np.log2(shares) + scatter * rng.standard_normal(shares.shape)

    names = np.array([f"SIM{number:05d}" for number in range(1, proteins + 1)])
    features = pd.DataFrame({"feature": np.char.add(names[owner], np.char.add("_s", (within + 1).astype(str)))})
    samples = PHASES if channels == len(PHASES) else [f"phase_{number + 1}" for number in range(channels)]
    programs = np.where(program >= 0, np.array(list(PROGRAMS))[program], "")
    return CellCycle(
        Matrix.of(values, features.assign(protein=names[owner]), pd.DataFrame({"sample": samples})),
        pd.DataFrame({"protein": names, "program": programs, "split": splits}),
    )
