"""What a tie between samples does to the tests, and what to write in the config."""

import numpy as np
import pandas as pd

from pepweave.analyses import analysis_type
from pepweave.arrays import Floats, Ints
from pepweave.assessment.qc.study import StudyDesign
from pepweave.assessment.qc.ties import Tie, find_ties

_FEWEST_RANDOM_LEVELS = 5  # fewer batches are better given an effect each


def tie_texts(
    values: Floats, sheet: pd.DataFrame, *, conditions: pd.Series, study: StudyDesign
) -> dict[str, tuple[str, str]]:
    """For each column that ties samples: what was found, and the remedy."""
    checks = study.checks
    # Ratios of one replicate change sign with their labels, and those of one run share a label.
    if not (checks.replicates and checks.test_column) or analysis_type(study.kind).of_ratios:
        return {}
    codes = pd.factorize(conditions)[0]
    texts: dict[str, tuple[str, str]] = {}
    for tie in find_ties(values, sheet, conditions=codes, study=study):
        found, remedy = texts.get(tie.column, ("", ""))
        texts[tie.column] = found or _finding(tie), f"{remedy} {_remedy(tie, sheet, codes, study)}".strip()
    return texts


def _finding(tie: Tie) -> str:
    which = "Samples of one condition" if tie.by_condition else "Samples"
    return (
        f'{which} with the same "{tie.column}" resemble each other (correlation {tie.correlation:.2f}), and the '
        "design does not allow for that."
    )


def _remedy(tie: Tie, sheet: pd.DataFrame, conditions: Ints, study: StudyDesign) -> str:
    if tie.inflation > 1:
        said = ["Samples that share it count as independent, so the p-values are too small and many hits may be false."]
    elif tie.inflation <= 1:
        said = ["Differences between its levels count as noise, so the p-values are too large and power is lost."]
    else:
        said = ["Samples that share it count as independent, so the p-values may be too small or too large."]
    cells = pd.crosstab(tie.levels, conditions).to_numpy()
    nested = ((cells > 0).sum(axis=1) == 1).all()
    is_batch = len(cells) < _FEWEST_RANDOM_LEVELS and cells.max() > 1 and np.all(cells > 0)
    said.append(_line(tie, study, fixed=bool(is_batch)))
    if (sheet[tie.column].fillna("") == "").any():
        said.append("Fill its empty cells first.")
    if nested:
        said.append("Repeated runs of one sample can also be given one `sample` name, which averages them.")
    return " ".join(said)


def _line(tie: Tie, study: StudyDesign, *, fixed: bool) -> str:
    def spelled(name: str) -> str:
        return name if name.isidentifier() else f"`{name}`"

    term = ":".join(map(spelled, [*(study.groups if tie.by_condition else ()), tie.column]))
    term = term if fixed else f"(1 | {term})"
    if study.series:  # its curves are implied
        return f'In the config, write `design: "~ {term}"`, or add that term to the `design` that is there.'
    if len(study.groups) == 1 and set(study.adjusted) <= set(study.groups):
        return f'In the config, write `design: "~ {spelled(study.groups[0])} + {term}"`.'
    return f"In the config, add `+ {term}` to `design`."
