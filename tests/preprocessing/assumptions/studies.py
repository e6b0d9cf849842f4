"""Small simulated studies, as tables of amounts, that do or do not suit a normalization."""

import numpy as np
import pandas as pd


def study(change, *, names=("ctrl", "bait"), replicates=4, loading=0.0, noise=0.2, limit=-np.inf, seed=1):
    """The table and the sheet. `change` is each protein's log2 change, and `loading` is added to the second group."""
    rng = np.random.default_rng(seed)
    second = np.repeat([0, 1], replicates)
    logs = rng.normal(22, 2, (len(change), 1)) + np.outer(np.add(change, loading), second)
    logs += rng.normal(0, 0.15, len(second)) + rng.normal(0, noise, logs.shape)
    logs[logs < limit + rng.normal(0, 0.5, logs.shape)] = np.nan
    return as_tables(2**logs, names)


def as_tables(amounts, names):
    conditions = np.repeat(names, amounts.shape[1] // len(names))
    samples = [f"{name}_{at + 1}" for at, name in enumerate(conditions)]
    proteins = [f"P{row}" for row in range(len(amounts))]
    table = pd.DataFrame({"feature": proteins, "protein": proteins} | dict(zip(samples, amounts.T, strict=True)))
    return table, pd.DataFrame({"sample": samples, "condition": conditions})


def enrichment(mean=2.5, proteins=400, seed=2):
    """Nearly every protein comes down with the bait, each by its own amount."""
    return np.random.default_rng(seed).gamma(4, mean / 4, proteins)


def response(share, proteins=400, seed=2):
    rng = np.random.default_rng(seed)
    return (rng.random(proteins) < share) * rng.choice([-1, 1], proteins) * rng.uniform(0.7, 2.5, proteins)


def counts(*, preys=0, names=("ctl", "trt")):
    """Spectral counts, twice as deep in the second group. The first lacks `preys` of the proteins."""
    rng = np.random.default_rng(3)
    means = rng.lognormal(1.5, 1, (300, 1)) * np.repeat([1, 2], 4)
    means[:preys, :4] = 0
    return as_tables(rng.poisson(means), names)
