"""The first release's check of a time course's normalization, for a user's own script."""

from collections.abc import Iterator

from pepweave.arrays import Bools
from pepweave.matrix import Message


def widespread_change(changing: Bools) -> Iterator[Message]:
    """Warn if so many features change that a normalization which takes most to stay level is in doubt."""
    if changing.mean() > 0.5:
        yield Message(
            "warning",
            f"{changing.mean():.0%} of the features change over time, while this normalization assumes that most do "
            "not. Changes are then relative to the bulk. For a targeted assay, use `normalization: standards` or "
            "`none`.",
        )
