"""Warn of drift along the run order that the analysis leaves in."""

from collections.abc import Iterator

import numpy as np

from pepweave.assessment.qc.study import Finding, StudyDesign
from pepweave.errors import quoted
from pepweave.io.sheets.roles import run_order
from pepweave.matrix import Matrix
from pepweave.preprocessing.drift.cohort import cohort_of
from pepweave.preprocessing.drift.estimation import detect_drift
from pepweave.preprocessing.drift.step import fall

_CHANCE = 0.01
_NOTABLE_GAIN = 0.02


def drift_warnings(tested: Matrix, *, study: StudyDesign) -> Iterator[Finding]:
    """The design is fitted first, so a trend that its `run_order` takes up gives no warning."""
    numbered = ~np.isnan(run_order(tested.samples))
    if not study.left_to_drift or not numbered.any():
        return
    cohort, names = cohort_of(tested.take_samples(numbered), study.left_to_drift)
    gains = {names[code]: gain for code, gain in detect_drift(cohort, chance=_CHANCE).items() if gain >= _NOTABLE_GAIN}
    if gains:
        where = f" in batch {quoted(gains)}" if len(names) > 1 else ""
        yield (
            "drift",
            "",
            f"Values drift along the run order{where}, beyond what the design allows for. That adds noise, and can "
            "pass for an effect of anything that follows the order. Set `drift: auto`: in cross-validation it lowers "
            f"the typical scatter by {'up to ' * (len(gains) > 1)}{fall(max(gains.values()))}.",
        )
