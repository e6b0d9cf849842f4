"""Running the chains of a fit."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from threading import Event
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from pepweave.analyses.metaprotein import gibbs
from pepweave.analyses.metaprotein import overlap as overlapping
from pepweave.analyses.metaprotein.model import Data, Priors, State, known_columns, name_factors
from pepweave.analyses.metaprotein.posterior import Draws, Posterior, draw_of, pool
from pepweave.analyses.metaprotein.start import scattered, starting_point
from pepweave.errors import InputError
from pepweave.matrix import Matrix

MOST_KEPT_BYTES = 8e9


@dataclass(eq=False)
class Chain:
    """All that a chain needs to carry on."""

    number: int
    state: State
    rng: np.random.Generator
    sweeps: int = 0
    kept: list[dict[str, np.ndarray]] = field(default_factory=list)


def fit_metaproteins(
    matrix: Matrix,
    *,
    priors: Mapping[str, float | None],
    dense_factors: int,
    free_factors: int | None,
    features_per_factor: int,
    known: Sequence[str],
    numeric: Sequence[str],
    gaps: str,
    overlap: bool,
    chains: int,
    sweeps: int,
    draws: int,
    seed: int,
    threads: int = 1,
    resume: Callable[[Chain], Chain] = lambda chain: chain,
    after_sweep: Callable[[Chain], Any] = lambda chain: None,
) -> Posterior:
    """Group features that vary together into metaproteins, by Gibbs sampling of a factor model (Lucas et al. 2012).

    Parameters
    ----------
    matrix
        The log2 values of a cohort, usually after `filter_cohort`.
    priors
        The fields of `Priors`. Those other than `own_count`, `mean_variance` and `noise_shape` may follow the data.
    dense_factors
        The number of unknown factors on which all features load, such as batches.
    free_factors
        The number of metaproteins that belong to no protein, or None for the default.
    features_per_factor
        The fewest features that a protein needs for a metaprotein of its own.
    known, numeric
        The sheet's columns to allow for, and those of them that are measurements.
    gaps
        With `low`, a gap may mean that the value was below the feature's lowest. With `random` it says nothing.
    overlap
        Whether a feature may load on several metaproteins (Eq. 3).
    chains, sweeps, draws
        The number of chains, the length of each, and how many draws each keeps from its second half.
    seed, threads
        The seed, and how many chains run side by side, which changes no result.
    resume, after_sweep
        Hooks for checkpoints. The first may replace a new chain by one that was saved.

    Returns
    -------
    The kept draws of all chains.

    Examples
    --------
    >>> from pepweave.simulate.cohort import simulate_cohort
    >>> matrix = simulate_cohort(np.random.default_rng(1), proteins=8, samples=30).matrix
    >>> priors = {"own_count": 500, "mean_variance": 100, "noise_shape": 2}
    >>> posterior = fit_metaproteins(
    ...     matrix, priors=priors, dense_factors=1, free_factors=2, features_per_factor=2, known=[], numeric=[],
    ...     gaps="low", overlap=False, chains=1, sweeps=20, draws=5, seed=1,
    ... )
    >>> len(posterior.draws.scores)
    5
    """
    order = np.argsort(matrix.samples["sample"].to_numpy())  # so that the order of the sheet changes no draw
    values = matrix.values[:, order]
    names, own, named = name_factors(matrix, min_features=features_per_factor, free_factors=free_factors)
    fixed = known_columns(matrix.samples.iloc[order].reset_index(drop=True), known, numeric)
    data = Data.of(values, own, len(names), fixed.to_numpy().T, gaps=gaps)
    constants = Priors.of(values, priors, factors=len(names))
    keep = set(np.linspace(sweeps, sweeps // 2 + 1, min(draws, sweeps - sweeps // 2)).round().astype(int))
    _check_size(data, len(keep) * chains, dense_factors, overlap)
    sweep = overlapping.sweep if overlap else gibbs.sweep

    def run(number: int, stopped: Event) -> Draws:
        rng = np.random.default_rng([seed, number])
        chain = resume(Chain(number, scattered(start, data, rng, overlap=overlap), rng))
        while chain.sweeps < sweeps:
            if stopped.is_set():
                raise CancelledError
            sweep(chain.state, data, constants, chain.rng)
            chain.sweeps += 1
            if chain.sweeps in keep:
                chain.kept.append(draw_of(chain.state, data, start))
            after_sweep(chain)
        return Draws(**{name: np.array([each.pop(name) for each in chain.kept]) for name in list(chain.kept[0])})

    # A product's rounding depends on its threads, and a chain magnifies any difference.
    with threadpool_limits(1):
        start = starting_point(data, constants, named=named, dense_factors=dense_factors)
        pooled = pool(_side_by_side(run, chains, threads), named=named)
    dense = [*fixed.columns, *(f"dense_{number + 1}" for number in range(dense_factors))]
    fitted_to = matrix.features, matrix.samples, matrix.removals, matrix.messages
    return Posterior(pooled.take_samples(np.argsort(order)), chains, names, named, dense, fixed.shape[1], *fitted_to)


def _side_by_side(run: Callable[[int, Event], Draws], chains: int, threads: int) -> list[Draws]:
    """An error or Ctrl-C stops all chains. Left to itself, the executor would wait until they end."""
    stopped = Event()
    with ThreadPoolExecutor(threads) as workers:
        try:
            running = [workers.submit(run, number, stopped) for number in range(1, chains + 1)]
            for each in as_completed(running):
                each.result()
        finally:
            stopped.set()
    return [each.result() for each in running]


def _check_size(data: Data, draws: int, dense_factors: int, overlap: bool) -> None:
    (features, samples), dense = data.values.shape, dense_factors + len(data.known)
    if dense > samples - 3:
        raise InputError(
            f"{samples} samples cannot carry {dense} dense columns. Lower `dense_factors`, or drop `known`."
        )
    if overlap and features * data.factors > overlapping.MOST_LOADINGS:
        raise InputError(
            f"`overlap` takes at most {overlapping.MOST_LOADINGS:,} features x factors, and there are "
            f"{features:,} x {data.factors:,}. Switch it off, or filter harder."
        )
    if (size := 4 * draws * (features * (4 + dense) + data.factors * samples)) > MOST_KEPT_BYTES:
        raise InputError(f"the draws would take {size / 1e9:.0f} GB, and the limit is 8. Lower `draws` or `chains`.")
