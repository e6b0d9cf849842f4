"""A roll-up assumes that a protein's features move together, which modified sites need not."""

from collections.abc import Iterator

from pepweave.matrix import MatrixParts, Message
from pepweave.sites import holds_sites


def rolled_up_sites(matrix: MatrixParts | None) -> Iterator[Message]:
    """Warn if the features that were rolled up by default are sites."""
    if matrix is None:
        return
    features = matrix.part([]).features
    if features["protein"].duplicated().any() and holds_sites(features):
        yield Message(
            "warning",
            "These features are modified sites, and they were rolled up to proteins, which hides a site that changes "
            "alone. Set `level: feature` to test each site, or state `level: protein` if that is what you want.",
        )
