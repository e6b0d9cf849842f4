"""Whether the chains agree and mix: split R-hat and the effective number of draws (Gelman et al. 2013, chapter 11)."""

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.posterior import Posterior
from pepweave.arrays import Floats
from pepweave.matrix import Message

HIGHEST_R_HAT, FEWEST_EFFECTIVE, TOLERATED_SHARE = 1.1, 20, 0.1


def split_diagnostics(chains: np.ndarray) -> tuple[Floats, Floats]:
    """R-hat and the effective size of each quantity in chains x draws x quantities."""
    half = chains.shape[1] // 2
    halves = np.concatenate([chains[:, :half], chains[:, -half:]]).astype(float)
    means = halves.mean(axis=1, keepdims=True)
    power = np.abs(np.fft.rfft(halves - means, 2 * half, axis=1)) ** 2
    covariances = np.fft.irfft(power.mean(axis=0), axis=0)[:half] / half
    within = covariances[0] * half / (half - 1) + 1e-30
    total = covariances[0] + means[:, 0].var(axis=0, ddof=1) + 1e-30
    correlations = 1 - (within - covariances) / total
    correlations[0] = 1
    pairs = correlations[: half // 2 * 2].reshape(half // 2, 2, -1).sum(axis=1)
    time = 2 * np.maximum(np.minimum.accumulate(pairs, axis=0), 0).sum(axis=0) - 1  # Geyer's initial monotone sequence
    return np.sqrt(total / within), len(halves) * half / np.maximum(time, 1)


def convergence(posterior: Posterior) -> tuple[pd.DataFrame, list[Message]]:
    """Summarize each metaprotein's convergence, as the medians of the diagnostics of its samples' scores."""
    used, scores = posterior.in_use(), posterior.draws.scores
    found = [_of_scores(scores[:, each].reshape(posterior.chains, -1, scores.shape[2])) for each in used]
    r_hat, effective = np.median(found, axis=2).T
    poor = (r_hat > HIGHEST_R_HAT) | (effective < FEWEST_EFFECTIVE)
    names = [posterior.factors[each] for each in used]
    table = pd.DataFrame({"metaprotein": names, "r_hat": r_hat, "effective_draws": effective, "converged": ~poor})
    text = (
        f"{poor.sum()} of {len(used)} metaproteins have a split R-hat above {HIGHEST_R_HAT} or under "
        f"{FEWEST_EFFECTIVE} effective draws. Their scores may average different patterns, and their intervals may be "
        "too narrow: see `converged` in metaproteins.tsv."
    )
    if poor.mean() > TOLERATED_SHARE:
        return table, [Message("warning", f"The chains have not converged: {text} More `sweeps` may help.")]
    return table, [Message("info", text)] if poor.any() else []


def _of_scores(chains: np.ndarray) -> tuple[Floats, Floats]:
    """Diagnose the scores. R-hat is the larger of that of the scores and that of their distances from the median.

    A factor that is empty in one chain has the prior's wide spread there, behind which the first misses any difference.
    """
    r_hat, effective = split_diagnostics(chains)
    return np.maximum(r_hat, split_diagnostics(np.abs(chains - np.median(chains, axis=(0, 1))))[0]), effective
