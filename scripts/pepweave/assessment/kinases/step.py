"""The step that scores kinases: from an analysis's changes and a table of enzymes to `kinases.tsv`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pepweave.analyses import analysis_type
from pepweave.assessment.kinases.changes import Changes
from pepweave.assessment.kinases.matching import Matches, match_sites
from pepweave.assessment.kinases.scores import COLUMNS, score_kinases
from pepweave.errors import quoted
from pepweave.io.readers.enzyme_sites import read_enzyme_sites
from pepweave.io.readers.fasta import read_fasta
from pepweave.matrix import Matrix, Message


def kinase_tables(
    *,
    results: pd.DataFrame,
    tested: Matrix,
    kinases: str,
    fasta: str | None = None,
    kind: str,
    design: Mapping[str, Any],
    min_sites: int,
    alpha: float,
) -> dict[str, pd.DataFrame]:
    """Score the enzymes of the file `kinases` in each contrast of `results`, the table of the analysis's changes."""
    if (changes_of := analysis_type(kind).changes) is None:
        raise ValueError(f'an analysis of the type "{kind}" has no signed changes')
    known = read_enzyme_sites(kinases)
    matches = match_sites(tested.features, known.table, read_fasta(fasta) if fasta else None)
    contrasts = list(changes_of.load()(results, tested, design))
    scored = {each.name: score_kinases(each.log2_fc, matches, each.strata, min_sites=min_sites) for each in contrasts}
    parts = [rows.assign(contrast=name) for name, rows in scored.items() if len(rows)]
    table = (pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()).reindex(columns=["contrast", *COLUMNS])
    table.insert(5, "significant", table["q_value"] <= alpha)
    messages = [*known.messages, *matches.messages, *_cautions(contrasts, scored, min_sites)]
    return {
        "kinases": table,
        "kinase_sites": _site_table(matches, tested.features),
        "kinase_messages": pd.DataFrame(messages, columns=["level", "text"]),
    }


def _cautions(contrasts: Sequence[Changes], scored: Mapping[str, pd.DataFrame], min_sites: int) -> Iterator[Message]:
    unsigned = [each.name for each in contrasts if np.isnan(each.log2_fc).all()]
    unscored = [name for name, rows in scored.items() if rows.empty and name not in unsigned]
    alone = [each.name for each in contrasts if not any((residuals.df > 0).any() for residuals in each.strata)]
    if unsigned:
        yield Message("warning", f"Kinases are not scored in {quoted(unsigned)}, where changes have no direction.")
    if unscored:
        problem = f"No kinase has {min_sites} measured sites in {quoted(unscored)}."
        yield Message("warning", f"{problem} Use a larger table, or lower `min_kinase_sites`.")
    if alone:
        problem = f"Without replicates, the kinases' p-values in {quoted(alone)} cannot allow for sites that vary"
        yield Message("warning", f"{problem} together between samples. Take the scores as a ranking only.")


def _site_table(matches: Matches, features: pd.DataFrame) -> pd.DataFrame:
    """Which features stand behind each enzyme."""
    rows = matches.pairs.merge(matches.places, on="site").rename(columns={"enzyme": "kinase"})
    rows = rows.sort_values(["kinase", "protein", "position", "row"], ignore_index=True)
    named = features[["feature", "protein", "gene"]].iloc[rows["row"]].reset_index(drop=True)
    named = named.assign(kinase=rows["kinase"], site=rows["residue"] + rows["position"].astype("str"))
    named = named.assign(matched_by=rows["matched_by"]).rename(columns={"feature": "id"})
    return named[["kinase", "id", "protein", "gene", "site", "matched_by"]]
