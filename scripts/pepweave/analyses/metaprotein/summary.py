"""What the summaries and the gene sets take from the results of a cohort."""

from collections.abc import Iterator

import pandas as pd

from pepweave.analyses.metaprotein import Q_LEVEL
from pepweave.assessment.enrichment.listings import Listing
from pepweave.assessment.summary.abundances import NAMING
from pepweave.assessment.summary.traits import Summary
from pepweave.matrix import Matrix
from pepweave.typedefs import Tables


def _associations(results: pd.DataFrame, tested: Matrix, model: None) -> Iterator[Listing]:
    """List the proteins to test gene sets on.

    A metaprotein stands for the protein that most of its features come from; of several, the largest does.
    """
    rows = results.assign(protein=results["main_protein"], hit=results["q_value"] <= Q_LEVEL)
    rows = rows[rows["q_value"].notna() & (rows["protein"] != "")]
    rows = rows.sort_values(["protein", "size", "metaprotein"], ascending=[True, False, True])
    reason = "metaproteins' scores come from one joint fit, which leaves no residuals for their correlation"
    yield Listing("association", rows.drop_duplicates("protein"), unranked=reason)


def score_table(scores: pd.DataFrame, metaproteins: pd.DataFrame, *, dataset: str) -> pd.DataFrame:
    own = scores[scores["dataset"] == dataset]
    wide = own.pivot(index="metaprotein", columns="sample", values="score")
    named = metaproteins[["metaprotein", "main_protein", "gene"]]
    return wide.loc[named["metaprotein"], own["sample"].unique()].set_axis(
        pd.MultiIndex.from_frame(named, names=NAMING)
    )


def _hits(tables: Tables) -> Iterator[tuple[str, pd.Series]]:
    table = tables["metaproteins"]
    associated = table["q_value"] <= Q_LEVEL
    yield "Metaproteins", table.loc[associated | table["q_value"].isna().all(), "metaprotein"]


def _scores(tested: Matrix, tables: Tables, dataset: str) -> pd.DataFrame:
    return score_table(tables["scores"], tables["metaproteins"], dataset=dataset)


SUMMARY = Summary(_hits, _associations, _scores, view_column=None, id_column="metaprotein")
