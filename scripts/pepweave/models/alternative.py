"""The direction of change that a test looks for."""

from typing import Literal

import numpy as np
import pandas as pd

from pepweave.arrays import Floats

Alternative = Literal["two_sided", "greater", "less"]


def size_towards(change: Floats, alternative: Alternative) -> Floats:
    """How far each change goes in the direction that is looked for. It is negative for one that goes against it."""
    if alternative == "two_sided":
        return np.abs(change)
    return {"greater": 1, "less": -1}[alternative] * change


def p_values_towards(two_sided: Floats, change: Floats, alternative: Alternative) -> Floats:
    """The p-values for `alternative`. A row with no signed change, as in an F-test, keeps its own."""
    if alternative == "two_sided":
        return two_sided
    one_sided = np.where(size_towards(change, alternative) > 0, two_sided / 2, 1 - two_sided / 2)
    return np.where(np.isnan(change), two_sided, one_sided)


def as_two_sided(results: pd.DataFrame) -> pd.DataFrame:
    """A result table whose `p_value` treats both directions alike, whatever was tested."""
    return results.assign(p_value=results["p_two_sided"]) if "p_two_sided" in results else results
