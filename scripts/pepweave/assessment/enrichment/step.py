"""The enrichment step: from an analysis's main table and a file of gene sets to `enrichment.tsv`."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pepweave.assessment.enrichment.listings import listings
from pepweave.assessment.enrichment.table import enrichment_table
from pepweave.errors import InputError
from pepweave.io.readers.gene_sets import read_gene_sets
from pepweave.matrix import Matrix


def enrich(
    *,
    results: pd.DataFrame,
    tested: Matrix,
    gene_sets: str,
    kind: str,
    model: Mapping[str, object] | None,
    **options: Any,
) -> dict[str, pd.DataFrame]:
    """Test an analysis's main table for enrichment in the sets of the file `gene_sets`."""
    sets, lists = read_gene_sets(gene_sets), listings(results, tested, kind=kind, model=model)
    try:
        return {"enrichment": enrichment_table(lists, sets, tested.features, **options)}
    except InputError as error:
        raise error.located(file=gene_sets) from None
