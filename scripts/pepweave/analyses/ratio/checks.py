"""The quality check that only labelled runs have: whether a run's labels are the other way round."""

import pandas as pd

from pepweave.analyses.ratio.columns import ABOVE, BELOW
from pepweave.arrays import Floats
from pepweave.assessment.qc.fitting import indicators
from pepweave.assessment.qc.study import Finding
from pepweave.assessment.qc.swaps import find_reversed


def label_design(values: Floats, sheet: pd.DataFrame) -> tuple[Floats, list[Finding]]:
    """The design: +1 for a ratio's numerator and -1 for its denominator, turned round in runs that look reversed."""
    carried = indicators(pd.concat([sheet[ABOVE], sheet[BELOW]]))
    design, findings = carried[: len(sheet)] - carried[len(sheet) :], []
    for run in find_reversed(values, design):
        design[run] *= -1
        findings.append(("swap", sheet["sample"].iloc[run], _reversed_text(sheet["sample"].iloc[run])))
    return design, findings


def _reversed_text(run: str) -> str:
    return (
        f'The label direction of "{run}" looks reversed: its ratios run against those of the other runs. Check what '
        "each label carried, and correct the sheet if your records agree. A strong bias of one label looks the same; "
        "`label_effect: true` allows for that."
    )
