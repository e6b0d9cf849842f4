"""Estimate each batch's curves, and then the batches' levels, from the pools or from the samples."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pepweave.arrays import Bools, Floats, Ints
from pepweave.models.design.drift import curve_basis, positions_among, span_of
from pepweave.preprocessing.drift.chance import LEAST_CHANCE, chance_of
from pepweave.preprocessing.drift.curves import LEAST_GAIN, Runs, Trial, fit_curves, gain_of, try_basis

FEWEST_POOLS = 4
_TERMS = (1, 2, 3, 5, 8, 12)
_SPARE_RUNS_PER_TERM = 4
_SPARE_TERMS = 2
_WORTH_MORE_TERMS = 0.002  # of gain
_CHANCE = 0.05
_PLAIN_GAIN = 0.25  # which needs no test, as a batch may have too few orders to pass one
_POOLS_REACH = 0.25  # how far before and after a batch's samples a pool still tells of them, as a share of their span


@dataclass(frozen=True)
class Cohort:
    """All runs. Those that are neither samples nor pools are not used, and not corrected."""

    values: Floats  # features x runs
    order: Floats
    batch: Ints
    design: Floats  # runs x effects, of which the samples' and the pools' rows are each used by themselves
    units: Ints
    is_sample: Bools
    is_pool: Bools

    def take(self, which: Bools) -> "Cohort":
        by_run = {name: each[which] for name, each in vars(self).items() if name != "values"}
        return Cohort(self.values[:, which], **by_run)

    def runs(self, which: Bools, values: Floats) -> Runs:
        return Runs(values[:, which], self.design[which], pd.factorize(self.units[which])[0])


@dataclass(frozen=True)
class Outcome:
    """What was done in one batch, or between the batches."""

    source: str = ""  # "qc" or "samples", or empty if nothing was corrected
    terms: int = 0  # that the tests are to allow for
    gain: float = 0.0  # on held-out samples
    corrected: int = 0  # features
    lacking: int = 0  # features with too few values in the source
    beyond_pools: int = 0  # samples before the first pool or after the last
    too_few: bool = False  # runs, to try at all
    unused_gain: float = 0.0  # that curves from the samples would have had, where only the pools were allowed


@dataclass(frozen=True)
class Drift:
    shifts: Floats  # features x runs: what to subtract
    batches: list[Outcome]
    levels: Outcome | None


def estimate_drift(cohort: Cohort, *, source: str, levels: bool) -> Drift:
    """`source` is `qc`, `samples`, or `auto` for whichever predicts the samples better. `levels` asks for batches'."""
    shifts, outcomes = np.zeros(cohort.values.shape), []
    used = cohort.is_sample | cohort.is_pool
    count = cohort.batch[cohort.is_sample].max() + 1
    for code in range(count):
        own = used & (cohort.batch == code)
        shifts[:, own], outcome = _within_batch(cohort, own, source)
        outcomes.append(outcome)
    if not levels or count == 1:
        return Drift(shifts, outcomes, None)
    used &= (cohort.batch >= 0) & (cohort.batch < count)
    basis = np.eye(count)[np.where(used, cohort.batch, 0)]
    basis = (basis - basis[cohort.is_sample].mean(axis=0)) * used[:, None]
    pools = cohort.is_pool & used
    pools &= np.bincount(cohort.batch[pools], minlength=count).min() >= 2
    values = cohort.values - shifts
    between, outcome = _best(cohort, values, cohort.is_sample, pools, {1: basis}, {1: basis}, source)
    return Drift(shifts + between, outcomes, outcome)


def detect_drift(cohort: Cohort, *, chance: float) -> dict[int, float]:
    """What curves from the samples would gain, by batch. A study without drift has any with about that `chance`."""
    codes, gains = np.unique(cohort.batch[cohort.is_sample]), {}
    for code in codes:
        part = cohort.take(cohort.is_sample & (cohort.batch == code))
        runs = part.runs(part.is_sample, part.values).some_features()
        bases = _bases(part, positions_among(part.order, part.order))
        if bases and chance_of(runs, bases[max(bases)]) <= max(chance / len(codes), LEAST_CHANCE):
            gains[int(code)] = _best_basis(runs, bases, part.is_sample)[1].gain
    return gains


