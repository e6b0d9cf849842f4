"""The jobs that write a time course's tables."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pepweave.analyses.timecourse.adjusted_results import conclude_adjusted
from pepweave.analyses.timecourse.illustrations import example_table, observation_count_table
from pepweave.analyses.timecourse.results import conclude
from pepweave.analyses.timecourse.significance import TIME
from pepweave.matrix import Matrix, MatrixParts
from pepweave.messages import PlannedMessages, with_messages
from pepweave.models.design.series import Series
from pepweave.preprocessing.assumptions.sites import rolled_up_sites
from pepweave.typedefs import SampleTimes


def pattern_tables(
    *, messages: PlannedMessages, rolled_up: MatrixParts | None = None, **given: Any
) -> dict[str, pd.DataFrame]:
    tables, told = conclude_adjusted(**given) if "proteome" in given else conclude(**given)
    return with_messages(tables, (*told, *rolled_up_sites(rolled_up)), messages)


def illustration_tables(
    *,
    read: MatrixParts,
    filtered: MatrixParts,
    normalized: MatrixParts,
    imputed: Matrix,
    timecourse: pd.DataFrame,
    members: pd.DataFrame,
    patterns: pd.DataFrame,
    series: SampleTimes,
    level: str,
) -> dict[str, pd.DataFrame]:
    """The tables behind the plots of counts and examples."""
    names = imputed.sample_names
    course, kept = Series.of(names, series), filtered.part(names)
    hits = timecourse.loc[timecourse["test"].eq(TIME) & timecourse["significant"].eq(True), "id"].tolist()
    found = {"members": members, "patterns": patterns}
    return {
        "observation_counts": observation_count_table(read.part(names), kept, course),
        "examples": example_table(kept, normalized.part(names), imputed, course, ids=hits, level=level, **found),
    }


def regression_tables(*, normalized: MatrixParts) -> Mapping[str, pd.DataFrame]:
    return normalized.part([]).workings
