"""What correcting drift gains and costs. `python -m tests.benchmarks.drift` prints the figures of docs/cohorts.md."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave import prepare
from pepweave.arrays import mean_observed
from pepweave.matrix import Matrix
from pepweave.preprocessing.drift.cohort import cohort_of
from pepweave.preprocessing.drift.estimation import estimate_drift
from pepweave.preprocessing.normalization import normalize
from pepweave.simulate.label_free import punch_gaps, simulate_study
from tests.helpers import real_matrix

BY_CONDITION = {"terms": [["condition"]], "numeric": [], "cells": [], "ties": []}


def sheet_in_order(rng, samples, *, batches=1, pool_every=0, following=0.0):
    """Two conditions in each batch. With `following`, b tends to come later, by that many standard deviations."""
    rows = []
    for batch in range(batches):
        conditions = np.repeat(["a", "b"], samples // 2)
        conditions = conditions[np.argsort(following * (conditions == "b") + rng.standard_normal(samples))]
        for at, condition in enumerate(conditions):
            rows += [("pool", "qc", batch)] * bool(pool_every and at % pool_every == 0)
            rows.append((condition, "sample", batch))
        rows += [("pool", "qc", batch)] * bool(pool_every)
    sheet = pd.DataFrame(rows, columns=["condition", "role", "batch"]).astype("str")
    numbers = (sheet.index + 1).astype("str")
    return sheet.assign(sample="s" + numbers, run_order=numbers)[["sample", *sheet, "run_order"]]


def drift_of(rng, matrix, size):
    """Decays and swells of many shapes, none of them a sum of the fitted terms. Half of each is its protein's."""
    order = matrix.samples["run_order"].astype(float).groupby(matrix.samples["batch"])
    position = order.transform(lambda own: (own - own.min()) / np.ptp(own)).to_numpy()
    batch, proteins = pd.factorize(matrix.samples["batch"])[0], pd.factorize(matrix.features["protein"])[0]

    def curves(count):
        def drawn(draw, *options):
            return draw(*options, (count, batch.max() + 1))[:, batch]

        decay = np.exp(-position * drawn(rng.uniform, 0.5, 4))
        swell = np.exp(-(((position - drawn(rng.uniform, 0, 1)) / drawn(rng.uniform, 0.15, 0.5)) ** 2))
        return 3 * drawn(rng.normal, 0, 1) * decay + 2 * drawn(rng.normal, 0, 1) * swell

    return size * (curves(proteins.max() + 1)[proteins] + curves(len(proteins))) / np.sqrt(2)


def study(rng, sheet, *, drift=0.0, proteins=200, missing=0.1, sd=0.2):
    """Simulated peptides with technical noise, biological variance in the samples alone, and drift in all runs."""
    options = {"conditions": ["a"], "replicates": len(sheet), "changed": 0, "biological_sd": 0, "missing": 0}
    matrix = simulate_study(rng, proteins=proteins, mean_peptides=3, **options).matrix
    matrix, codes = Matrix.of(matrix.values, matrix.features, sheet), pd.factorize(matrix.features["protein"])[0]
    biology = sd * rng.lognormal(0, 0.5, (proteins, 1)) * rng.standard_normal((proteins, len(sheet)))
    values = matrix.values + biology[codes] * (sheet["role"] != "qc").to_numpy() + drift_of(rng, matrix, drift)
    return Matrix.of(punch_gaps(values, missing, rng), matrix.features, sheet)


def shifts_without(matrix, unused, source, kept=BY_CONDITION, *, curves=True):
    """What the correction gives every run, when the values of the `unused` runs are hidden from it."""
    cohort, _ = cohort_of(matrix.with_values(np.where(unused, np.nan, matrix.values)), kept)
    cohort = cohort if curves else replace(cohort, order=np.zeros(len(unused)))
    return estimate_drift(cohort, source=source, levels=True).shifts


def repeated_animals(*columns):
    """The median gap in log2 between two injections of an animal. Neither is used to correct that animal."""
    matrix = prepare(real_matrix("cohort_bxd_drift")).steps["normalized"]
    subjects, batch = matrix.samples["subject"].to_numpy(), matrix.samples["batch"].to_numpy()
    repeated = matrix.samples["subject"].duplicated(keep=False).to_numpy()
    first, second = np.nonzero(np.triu(subjects[:, None] == subjects, 1))
    kept = BY_CONDITION | {"terms": [[name] for name in ("condition", *columns)]}
    gaps = {"Normalized": [], "Batch centring": [], "Levels with the design": [], "Drift": []}
    for animal in np.unique(subjects[repeated]):  # one at a time, since most were run side by side
        unused, pairs = subjects == animal, subjects[first] == animal
        centres = {name: mean_observed(matrix.values[:, ~unused & (batch == name)]) for name in set(batch)}
        fitted = (shifts_without(matrix, unused, "samples", kept, curves=curves) for curves in (False, True))
        shifts = (0, np.column_stack([centres[name] for name in batch]), *fitted)
        for found, shift in zip(gaps.values(), shifts, strict=True):
            values = matrix.values - shift
            found.append(np.abs(values[:, first[pairs]] - values[:, second[pairs]]))
    often = np.concatenate([[each.shape[1] > 1] * each.shape[1] for each in gaps["Drift"]])
    kinds = {"All pairs": often | ~often, "The animal injected 7 times": often, "Those injected twice": ~often}
    return pd.DataFrame(
        {
            name: {kind: np.nanmedian(np.hstack(found)[:, own]) for kind, own in kinds.items()}
            for name, found in gaps.items()
        }
    )


def change_in_cv(seed, source, *, drift, samples, batches):
    """The median CV after the correction over that before, among samples that it did not use."""
    rng = np.random.default_rng(seed)
    sheet = sheet_in_order(rng, samples + samples // 2, batches=batches, pool_every=max(samples // 4, 3))
    matrix = normalize(study(rng, sheet, drift=drift, proteins=100), method="median")
    unused = (matrix.samples["role"] == "sample").to_numpy() & (np.arange(len(sheet)) % 3 == 1)
    before = pd.DataFrame(2 ** matrix.values[:, unused])
    after = before / 2 ** shifts_without(matrix, unused, source)[:, unused]
    return np.divide(*((each.std(axis=1) / each.mean(axis=1)).median() for each in (after, before))) - 1


def simulated_changes(studies=10):
    rows = {
        (drift, f"{batches} x {samples}", source): [
            change_in_cv(seed, source, drift=drift, samples=samples, batches=batches) for seed in range(studies)
        ]
        for drift in (0, 0.3)
        for samples, batches in ((12, 1), (12, 3), (48, 1))
        for source in ("samples", "qc")
    }
    return pd.DataFrame(rows).agg(["mean", "max"]).T.rename_axis(["drift", "batches x samples", "source"])


if __name__ == "__main__":
    for columns in ((), ("sex", "strain", "digestion_batch")):
        print(" + ".join(["~ condition", *columns]), repeated_animals(*columns).round(3).to_string(), sep="\n")
    print((100 * simulated_changes()).round(2).to_string())
