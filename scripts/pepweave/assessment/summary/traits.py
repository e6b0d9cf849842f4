"""What a type of analysis tells the summaries and the gene sets about its results."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import pandas as pd

from pepweave.analyses import analysis_type
from pepweave.assessment.enrichment.listings import Listing
from pepweave.assessment.summary.abundances import abundance_table
from pepweave.matrix import Matrix
from pepweave.typedefs import Tables

Design = TypeVar("Design")  # the `model` setting of an analysis's fit step, or None if it tests no contrasts


def _tested_values(tested: Matrix, listings: Tables, dataset: str) -> pd.DataFrame:
    return abundance_table(tested)


@dataclass(frozen=True)
class Summary(Generic[Design]):
    hits: Callable[[Tables], Iterable[tuple[str, pd.Series]]]  # each contrast's or test's ids, the strongest first
    # From the main table, the tested matrix and the settings of the design: the lists to test gene sets on.
    protein_lists: Callable[[pd.DataFrame, Matrix, Design], Iterable[Listing]]
    abundances: Callable[[Matrix, Tables, str], pd.DataFrame] = _tested_values  # also takes the dataset's name
    view_column: str | None = "contrast"  # of the main table: it names each row's contrast, test or screen
    id_column: str = "id"  # of the main table: it names the row of the abundances
    centre_rows: bool = True  # whether the heat map centres each row
    # From the samples and a view's two conditions, if it has such: -1 for each column that the heat map turns round.
    signs: Callable[[pd.DataFrame, Sequence[str] | None], pd.Series] | None = None
    cluster_samples: bool = True  # false where their order means something


def summary_of(kind: str) -> Summary:
    if (summary := analysis_type(kind).summary) is None:
        raise ValueError(f'an analysis of the type "{kind}" has no summary')
    return summary.load()
