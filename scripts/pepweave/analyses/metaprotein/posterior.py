"""The kept draws, on one scale and with one sign and order, so that draws and chains can be averaged."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from pepweave.analyses.metaprotein.model import Data, Real, State
from pepweave.arrays import Ints
from pepweave.matrix import Message, Removal

TAILS = (0.025, 0.975)  # of every interval and band
SLOTS = 3  # with Eq. 3, a feature's largest loadings are kept


@dataclass(frozen=True, eq=False)
class Draws:
    """The posterior draws that were kept.

    The first axis is the draw. A fitted value is mean + dense_loadings @ dense + sum(loadings x scores[members]).
    """

    members: np.ndarray  # features x slots, the largest loading first. There is one slot, but for Eq. 3
    loadings: np.ndarray  # features x slots, in log2 for one standard deviation of the score; 0 in an unused slot
    scores: np.ndarray  # factors x samples, with mean 0 and standard deviation 1
    means: np.ndarray  # features
    dense_loadings: np.ndarray  # features x dense factors
    dense: np.ndarray  # dense factors x samples, the known ones first
    precisions: np.ndarray  # features

    def __len__(self) -> int:
        return len(self.means)

    def take(self, draws: Ints | slice) -> Self:
        return type(self)(*(getattr(self, each.name)[draws] for each in fields(self)))

    def take_samples(self, columns: Ints) -> Self:
        return replace(self, scores=self.scores.take(columns, axis=2), dense=self.dense.take(columns, axis=2))

    def spaced(self, count: int) -> Self:
        """Up to `count` draws, spread evenly over all chains."""
        return self.take(np.linspace(0, len(self) - 1, min(count, len(self))).round().astype(np.intp))

    def sizes(self) -> np.ndarray:
        """Draws x factors: the number of members."""
        pairs = zip(self.members, self.loadings, strict=True)
        return np.array([np.bincount(each[used != 0], minlength=self.scores.shape[1]) for each, used in pairs])


@dataclass(frozen=True, eq=False)
class Posterior:
    draws: Draws  # chain after chain
    chains: int
    factors: list[str]  # a protein's factor has its name; the free ones come last
    named: int  # how many belong to a protein
    dense_names: list[str]
    known: int  # how many of them, the first, come from the sheet
    features: pd.DataFrame
    samples: pd.DataFrame
    removals: tuple[Removal, ...]
    messages: tuple[Message, ...]

    def in_use(self) -> Ints:
        """The factors that have members in most draws of some chain. The others' scores are draws from the prior."""
        occupied = (self.draws.sizes() > 0).reshape(self.chains, -1, len(self.factors))
        return np.flatnonzero((occupied.mean(axis=1) > 0.5).any(axis=0))


def draw_of(state: State, data: Data, start: State) -> dict[str, np.ndarray]:
    """A state with standardized scores, and with its dense factors turned to face those of the start."""
    members, loadings = state.members[:, None], state.loadings[:, None]
    centres, spreads = state.scores.mean(axis=1), state.scores.std(axis=1)
    if state.loadings.ndim == 2:
        members = np.argsort(-np.abs(state.loadings) * spreads, axis=1, kind="stable")[:, :SLOTS]
        loadings = np.take_along_axis(state.loadings, members, axis=1)
    dense = (state.dense - state.dense.mean(axis=1, keepdims=True)).astype(float)
    means = data.offsets + state.means + (loadings * centres[members]).sum(axis=1)
    means += state.dense_loadings @ state.dense.mean(axis=1)
    known = len(data.known)
    basis = np.linalg.qr(dense.T)[0].T[known:] * np.sqrt(dense.shape[1])
    left, _, right = np.linalg.svd(start.dense[known:] @ basis.T)  # Procrustes' rotation
    turned = np.vstack([data.known, left @ right @ basis])
    arrays = {
        "loadings": loadings * spreads[members],
        "scores": (state.scores - centres[:, None]) / spreads[:, None],
        "means": means,
        "dense_loadings": state.dense_loadings @ (dense @ np.linalg.pinv(turned)),
        "dense": turned,
        "precisions": state.precisions,
    }
    return {"members": members.astype(np.int32)} | {name: array.astype(Real) for name, array in arrays.items()}


def pool(chains: Sequence[Draws], *, named: int) -> Draws:
    """Join the chains' draws. Free factors are matched between chains, and a score rises with most of its members."""
    for chain in chains:
        _face(chain, chain.scores[len(chain) // 2].copy())
        _match_free(chain, chains[0].scores[:, named:].mean(axis=0), named)
    draws = Draws(*(np.concatenate([getattr(chain, each.name) for chain in chains]) for each in fields(Draws)))
    _face(draws, chains[0].scores.mean(axis=0))
    pulls = np.sign(draws.loadings) * np.minimum(np.abs(draws.loadings) * np.sqrt(draws.precisions)[..., None], 1)
    signs = np.where(np.bincount(draws.members.ravel(), pulls.ravel(), draws.scores.shape[1]) < 0, -1, 1)
    _flip(draws, np.tile(signs, (len(draws), 1)))
    return draws


def _face(draws: Draws, reference: np.ndarray) -> None:
    _flip(draws, np.where(np.einsum("dkn,kn->dk", draws.scores, reference) < 0, -1, 1))


def _flip(draws: Draws, signs: np.ndarray) -> None:
    signs = signs.astype(Real)
    draws.scores[...] *= signs[..., None]
    draws.loadings[...] *= signs[np.arange(len(draws))[:, None, None], draws.members]


def _match_free(chain: Draws, reference: np.ndarray, named: int) -> None:
    likeness = np.abs(reference @ chain.scores[:, named:].mean(axis=0).T)
    order = np.concatenate([np.arange(named), named + linear_sum_assignment(likeness, maximize=True)[1]])
    chain.scores[...] = chain.scores[:, order]
    chain.members[...] = np.argsort(order)[chain.members]
