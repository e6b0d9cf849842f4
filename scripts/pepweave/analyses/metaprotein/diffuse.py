"""Regressions in which every candidate has a small effect.

An outcome that moves many proteins a little is beyond any model of a few terms. These models join the average by their
evidence, so they change nothing where a few markers explain the outcome.
"""

import numpy as np

from pepweave.analyses.metaprotein.likelihoods import Likelihood
from pepweave.analyses.metaprotein.logistic import laplace
from pepweave.arrays import Floats, Ints

SIZES = (1.0, 2.0, 4.0, 8.0)  # equally likely: the prior standard deviation of all small effects' sum, in log odds


def fit_diffuse(rows: Floats, classes: Floats | Likelihood, terms: Ints, *, sd: float) -> tuple[Floats, Floats]:
    """Each size's coefficients, the intercept first, and log evidence, for standardized candidates x samples.

    The first half has the small effects alone. In the second, `terms` have a large one too, with prior spread `sd`.
    """
    axes = np.linalg.qr(rows)[0] / np.sqrt(len(rows))  # the data say nothing of coefficients outside their span
    components, first = axes.T @ rows, 1 + len(terms)
    design = np.zeros((2, first + len(components), rows.shape[1]))
    design[:, 0], design[1, 1:first] = 1, rows[terms]
    coefficients, evidence = np.zeros((2, len(SIZES), 1 + len(rows))), np.zeros((2, len(SIZES)))
    modes = np.zeros(design.shape[:2])
    for number, size in enumerate(SIZES):
        design[:, first:] = components * (size / sd)
        modes, evidence[:, number] = laplace(design, classes, modes, sd=sd)
        coefficients[:, number] = np.column_stack([modes[:, 0], modes[:, first:] @ axes.T * (size / sd)])
        coefficients[:, number, 1 + terms] += modes[:, 1:first]
    return coefficients.reshape(-1, 1 + len(rows)), evidence.ravel()
