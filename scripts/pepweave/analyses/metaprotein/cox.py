"""Cox regressions of one survival outcome on many rows at once."""

import numpy as np
from scipy.special import chdtrc

from pepweave.analyses.metaprotein.likelihoods import Cox
from pepweave.analyses.metaprotein.logistic import find_modes
from pepweave.arrays import Floats, Ints

_FLAT = 1e-9  # a prior precision that only keeps a level with no events from making the fit singular


def fit_cox(values: Floats, times: Floats, covariates: Floats, blocks: Ints) -> Floats:
    """Each row's log hazard ratio, its error and degrees of freedom, and the p-value of proportional hazards.

    `covariates` is samples x columns, centred and of full rank. Where blocks repeat, the error is Lin and Wei's (1989).
    """
    cox, spreads = Cox(times), values.std(axis=1)
    design = np.empty((len(values), 1 + covariates.shape[1], len(times)))
    design[:, 0], design[:, 1:] = (values - values.mean(axis=1, keepdims=True)) / spreads[:, None], covariates.T
    modes, _, curvature = find_modes(design, cox, np.zeros(design.shape[:2]), np.full(design.shape[1], _FLAT), 1e-13)
    covariance, linear = np.linalg.inv(curvature).astype(float), (modes[:, None] @ design)[:, 0]
    variance, df, count = covariance[:, 0, 0], np.inf, blocks.max() + 1
    if count < len(blocks):
        influences = _score_residuals(cox, covariance[:, :1] @ design, linear) @ np.eye(count)[blocks]
        variance, df = (influences**2).sum(axis=1) * count / (count - 1), count - 1
    drift = _trend_p_value(cox, design, linear, covariance)
    return np.column_stack([modes[:, 0] / spreads, np.sqrt(variance) / spreads, np.full(len(values), df), drift])


def _score_residuals(cox: Cox, column: Floats, linear: Floats) -> Floats:
    """Each sample's part in the gradient by one column, which is models x 1 x samples."""
    (risks, totals), means, own = cox.risks(linear), cox.means(column, linear)[:, 0], column[:, 0]
    residuals = risks * (cox.while_at_risk(means / totals) - own * cox.while_at_risk(1 / totals))
    tied = cox.tie[:, None] == cox.tie
    residuals[:, cox.events] += own[:, cox.events] - means @ (tied / tied.sum(axis=0))
    return residuals


def _trend_p_value(cox: Cox, design: Floats, linear: Floats, covariance: Floats) -> Floats:
    """The score test that the first coefficient changes with the rank of time (Grambsch and Therneau 1994)."""
    ordered, when = np.sort(np.abs(cox.target)), cox.target[cox.events]
    ranks = (np.searchsorted(ordered, when, "left") + np.searchsorted(ordered, when, "right")) / 2
    ranks -= ranks.mean()
    (risks, totals), means = cox.risks(linear), cox.means(design, linear)
    cross, own = (
        np.einsum("mn,mcn->mc", design[:, 0] * risks * cox.while_at_risk(weights / totals), design)
        - np.einsum("me,mce->mc", means[:, 0] * weights, means)
        for weights in (ranks, ranks**2)
    )
    variance = own[:, 0] - np.einsum("mc,mcd,md->m", cross, covariance, cross)
    score = (design[:, 0][:, cox.events] - means[:, 0]) @ ranks
    return chdtrc(1, score**2 / np.where(variance > 1e-9, variance, np.nan))
