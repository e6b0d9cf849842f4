"""Each compartment as a cloud of protein profiles, and how far a protein lies from each cloud."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pepweave.analyses.similarity.profiles import Plex
from pepweave.analyses.similarity.whitened import noise_units
from pepweave.arrays import Floats, Ints

POOLING = 20  # a cloud borrows the shape that all clouds share, as if from this many markers
FOLDS = 20
_TAILS, _ROUNDS = 4, 5  # of the Student's t weights, which keep a wrong marker from moving its cloud
_LEAST_OWN = 0.2  # of a cloud's variance is its own, however much of it the noise could explain


@dataclass(frozen=True)
class Positions:
    """The proteins' mean profiles in one plex, on their principal axes."""

    rows: Ints  # the proteins that the plex has
    points: Floats
    noise: Floats  # the variance of each point, which falls with its number of spectra

    @classmethod
    def of(cls, plex: Plex) -> "Positions":
        spectra, weights = noise_units(plex)
        rows = np.flatnonzero(plex.counts)
        means = plex.means(spectra, weights)[rows]
        left, sizes, _ = np.linalg.svd(means - means.mean(axis=0), full_matrices=False)
        points = (left * sizes)[:, sizes > max(1e-6 * sizes[0], 1e-9)]
        scatter = np.abs(spectra - plex.means(spectra)[plex.owners]).max() > 1e-6  # or the noise is unknown
        return cls(rows, points, scatter / np.bincount(plex.owners, weights)[rows])


@dataclass(frozen=True)
class Separations:
    """Proteins x clouds, summed over the plexes. The last cloud is that of all proteins."""

    squares: Floats  # Mahalanobis distances
    log_volumes: Floats  # log determinants
    dimensions: Floats  # one column: 0 for a protein that shares no plex with markers

    def take(self, rows: Ints) -> "Separations":
        return Separations(self.squares[rows], self.log_volumes[rows], self.dimensions[rows])


def separations(plexes: Sequence[Positions], labels: Ints) -> Separations:
    """Measure all proteins against the clouds, each marker against clouds that were fitted without it.

    `labels` numbers each marker's compartment from 0, and is -1 for the other proteins.
    """
    count, markers = labels.max() + 1, np.flatnonzero(labels >= 0)
    folds = np.full(len(labels), -1)
    folds[markers[np.argsort(labels[markers], kind="stable")]] = np.arange(len(markers)) % FOLDS
    (squares, volumes), dimensions = np.zeros((2, len(labels), count + 1)), np.zeros((len(labels), 1))
    for plex in plexes:
        for fold in np.unique(folds[plex.rows]):
            asked = folds[plex.rows] == fold
            known = np.where(asked, -1, labels[plex.rows])
            if np.bincount(known[known >= 0], minlength=1).max() < 2 or not plex.points.size:
                continue
            rows, noise = plex.rows[asked], plex.noise[asked, None]
            dimensions[rows] += plex.points.shape[1]
            for number, (centre, variances, axes) in enumerate(_clouds(plex, known, count)):
                squares[rows, number] += (((plex.points[asked] - centre) @ axes) ** 2 / (variances + noise)).sum(axis=1)
                volumes[rows, number] += np.log(variances + noise).sum(axis=1)
    return Separations(squares, volumes, dimensions)


def _clouds(plex: Positions, labels: Ints, count: int) -> list[tuple[Floats, Floats, Floats]]:
    """Each cloud's centre, variances and axes. One with no marker in this plex is the cloud of all proteins."""
    overall, size = plex.points.var(axis=0), plex.points.shape[1]
    clouds = [(np.zeros(size), overall, np.eye(size))] * (count + 1)
    points, noise = plex.points[labels >= 0], plex.noise[labels >= 0]
    present, own, markers = np.unique(labels[labels >= 0], return_inverse=True, return_counts=True)
    members, weights = np.eye(len(present))[own].T, np.ones(len(points))
    for _ in range(_ROUNDS):
        centres = (members * weights) @ points / (members @ weights)[:, None]
        residuals = points - centres[own]
        scatters = np.array([(residuals.T * each) @ residuals for each in members * weights])
        shared = scatters.sum(axis=0) / (len(points) - len(present))
        # Few markers say little of a shape in many dimensions, so it is drawn towards a sphere.
        shared += np.eye(size) * (np.trace(shared) / len(points) + 1e-9 * overall.mean())
        shapes = (scatters + POOLING * shared) / (markers - 1 + POOLING)[:, None, None]
        squares = np.einsum("mi,mij,mj->m", residuals, np.linalg.inv(shapes)[own], residuals)
        weights = (_TAILS + size) / (_TAILS + squares)
        weights /= weights.mean()
    variances, axes = np.linalg.eigh(shapes)
    variances = np.maximum(variances - np.median(noise), _LEAST_OWN * variances) + variances / markers[:, None]
    for at, number in enumerate(present):
        clouds[number] = centres[at], variances[at], axes[at]
    return clouds
