"""A simulated time course in the design of Du et al. 2008."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.matrix import Matrix
from pepweave.simulate.label_free import punch_gaps

HOURS = (0, 1, 2, 3, 4, 6, 8, 10, 12, 18)
SHAPES = ("rise", "fall", "pulse", "dip")


@dataclass(frozen=True)
class TimeCourse:
    matrix: Matrix  # the sheet has `time`, `replicate` and perhaps `preparation`
    truth: pd.DataFrame  # `protein`, `changed`, `shape`
    curves: pd.DataFrame  # each protein's true log2 change from the first time: proteins x times
    discordant: list[str]  # features that follow another curve than their protein's
    run_shifts: Floats


def simulate_time_course(
    rng: np.random.Generator,
    *,
    proteins: int = 500,
    mean_peptides: float = 5.0,
    times: Sequence[float] = HOURS,
    blocks: int = 5,
    changed: float = 0.15,
    amplitude: float = 1.5,
    modified: float = 0.1,
    technical_sd: float = 0.2,
    biological_sd: float = 0.05,
    block_sd: float = 0.15,
    shift_sd: float = 0.3,
    missing: float = 0.25,
    preparation_sd: float = 0.0,
    slope_sd: float = 0.0,
    spread: float = 0.0,
) -> TimeCourse:
    """Simulate peptides over time.

    Every time is run once in each block. `modified` is the share of a changing protein's peptides that leave it.
    With `preparation_sd`, a time's runs are injections of one preparation, which the sheet names. `slope_sd` is that of
    each block's own change over one SD of the times. Each protein's SD of these two, and of the technical noise, is
    multiplied by a log-normal factor of its own, whose log has the SD `spread`.
    """
    hours = np.array(times, dtype=float)
    sheet = pd.DataFrame(
        [(f"t{time:g}_b{block}", f"{time:g}", f"b{block}") for block in range(1, blocks + 1) for time in hours],
        columns=["sample", "time", "replicate"],
    )
    moves = np.zeros(proteins, dtype=bool)
    moves[rng.choice(proteins, round(changed * proteins), replace=False)] = True
    shapes = rng.integers(len(SHAPES), size=proteins)
    curves = _curves(rng, hours, shapes, amplitude) * moves[:, None]

    sizes = rng.geometric(1 / mean_peptides, proteins)
    owner = np.repeat(np.arange(proteins), sizes)
    within = np.arange(len(owner)) - np.repeat(np.cumsum(sizes) - sizes, sizes) + 1
    # At most a third of a protein's peptides leave it, so that its own curve stays the majority's.
    leaves = moves[owner] & (within <= sizes[owner] // 3) & (rng.random(len(owner)) < 3 * modified)
    other = (shapes[owner] + rng.integers(1, len(SHAPES), len(owner))) % len(SHAPES)
    followed = np.where(leaves[:, None], _curves(rng, hours, other, amplitude), curves[owner])

    level = (rng.normal(21, 1.3, proteins)[owner] + rng.normal(0, 1.2, len(owner)))[:, None]
    values = level + np.tile(followed - followed.mean(axis=1, keepdims=True), blocks)
    values += np.repeat(rng.normal(0, block_sd, (len(owner), blocks)), len(hours), axis=1)
    values += rng.normal(0, biological_sd, (proteins, len(sheet)))[owner]
    factors = np.exp(rng.normal(0, spread, (3, proteins, 1))) if spread else np.ones((3, proteins, 1))
    noise = technical_sd * factors[0, owner] * np.sqrt(8 / rng.chisquare(8, (len(owner), 1)))
    values += noise * rng.standard_normal(values.shape)
    if preparation_sd:
        sheet["preparation"] = "t" + sheet["time"]
        values += np.tile(factors[1] * rng.normal(0, preparation_sd, (proteins, len(hours))), blocks)[owner]
    if slope_sd:
        slopes = factors[2] * rng.normal(0, slope_sd, (proteins, blocks))
        values += np.kron(slopes, (hours - hours.mean()) / hours.std())[owner]
    shifts = rng.normal(0, shift_sd, len(sheet))

    names = np.array([f"SIM{number:05d}" for number in range(1, proteins + 1)])
    peptides = np.char.add(names[owner], np.char.add("_p", within.astype(str)))
    features = pd.DataFrame({"feature": peptides, "protein": names[owner]})
    truth = pd.DataFrame({"protein": names, "changed": moves, "shape": np.where(moves, np.array(SHAPES)[shapes], "")})
    matrix = Matrix.of(punch_gaps(values + shifts, missing, rng), features, sheet)
    return TimeCourse(matrix, truth, pd.DataFrame(curves, index=names, columns=hours), list(peptides[leaves]), shifts)


def _curves(rng: np.random.Generator, hours: Floats, shapes: np.ndarray, amplitude: float) -> Floats:
    progress = (hours - hours.min()) / np.ptp(hours)
    timing = rng.uniform(0.15, 0.35, (len(shapes), 1))
    lasting = 1 - np.exp(-((progress / timing) ** 2))
    passing = (progress / timing) ** 2 * np.exp(2 - 2 * progress / timing)
    curves = np.where(shapes[:, None] < 2, lasting, passing) * np.where(shapes % 2, -1, 1)[:, None]
    return curves * amplitude * rng.uniform(0.6, 1.4, (len(shapes), 1))
