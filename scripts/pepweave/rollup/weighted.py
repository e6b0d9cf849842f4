"""A robust mean of the features, each weighted by its noise. It also gives each value's precision."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pepweave.design.model import build_model
from pepweave.joint.profiles import protein_profiles
from pepweave.matrix import Matrix
from pepweave.rollup.groups import ProteinGroups


def roll_up(matrix: Matrix, *, design: Mapping[str, Any]) -> Matrix:
    """`design` has the `terms` and the `numeric` columns that say which samples are replicates."""
    groups = ProteinGroups.of(matrix)
    model = build_model(matrix.samples, contrasts={}, **design)
    abundance, precision = protein_profiles(groups.matrix.values, groups.codes, model.design)
    proteins = groups.to_matrix(abundance)
    return replace(proteins, layers={**proteins.layers, "precision": precision})
