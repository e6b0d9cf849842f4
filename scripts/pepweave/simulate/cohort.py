"""A simulated cohort in the design of Lucas et al. 2012: batches, wrong identifications and modified peptides."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.matrix import Matrix
from pepweave.simulate.label_free import punch_gaps

_RESIDUES = list("ADEFGHILNPQSTVY")


@dataclass(frozen=True)
class Cohort:
    matrix: Matrix  # the features have `mz`, `rt` and `charge`, and the sheet `outcome` and `batch`
    scores: pd.DataFrame  # the true log2 abundances: proteins x samples
    truth: pd.DataFrame  # `feature`, `protein` (the true one), `kind` (`plain`, `modified`, `wrong`, `unidentified`)
    markers: list[str]  # the proteins that differ with the outcome
    later: Matrix  # other patients on another instrument, where few features are identified


def simulate_cohort(
    rng: np.random.Generator,
    *,
    proteins: int = 60,
    peptides: int | None = None,
    samples: int = 96,
    later_samples: int = 50,
    batches: int = 2,
    batch_sd: float = 0.4,
    markers: int = 4,
    effect: float = 1.0,
    modified: float = 0.15,
    wrong: float = 0.05,
    unidentified: float = 0.1,
    noise: float = 0.3,
    missing: float = 0.1,
) -> Cohort:
    """Simulate a cohort with a two-class outcome.

    A protein's modified peptides share a pattern of their own. `effect` is in standard deviations of a marker.
    """
    peptides, everyone = peptides or 12 * proteins, samples + later_samples
    chances = rng.lognormal(0, 0.7, proteins)
    owner = np.repeat(np.arange(proteins), 4 + rng.multinomial(peptides - 4 * proteins, chances / chances.sum()))
    outcome = rng.permuted(np.arange(samples) % 2).tolist() + [each % 2 for each in range(later_samples)]
    scores = rng.standard_normal((proteins, everyone)) + np.outer(np.arange(proteins) < markers, outcome) * effect
    scores *= rng.uniform(0.4, 0.9, (proteins, 1))
    shares = [1 - modified - wrong - unidentified, modified, wrong, unidentified]
    kind = rng.choice(["plain", "modified", "wrong", "unidentified"], peptides, p=shares)
    followed = np.where((kind == "modified")[:, None], rng.normal(0, 0.7, scores.shape)[owner], scores[owner])

    batch = np.concatenate([np.arange(samples) * batches // samples, np.full(later_samples, batches)])
    values = rng.normal(21, 1.5, (peptides, 1)) + followed * rng.uniform(0.7, 1.2, (peptides, 1))
    values += rng.normal(0, batch_sd, (peptides, batches + 1))[:, batch] + rng.normal(0, 0.15, everyone)
    values += noise * np.sqrt(8 / rng.chisquare(8, (peptides, 1))) * rng.standard_normal(values.shape)
    values = punch_gaps(values, missing, rng)

    names = np.array([f"SIM{number:05d}" for number in range(1, proteins + 1)])
    labels = names[np.where(kind == "wrong", (owner + rng.integers(1, proteins, peptides)) % proteins, owner)]
    sequences = ["".join(row) + "K" for row in rng.choice(_RESIDUES, (peptides, 10))]
    features = pd.DataFrame({"feature": sequences, "protein": labels, "charge": rng.integers(2, 4, peptides)})
    features = features.assign(mz=rng.uniform(400, 1200, peptides).round(4), rt=rng.uniform(5, 90, peptides).round(2))
    features = _hidden(features, kind == "unidentified", "unknown")
    sheet = pd.DataFrame({"sample": [f"patient{number + 1:03d}" for number in range(everyone)]})
    sheet = sheet.assign(outcome=np.where(outcome, "responder", "non_responder"), batch=(batch + 1).astype(str))
    return Cohort(
        Matrix.of(values[:, :samples], features, sheet[:samples]),
        pd.DataFrame(scores[:, :samples], index=names, columns=sheet["sample"][:samples]),
        pd.DataFrame({"feature": features["feature"], "protein": names[owner], "kind": kind}),
        list(names[:markers]),
        _elsewhere(rng, values[:, samples:], features, sheet[samples:]),
    )


def searched_apart(matrix: Matrix, rng: np.random.Generator, *, hidden: float = 0.5) -> list[Matrix]:
    """A table for each batch, with its own drift in m/z and retention time and a share of identifications hidden."""
    blocks = []
    for number, (_, sheet) in enumerate(matrix.samples.groupby("batch")):
        block, count = matrix.part(sheet["sample"].tolist()), len(matrix.features)
        moved = block.features.assign(
            mz=(block.features["mz"] * (1 + rng.normal(3e-6 * number, 2e-6, count))).round(4),
            rt=(number + (1 + 0.05 * number) * block.features["rt"] + rng.normal(0, 0.3, count)).round(2),
        )
        order = rng.permutation(count)
        moved = moved.iloc[order]
        moved = _hidden(moved, (rng.random(count) < hidden) | (moved["protein"] == "").to_numpy(), "peak")
        seen = np.flatnonzero(block.observed[order].any(axis=1))
        blocks.append(Matrix.of(block.values[order], moved, sheet).take_features(seen))
    return blocks


def _hidden(features: pd.DataFrame, rows: np.ndarray, prefix: str) -> pd.DataFrame:
    numbered = [f"{prefix}_{number + 1}" for number in range(len(features))]
    return features.assign(
        feature=np.where(rows, numbered, features["feature"]), protein=np.where(rows, "", features["protein"])
    )


def _elsewhere(rng: np.random.Generator, values: Floats, features: pd.DataFrame, sheet: pd.DataFrame) -> Matrix:
    count = len(features)
    moved = features.assign(
        mz=(features["mz"] * (1 + rng.normal(4e-6, 2e-6, count))).round(4),
        rt=(2 + 1.1 * features["rt"] + rng.normal(0, 0.4, count)).round(2),
    )
    moved = _hidden(moved, (rng.random(count) < 0.8) | (features["protein"] == "").to_numpy(), "peak")
    return Matrix.of(values, moved, sheet).take_features(rng.permutation(count)[: round(0.85 * count)])
