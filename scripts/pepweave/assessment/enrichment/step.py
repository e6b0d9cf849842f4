"""The enrichment step: from an analysis's main table and its gene sets to `enrichment.tsv` and `collections.tsv`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from pepweave.assessment.enrichment.coverage import coverage_row, other_species
from pepweave.assessment.enrichment.listings import listings
from pepweave.assessment.enrichment.membership import membership
from pepweave.assessment.enrichment.table import Matched, distinct_proteins, table_of
from pepweave.errors import InputError
from pepweave.io.gene_sets.collection import Collection, failure_message
from pepweave.io.gene_sets.files import read_collections
from pepweave.matrix import Matrix


def enrich(
    *,
    results: pd.DataFrame,
    tested: Matrix,
    gene_sets: str | Sequence[str],
    kind: str,
    model: Mapping[str, object] | None,
    fetched: Iterable[Collection] = (),
    organism: str = "human",
    **options: Any,
) -> dict[str, pd.DataFrame]:
    """Test an analysis's main table for enrichment in the sets of the files `gene_sets`, and in those `fetched`."""
    files = [gene_sets] if isinstance(gene_sets, str) else gene_sets
    collections = [*fetched, *read_collections(files, organism)]
    proteins, failed = distinct_proteins(tested.features), [each for each in collections if each.failure]
    matched, rows = [], []
    for each in collections:
        if each.failure:
            found, warning = Matched(each.name, absent="the gene sets could not be downloaded"), failure_message(failed)
        else:
            found, warning = _matched(each, proteins, alone=files[0] if files and len(collections) == 1 else None)
        matched.append(found)
        rows.append(coverage_row(each, found.members, warning))
    table = table_of(listings(results, tested, kind=kind, model=model), matched, proteins, **options)
    return {"enrichment": table, "collections": pd.DataFrame(rows)}


def _matched(collection: Collection, proteins: pd.DataFrame, *, alone: str | None) -> tuple[Matched, str]:
    """With a warning. A collection that fits no protein is an error only if it is the user's one file, `alone`."""
    try:
        members = membership(collection.sets, proteins)
    except InputError as error:
        if alone:
            raise error.located(file=alone) from None
        warning = f'The gene sets "{collection.name}" were not tested: {error.problem}'
        if organism := collection.origin.get("organism"):
            warning += f" `organism` is {organism}."
        return Matched(collection.name, absent="no member of a gene set is in the data"), warning
    warning = f"{collection.remark} {other_species(collection, members, proteins)}".strip()
    return Matched(collection.name, collection.sets, members), warning
