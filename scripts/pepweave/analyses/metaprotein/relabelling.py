"""The paper's test of the model: permute some identifications, fit again, and see where those features go."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.chains import fit_metaproteins
from pepweave.analyses.metaprotein.memberships import memberships
from pepweave.analyses.metaprotein.selection import proteins_of
from pepweave.errors import InputError
from pepweave.matrix import Matrix


def relabel(matrix: Matrix, *, rounds: int, share: float, seed: int, **fitting: Any) -> pd.DataFrame:
    """A row for each label that a round changed. Only proteins with two features take part.

    Its `fate` says which metaprotein the feature ends in: that of its protein (`returned`), of the protein that it was
    given (`stayed`), of another one (`other`), or of none (`free`).
    """
    proteins = proteins_of(matrix.features)
    named = proteins[(proteins != "") & proteins.duplicated(keep=False)]
    if named.nunique() < 2:
        raise InputError("relabelling needs two proteins with two features each. Leave out `relabelling`.")
    parts = []
    for number in range(1, rounds + 1):
        rng = np.random.default_rng([seed, number])
        true = named.sample(max(2, round(share * len(named))), random_state=rng).sort_index()
        given = pd.Series(rng.permutation(true.to_numpy()), true.index)
        relabelled = replace(matrix, features=matrix.features.assign(protein=given.combine_first(proteins)))
        posterior = fit_metaproteins(relabelled, seed=int(rng.integers(2**31)), **fitting)
        found = memberships(posterior)["metaprotein"][true.index]
        fates = [found == true, found == given, found.isin(posterior.factors[: posterior.named])]
        part = matrix.features.loc[true.index, ["feature", "protein"]].assign(
            given_protein=given, metaprotein=found, fate=np.select(fates, ["returned", "stayed", "other"], "free")
        )
        part.insert(0, "round", number)
        parts.append(part[given != true])
    return pd.concat(parts, ignore_index=True)
