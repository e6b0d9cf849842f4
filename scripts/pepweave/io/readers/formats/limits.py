"""Sizes beyond any real study, which are refused before they fill the memory."""

from pepweave.errors import InputError

MAX_SAMPLES = 50_000  # runs times channels
MAX_FEATURES = 10_000_000
MAX_CELLS = 1_000_000_000


def check_size(features: int, samples: int) -> None:
    if samples > MAX_SAMPLES:
        raise InputError(
            f"there are more than {MAX_SAMPLES:,} samples (runs times channels), which is the limit. "
            "Check that the column of runs holds their names."
        )
    if features > MAX_FEATURES:
        raise InputError(f"there are more than {MAX_FEATURES:,} features, which is the limit. Export fewer.")
    if features * samples > MAX_CELLS:
        raise InputError(
            f"{features:,} features in {samples:,} samples (runs times channels) are over the limit of "
            f"{MAX_CELLS:,} cells. Use the engine's table of peptides or proteins, in which fractions are merged."
        )
