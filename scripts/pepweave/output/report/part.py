"""What a type of analysis gives the report."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pepweave.arrays import Floats
from pepweave.matrix import Matrix
from pepweave.output.report.explorer.findings import Clause, plain_finding
from pepweave.output.report.explorer.views import View
from pepweave.typedefs import Settings, Tables


def _by_protein(features: pd.DataFrame, tables: Tables) -> tuple[pd.Series, pd.Series]:
    return features["protein"], pd.Series(False, features.index)


@dataclass(frozen=True)
class EvidencePlot:
    """The plot of the features behind a row of the results."""

    label: str = "log2 intensity"
    caption: str = "Thin lines are {nouns} and the thick one is what was tested; they should agree."
    centred: bool = True
    # For each feature: the row that it is drawn under, and whether it departs from that row.
    lines: Callable[[pd.DataFrame, Tables], tuple[pd.Series, pd.Series]] = _by_protein
    # The features' values as they are drawn, given the row that each is drawn under, if not those of their step.
    values: Callable[[Matrix, pd.Series, Tables], Floats] | None = None
    # From a view and the sheet: the `signs` that the samples are drawn with, and their `conditions` as so drawn.
    turned: Callable[[View, Settings, pd.DataFrame], Mapping[str, Any]] | None = None
    finding: Callable[[View, Settings, pd.DataFrame], Sequence[Clause]] = plain_finding  # the sentence above the plot


@dataclass(frozen=True)
class ReportPart:
    template: str  # has the macros `summary(analysis)`, for the overview, `results(analysis)`, and perhaps `quality`
    tables: tuple[str, ...]  # those that the functions here need; any others are only linked
    results: Callable[[Tables, Settings], dict[str, Any]]  # the template's `analysis.results`
    view_label: str  # names the choice between its views
    views: Callable[[Tables, Settings], Iterable[View]]
    evidence: EvidencePlot = EvidencePlot()
    curves: Callable[[Tables, Sequence[View], Settings], Mapping[str, Any]] | None = None  # drawn beside the evidence
    matrix: str = "normalized matrix"  # what `abundances.tsv` holds
