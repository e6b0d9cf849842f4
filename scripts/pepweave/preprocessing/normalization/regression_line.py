"""The line through the origin that relates one run's intensities to another's (Du et al. 2008, Eq. 1)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pepweave.arrays import Floats
from pepweave.preprocessing.normalization.curve import FEWEST_POINTS

Scale = Literal["log", "linear"]
MAD_TO_SD = 1.4826
MOST_ROUNDS = 50


@dataclass(frozen=True)
class LineFit:
    lower_quantile: float
    upper_quantile: float
    outlier_sd: float
    scale: Scale

    def log_slope(self, reference: Floats, run: Floats) -> float:
        """Log2 of the orthogonal slope, from log2 values. NaN if the two have no feature in common.

        Both runs are noisy, so a slope of y on x would be too low. Here swapping them gives the inverse slope.
        """
        x, y = self._between_thresholds(reference, run)
        if not len(x):
            return np.nan
        shift = float(np.median(y - x))
        for _ in range(MOST_ROUNDS):
            step = self._step(x, y - shift)
            shift += step
            if abs(step) < 1e-7:
                break
        return shift

    def _between_thresholds(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        common = ~np.isnan(x + y)
        x, y = x[common], y[common]
        if len(x) < FEWEST_POINTS:
            return x, y
        abundance = x + y  # thresholds on one run alone would select on its noise
        low, high = np.quantile(abundance, [self.lower_quantile, self.upper_quantile], method="nearest")
        between = (abundance >= low) & (abundance <= high)
        return x[between], y[between]

    def _step(self, x: Floats, y: Floats) -> float:
        """Refit on the points near the diagonal. All points stand again in each round, or the cloud would erode."""
        if self.scale == "linear":
            x, y = np.exp2(x), np.exp2(y)
        distances = np.abs(y - x)  # perpendicular to the diagonal, but for a factor that cancels
        near = distances <= self.outlier_sd * MAD_TO_SD * np.median(distances)
        x, y = x[near], y[near]
        if self.scale == "log":
            return float(np.mean(y - x))
        return float(np.log2(np.tan(np.arctan2(2 * x @ y, x @ x - y @ y) / 2)))
