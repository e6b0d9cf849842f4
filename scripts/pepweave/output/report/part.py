"""What a type of analysis gives the report."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pepweave.arrays import Floats
from pepweave.matrix import Matrix
from pepweave.output.report.explorer.sentences import Clause, plain_sentence
from pepweave.output.report.explorer.views import View
from pepweave.output.report.finding import Finding
from pepweave.typedefs import Settings, Tables


def _no_finding(tables: Tables, settings: Settings) -> Finding:
    return Finding("The results are below.")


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
    sentence: Callable[[View, Settings, pd.DataFrame], Sequence[Clause]] = plain_sentence  # above the plot


@dataclass(frozen=True)
class ReportPart:
    template: str  # has the macro `results(analysis)`, and perhaps `summary`, for the first screen, and `quality`
    tables: tuple[str, ...]  # those that the functions here need; any others are only linked
    results: Callable[[Tables, Settings], dict[str, Any]]  # the template's `analysis.results`
    view_label: str  # names the choice between its views
    views: Callable[[Tables, Settings], Iterable[View]]
    evidence: EvidencePlot = EvidencePlot()
    curves: Callable[[Tables, Sequence[View], Settings], Mapping[str, Any]] | None = None  # drawn beside the evidence
    matrix: str = "normalized matrix"  # what `abundances.tsv` holds
    finding: Callable[[Tables, Settings], Finding] = _no_finding  # what the page opens with
    redrawn: tuple[str, ...] = ()  # how the names begin of the figures that its views draw too
