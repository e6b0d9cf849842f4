"""A robust mean of the features, each weighted by its noise. It also gives each value's precision."""

from dataclasses import replace

import numpy as np

from pepweave.matrix import Matrix
from pepweave.models.design.model import DesignSpec, Model, build_model
from pepweave.models.joint.noise import estimate_noise
from pepweave.models.joint.profiles import protein_profiles
from pepweave.preprocessing.rollup.groups import ProteinGroups


def roll_up(matrix: Matrix, *, design: DesignSpec | None = None) -> Matrix:
    """Summarize each protein by the weighted mean of its features.

    `design` has the arguments of `build_model` that say which samples are replicates; by default all are.
    """
    groups = ProteinGroups.of(matrix)
    model = (
        build_model(matrix.samples, contrasts={}, **design) if design else Model(np.ones((len(matrix.samples), 1)), ())
    )
    values, codes = groups.matrix.values, groups.codes
    abundance, precision = protein_profiles(values, codes, model.batch, estimate_noise(values, codes, model))
    proteins = groups.to_matrix(abundance)
    return replace(proteins, layers={**proteins.layers, "precision": precision})
