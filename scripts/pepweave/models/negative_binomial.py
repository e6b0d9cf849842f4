"""Log-linear models of overdispersed counts, fitted to all rows at once.

A count with mean m has the variance m + a m², where a is the dispersion.
"""

from dataclasses import dataclass

import numpy as np

from pepweave.arrays import Floats

DISPERSIONS = np.geomspace(2**-10, 16, 15)
_RIDGE = 1e-5  # keeps the log mean of a group of zeros finite
_LONGEST_STEP = 2.0  # in a log mean; from farther away, Newton's method overshoots
_NEWTON_ROUNDS = 60
_PRIOR_ROUNDS = 100


@dataclass(frozen=True)
class CountFit:
    log_rates: Floats  # rows x samples: the fitted log means, less the log depths
    likelihood: Floats  # each row's log likelihood
    information: Floats  # rows x coefficients x coefficients

    @property
    def adjusted_likelihood(self) -> Floats:
        """Allows for the means having been fitted to the same counts (Cox and Reid 1987)."""
        return self.likelihood - np.linalg.slogdet(self.information)[1] / 2


def fit_counts(
    counts: Floats, depths: Floats, basis: Floats, dispersion: float, start: Floats | None = None
) -> CountFit:
    """Fit each row by maximum likelihood. The columns of `basis` are orthonormal, and `start` has log rates."""
    from scipy.special import gammaln

    size = basis.shape[1]
    products = (basis[:, :, None] * basis[:, None, :]).reshape(len(basis), -1)
    coefficients = (np.log(counts / depths + 0.1) if start is None else start) @ basis
    information = np.empty((len(counts), size, size))
    moving = np.arange(len(counts))
    for _ in range(_NEWTON_ROUNDS if size else 0):
        own, at = counts[moving], coefficients[moving]
        means = depths * np.exp(at @ basis.T)
        damping = 1 + dispersion * means
        slope = ((own - means) / damping) @ basis - _RIDGE * at
        curvature = (means * (1 + dispersion * own) / damping**2) @ products
        information[moving] = curvature.reshape(-1, size, size) + _RIDGE * np.eye(size)
        step = np.linalg.solve(information[moving], slope[..., None])[..., 0]
        reach = np.abs(step @ basis.T).max(axis=1)
        coefficients[moving] += step / np.maximum(1, reach / _LONGEST_STEP)[:, None]
        if not len(moving := moving[reach > 1e-3]):
            break
    log_rates = coefficients @ basis.T
    logs, shape = log_rates + np.log(depths * dispersion), 1 / dispersion
    ways = gammaln(counts + shape) - gammaln(shape) - gammaln(counts + 1)
    return CountFit(
        log_rates, (ways + counts * logs - (counts + shape) * np.logaddexp(0, logs)).sum(axis=1), information
    )


def fit_each_dispersion(counts: Floats, depths: Floats, basis: Floats) -> tuple[Floats, Floats]:
    """The plain and the adjusted log likelihoods, as rows x `DISPERSIONS`."""
    plain, adjusted, start = [], [], None
    for dispersion in DISPERSIONS:
        fit = fit_counts(counts, depths, basis, dispersion, start)
        start = fit.log_rates
        plain.append(fit.likelihood)
        adjusted.append(fit.adjusted_likelihood)
    return np.column_stack(plain), np.column_stack(adjusted)


def dispersion_chances(likelihoods: Floats) -> Floats:
    """Each row's posterior over `DISPERSIONS`, under the prior that all the rows together make most likely.

    One imagined row is spread over the prior, so that no dispersion is ever ruled out.
    """
    heights = np.exp(likelihoods - likelihoods.max(axis=1, keepdims=True))
    prior = even = np.full(len(DISPERSIONS), 1 / len(DISPERSIONS))
    for _ in range(_PRIOR_ROUNDS):
        prior = (prior * (1 / (heights @ prior) @ heights) + even) / (len(heights) + 1)
    return heights * prior / (heights @ prior)[:, None]
