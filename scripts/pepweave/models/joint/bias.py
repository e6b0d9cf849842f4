"""A bias between conditions: large changes shift the unchanged proteins a little, by interference and suppression.

Small real changes look much the same. So a bias is allowed for only beside a distinct set of large changes, which
could cause it, and it may take away only a few of the calls unless no protein at all is left in its place.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import chdtri, ndtri

from pepweave.arrays import Floats
from pepweave.models.corrections import adjust
from pepweave.models.joint.combination import widened
from pepweave.models.linear.estimates import Estimates

_FEWEST_ROWS = 200
_CLEAR = 4.0  # standard errors, for the data to show something clearly
_EDGES = np.geomspace(0.1, 12.8, 29)  # of log2 changes, four to a doubling
_LEAST_SMALL = 0.4  # share of the rows that lie on the near side of the valley
_MATCHED_P = 0.2  # far enough out to feel a bias, and not so far that a few real changes decide
_ROOM = 2.5  # standard errors between zero and the valley, or a row would cross it by chance
_LEAK = 0.1  # the most that large changes pass on to other rows, as a share of their root mean square over all rows
_ALPHA = 0.05
_MOST_LOST = 0.09  # share of the calls, while the small changes may be real: a tenth, less the threshold's own fall
_LEAST_SPIKE = 0.2  # share of the small changes that a real response leaves at exactly zero


def bias_size(estimates: Estimates) -> float:
    """The standard deviation of one contrast's bias in log2 units, or 0 unless the data clearly show one."""
    usable = np.isfinite(estimates.effect).all(axis=1) & (estimates.mean_variance > 0) & (estimates.df > 0)
    if estimates.bound is not None:
        usable &= np.isnan(estimates.bound)
    if usable.sum() < _FEWEST_ROWS:
        return 0.0
    effect, parts = estimates.effect[usable], estimates.parts
    change, se = _along_main_direction(effect, estimates.covariance[usable])
    valley = _valley(change[se <= np.median(se)])
    squares = (effect**2).sum(axis=1)
    small = squares < valley**2
    telling = small & (_ROOM * se < valley)
    if np.isinf(valley) or small.mean() < _LEAST_SMALL or telling.sum() < _FEWEST_ROWS:
        return 0.0

    p = np.nan_to_num(estimates.p_values()[usable], nan=1.0)
    if np.mean(p[telling] < _MATCHED_P) < _MATCHED_P + _CLEAR * np.sqrt(_MATCHED_P * (1 - _MATCHED_P) / telling.sum()):
        return 0.0
    called = adjust(p, "bh") <= _ALPHA
    # The variance at which as many of the small changes pass that p-value as chance would let pass.
    excess = squares / chdtri(parts, _MATCHED_P) - estimates.mean_variance[usable]
    ceiling = _LEAK**2 * squares[called & ~small].sum() / effect.size
    variance = np.clip(np.quantile(excess[telling], 1 - _MATCHED_P), 0, ceiling)
    if variance > 0 and _may_have_spike(change[telling], se[telling]):
        losing = _variance_to_reach(_ALPHA * called.mean(), p[called], squares[called], parts)
        variance = min(variance, np.quantile(losing, _MOST_LOST))
    return float(np.sqrt(variance))


def with_bias(estimates: Estimates, size: float) -> Estimates:
    """The estimates with a bias of that size added to their uncertainty. The fold changes stay."""
    if size == 0:
        return estimates
    # Widening twice is widening once by the sum, so the first floor serves. A stored fit has room for only one.
    return replace(widened(estimates, np.full(len(estimates.df), size**2)), floor=estimates.floor or estimates)


def bias_in_words(sizes: Sequence[float]) -> str:
    """What to tell the user of the contrasts' biases. It is empty if there is none."""
    found = sorted(size for size in sizes if size > 0)
    if not found:
        return ""
    size = " to ".join(dict.fromkeys(f"{each:.2g}" for each in (found[0], found[-1])))
    percent = " to ".join(dict.fromkeys(f"{100 * (2**each - 1):.1f}%" for each in (found[0], found[-1])))
    where = f"In {len(found)} of {len(sizes)} contrasts, many" if len(sizes) > 1 else "Many"
    return (
        f"{where} proteins change strongly, and the others differ a little more than their replicates explain. "
        f"Strong changes can cause that in the instrument, so the test allowed for a bias of {size} log2 ({percent}), "
        "and a change of about that size is not significant. If you expect such small changes to be real, set "
        "`statistics: {method: joint, bias: false}`."
    )


def _along_main_direction(effect: Floats, covariance: Floats) -> tuple[Floats, Floats]:
    """One change and standard error for each row: of an F-test's parts, the blend in which the rows change most."""
    direction = np.linalg.eigh(effect.T @ effect)[1][:, -1]
    return effect @ direction, np.sqrt(covariance @ direction @ direction)


def _valley(change: Floats) -> float:
    """The size beyond which changes become clearly commoner again, or infinity. A real response only thins out."""
    width = _EDGES[2:] - _EDGES[:-2]  # windows of two bins, which overlap
    even = width / (width[:, None] + width)  # the far window's share of a pair's rows, if both are as dense
    found = [np.inf]
    for side in (change, -change):
        bins = np.histogram(side, _EDGES)[0]
        count = bins[:-1] + bins[1:]
        both = count[:, None] + count
        rise = np.triu((count - both * even) / np.sqrt(np.maximum(both, 1) * even * (1 - even)), 2).max(axis=1)
        if rise.max() > _CLEAR:
            found.append(_EDGES[1 + rise.argmax()])
    return float(min(found))


def _variance_to_reach(target: float, p: Floats, squares: Floats, parts: int) -> Floats:
    """The added variance that would raise each row's p-value to the target. With few df it is on the low side."""
    chi_square = ndtri(p / 2) ** 2 if parts == 1 else chdtri(parts, p)  # the same, only faster
    return np.maximum(squares / chdtri(parts, target) - squares / chi_square, 0)


def _may_have_spike(change: Floats, se: Floats) -> bool:
    """Whether a fair share of the rows may have one and the same true change, as a real response leaves them.

    The characteristic function of the true changes then never falls far below that share, while a bias in every row
    takes it to zero. Noise damps each row's term by a known factor, which also weights it.
    Several frequencies are averaged, since a response's own terms can cancel the spike at one.
    """
    frequencies = np.linspace(0.75, 2, 6)[:, None] / np.quantile(se, 0.25)
    damping = np.exp(-((frequencies * se) ** 2) / 2)
    information = (damping**2).sum(axis=1)
    shares = np.abs((damping * np.exp(1j * frequencies * change)).sum(axis=1)) / information
    return bool(np.mean(shares + 1 / np.sqrt(information)) >= _LEAST_SPIKE)
