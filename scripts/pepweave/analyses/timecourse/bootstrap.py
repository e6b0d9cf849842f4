"""EDGE's null: residuals are resampled within each series, and the statistics are pooled over all series."""

import numpy as np

from pepweave.arrays import Floats

ENOUGH_DF = 5  # with fewer, resampled residuals often fit a curve exactly
_CELLS_AT_A_TIME = 2_000_000
_LOG_RANGE, _BINS = 16.0, 8000  # the null is kept as a histogram of the log statistic
_EDGES = np.exp(np.linspace(-_LOG_RANGE, _LOG_RANGE, _BINS + 1))


def bootstrap_p_values(
    values: Floats, null: Floats, full: Floats, statistic: Floats, df: Floats, *, rounds: int, rng: np.random.Generator
) -> Floats:
    """Compute each series' p-value against the pooled bootstrap null.

    `statistic` is (SS0 - SS1) / SS1, and `df` has a row for the numerator and one for the denominator.

    Series with different gaps have different df, so statistics are pooled by their quantiles of the F distribution.
    Without gaps that changes nothing. Series with few df stay out of the pool, whose tail they would swamp.
    """
    tested = np.flatnonzero(np.isfinite(statistic))
    p_values = np.full(len(values), np.nan)
    if not len(tested):
        return p_values
    pooled = tested[df[1, tested] >= min(ENOUGH_DF, np.quantile(df[1, tested], 0.9, method="lower"))]
    log_nominal = np.log(_tail(statistic[tested], *df[:, tested]) + 1e-300)
    order, as_extreme = np.argsort(log_nominal), np.zeros(len(tested))  # sorted points interpolate faster
    for (numerator, denominator), histogram in _pool(values[pooled], null, full, df[:, pooled], rounds, rng).items():
        above = np.concatenate([[0], np.cumsum(histogram[::-1])])
        tails = _tail(_EDGES[::-1], numerator, denominator)
        as_extreme[order] += np.interp(log_nominal[order], np.log(tails + 1e-300), above)
    p_values[tested] = (as_extreme + 1) / (len(pooled) * rounds + 1)
    return p_values


def _pool(
    values: Floats, null: Floats, full: Floats, df: Floats, rounds: int, rng: np.random.Generator
) -> dict[tuple[float, float], np.ndarray]:
    """A histogram of the null statistics for each pair of df."""
    kinds, kind_of = np.unique(np.vstack([df, (~np.isnan(values)).sum(axis=1)]), axis=1, return_inverse=True)
    histograms: dict[tuple[float, float], np.ndarray] = {}
    for kind, (numerator, denominator, count) in enumerate(kinds.T):
        rows = np.flatnonzero(kind_of.ravel() == kind)
        draws = rng.integers(int(count), size=(rounds, int(count)))
        histogram = histograms.setdefault((numerator, denominator), np.zeros(_BINS))
        for part in np.array_split(rows, min(len(rows), -(-len(rows) * draws.size // _CELLS_AT_A_TIME))):
            histogram += _null_histogram(values[part], null, full, draws)
    return histograms


def _tail(statistic: Floats, numerator: Floats | float, denominator: Floats | float) -> Floats:
    from scipy.special import fdtrc

    return fdtrc(numerator, denominator, statistic * denominator / numerator)


def _null_histogram(values: Floats, null: Floats, full: Floats, draws: np.ndarray) -> np.ndarray:
    """Resample residuals and count the null statistics.

    For series with the same number of values. The null's fit need not be added back: no statistic depends on it.
    """
    seen = np.nonzero(~np.isnan(values))[1].reshape(len(values), -1)
    flat = _orthonormal(null[seen])
    bends = full[seen] - flat @ (flat.transpose(0, 2, 1) @ full[seen])
    bends = _orthonormal(bends, scale=np.abs(full).max())
    basis = np.concatenate([flat, bends], axis=2)
    series = np.take_along_axis(values, seen, axis=1)[..., None]
    residuals = (series - basis @ (basis.transpose(0, 2, 1) @ series))[..., 0]
    residuals /= np.sqrt(np.maximum(1 - (basis**2).sum(axis=2), 1e-8))  # so that all have the errors' variance
    drawn = np.take(residuals.astype(np.float32), draws, axis=1)
    squares = (drawn @ basis.astype(np.float32)) ** 2
    explained = squares[..., flat.shape[2] :].sum(axis=2)
    left = np.einsum("rbs,rbs->rb", drawn, drawn) - squares[..., : flat.shape[2]].sum(axis=2) - explained
    logs = np.log(np.maximum(explained, 1e-20) / np.maximum(left, 1e-20) + 1e-30)
    bins = np.clip((logs + _LOG_RANGE) * (_BINS / 2 / _LOG_RANGE), 0, _BINS - 1).astype(np.intp)
    return np.bincount(bins.ravel(), minlength=_BINS)


def _orthonormal(designs: Floats, scale: float = 1.0) -> Floats:
    """A basis of each design's columns, padded with zeros to the largest rank among them."""
    sizes, directions = np.linalg.eigh(designs.transpose(0, 2, 1) @ designs)
    real = sizes > 1e-11 * scale**2
    basis = designs @ (directions * (real / np.sqrt(np.where(real, sizes, 1)))[:, None, :])
    return basis[..., basis.shape[2] - real.sum(axis=1).max() :]