def _within_batch(cohort: Cohort, own: Bools, source: str) -> tuple[Floats, Outcome]:
    part = cohort.take(own)
    samples = part.is_sample
    positions = positions_among(part.order, part.order[samples])
    pools = part.is_pool & (np.abs(positions - 0.5) <= 0.5 + _POOLS_REACH)
    bases = _bases(part, positions)
    if pools.sum() < FEWEST_POOLS:
        return _best(part, part.values, samples, np.zeros_like(pools), bases, {}, source)
    # Beyond the pools a curve stays level, as nearly as the columns that the tests get can draw that.
    held = np.clip(positions, positions[pools].min(), positions[pools].max())
    applied = {
        terms: bases[terms] @ np.linalg.lstsq(bases[terms][samples], basis[samples])[0]
        for terms, basis in _bases(part, held).items()
    }
    shifts, outcome = _best(part, part.values, samples, pools, bases, applied, source)
    outside = int((held != positions)[samples].sum()) if outcome.source == "qc" else 0
    return shifts, replace(outcome, beyond_pools=outside)


def _bases(part: Cohort, positions: Floats) -> dict[int, Floats]:
    """A batch's bases by their number of terms. The tests pay for each, so the samples limit the pools' curves too."""
    samples = part.is_sample
    spare = min(samples.sum() - span_of(part.design[samples]).shape[1], len(np.unique(part.order[samples])) - 1)
    within = np.clip(positions, -_POOLS_REACH, 1 + _POOLS_REACH)
    bases = {terms: curve_basis(within, terms) for terms in _TERMS if terms * _SPARE_RUNS_PER_TERM <= spare}
    return {terms: basis - basis[samples].mean(axis=0) for terms, basis in bases.items()}


def _best(
    cohort: Cohort,
    values: Floats,
    samples: Bools,
    pools: Bools,
    bases: Mapping[int, Floats],
    applied: Mapping[int, Floats],
    source: str,
) -> tuple[Floats, Outcome]:
    """The shifts from the allowed source that helps the samples most. `applied` draws the pools' curves."""
    nothing = np.zeros(values.shape)
    if not bases:
        return nothing, Outcome(too_few=True)
    of_samples, has_pools = cohort.runs(samples, values), pools.sum() >= FEWEST_POOLS
    terms, trial = _best_basis(of_samples, bases, samples)
    helps = _is_real(of_samples, bases[terms][samples], trial)

    def for_tests(*sizes: int) -> int:
        """Waves too faint to help a prediction still bias a contrast, and so does drift that the pools miss."""
        most = max([*sizes, terms * helps])
        return min(most + _SPARE_TERMS, max(bases)) if most else 0

    def from_samples() -> tuple[Floats, Floats]:
        coefficients = fit_curves(of_samples, bases[terms][samples], trial)
        return coefficients, np.nan_to_num(coefficients) @ bases[terms].T

    if source != "samples" and has_pools:
        of_pools = cohort.runs(pools, values)
        pool_terms, pool_trial = _best_basis(of_pools, bases, pools)
        if pool_trial.gain >= LEAST_GAIN:
            coefficients = fit_curves(of_pools, bases[pool_terms][pools], pool_trial)
            shifts = np.nan_to_num(coefficients) @ applied[pool_terms].T
            gain = gain_of(of_samples, shifts[:, samples])
            if gain > (trial.gain if source == "auto" and helps else 0):
                lacking = np.isnan(coefficients[:, 0])
                if source == "auto" and helps and lacking.any():
                    shifts[lacking] = from_samples()[1][lacking]
                corrected = int(shifts.any(axis=1).sum())
                return shifts, Outcome("qc", for_tests(pool_terms), gain, corrected, int(lacking.sum()))
    if source == "qc":
        unused = trial.gain if helps else 0.0
        return nothing, Outcome(terms=for_tests(), too_few=not has_pools, unused_gain=unused)
    if not helps:
        return nothing, Outcome()
    coefficients, shifts = from_samples()
    lacking = np.isnan(coefficients[:, 0])
    return shifts, Outcome("samples", for_tests(), trial.gain, int(shifts.any(axis=1).sum()), int(lacking.sum()))


def _is_real(runs: Runs, basis: Floats, trial: Trial) -> bool:
    """Related features rise and fall together, so with few samples a small gain often comes by luck of the order."""
    return trial.gain >= _PLAIN_GAIN or (trial.gain >= LEAST_GAIN and chance_of(runs, basis) <= _CHANCE)


def _best_basis(runs: Runs, bases: Mapping[int, Floats], which: Bools) -> tuple[int, Trial]:
    """The fewest terms that do about as well as any."""
    some = runs.some_features()
    trials = {terms: try_basis(some, basis[which]) for terms, basis in bases.items()}
    enough = max(trial.gain for trial in trials.values()) - _WORTH_MORE_TERMS
    return next((terms, trial) for terms, trial in trials.items() if trial.gain >= enough)
