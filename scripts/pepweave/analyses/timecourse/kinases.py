"""What the kinase scores take from a time course: each time's change from the first."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pepweave.analyses.timecourse.changes import curves_behind_changes
from pepweave.analyses.timecourse.structure import Structure
from pepweave.assessment.enrichment.residuals import Residuals, residuals_by_contrast
from pepweave.assessment.kinases.changes import Changes, by_feature
from pepweave.matrix import Matrix
from pepweave.models.design.model import Contrast, Model
from pepweave.models.design.series import Series
from pepweave.typedefs import Arguments


def signed_changes(results: pd.DataFrame, tested: Matrix, settings: Arguments) -> Iterator[Changes]:
    """`settings` are those of the job that wrote `results`, which is `time_changes.tsv`."""
    test, study = settings["test"], settings.get("study")
    course = Series.of(tested.sample_names, test["series"])
    structure = Structure.of(tested.samples, course, study["design"] if study else None, repeated=test["repeated"])
    values = np.where(tested.observed, tested.values, np.nan)
    curves, _ = curves_behind_changes(values, course, structure, test["dimension"])
    design = np.hstack([structure.flat, curves])
    own = course.groups == course.groups[0]
    first, last = (np.flatnonzero(own)[end(course.times[own])] for end in (np.argmin, np.argmax))
    weights = np.r_[np.zeros(structure.flat.shape[1]), curves[last] - curves[first]]
    span = Contrast("span", weights[None], own, own)  # it tells which of the random terms the times are compared across
    strata = residuals_by_contrast(values, Model(design, (span,), random=structure.beyond(design)))[span.name]
    strata = strata or [Residuals.of(values, design)]
    for (_, group, time), rows in results.groupby([pd.factorize(results["group"])[0], "group", "time"]):
        start = course.times[course.groups == list(course.group_names).index(group)].min()
        name = f"{group}_" * (len(course.group_names) > 1) + f"{time:g}_vs_{start:g}"
        yield Changes(name, by_feature(rows, tested), strata)
