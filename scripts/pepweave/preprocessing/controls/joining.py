"""Put the control runs beside the normalized samples, and take them away again."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, mean_observed
from pepweave.errors import InputError
from pepweave.io.sheets.roles import batches, is_control
from pepweave.io.sheets.sheet import SPECIMEN
from pepweave.matrix import Matrix
from pepweave.preprocessing.controls.precision import usable_pools
from pepweave.preprocessing.normalization import normalize
from pepweave.typedefs import Arguments


def add_controls(
    normalized: Matrix, *, read: Matrix, controls: Sequence[str], study: Sequence[str], normalization: Arguments
) -> Matrix:
    """The normalized samples, unchanged, followed by the `controls`: pools on the samples' scale, blanks as read.

    `study` names the runs that went into the normalization, with any reference channels.
    """
    read = read.take_features(normalized.rows_in(read))
    added = read.part(controls)
    values = added.values.copy()
    pools = usable_pools(added)
    if pools.any() and normalization["method"] != "none":
        names = added.samples["sample"][pools].tolist()
        together = read.part([*study, *names])
        try:
            values[:, pools] = _levelled(together, normalized, names, normalization)
        except InputError as error:
            values[:, pools] = _levelled(together, normalized, names, {"method": "median"})
            normalized = normalized.warning(
                f"The QC runs were levelled on their medians, since the samples' method failed on them: {error.problem}"
            )
    added, gaps = added.with_values(values), np.full(values.shape, np.nan)
    return replace(
        normalized,
        values=np.hstack([normalized.values, added.values]),
        observed=np.hstack([normalized.observed, added.observed]),
        samples=pd.concat([normalized.samples, added.samples], ignore_index=True),
        layers={name: np.hstack([layer, added.layers.get(name, gaps)]) for name, layer in normalized.layers.items()},
    )


def drop_controls(matrix: Matrix) -> Matrix:
    return matrix.take_samples(~is_control(matrix.samples))


def _levelled(together: Matrix, normalized: Matrix, pools: list[str], normalization: Arguments) -> Floats:
    """Normalize the pools with the samples, by the same method, and undo what their presence did to the scale."""
    sheet = together.samples
    if SPECIMEN in sheet:  # a pool in several plexes is to be compared across them, and not averaged
        sheet = sheet.assign(**{SPECIMEN: sheet[SPECIMEN].mask(sheet["sample"].isin(pools), sheet["sample"])})
    joint = normalize(replace(together, samples=sheet), **normalization)
    values = np.full((len(together.features), len(joint.samples)), np.nan)
    values[joint.rows_in(together)] = joint.values
    columns = pd.Index(joint.sample_names)
    own, added = (columns.get_indexer(pd.Index(names)) for names in (normalized.sample_names, pools))
    moved = normalized.values - values[:, own]
    by_feature = np.nan_to_num(mean_observed(moved))[:, None]
    # The samples' own normalization may have known the design, which can shift a batch as a whole.
    batch = batches(joint.samples).to_numpy()
    by_batch = pd.Series(mean_observed(moved - by_feature, axis=0)).groupby(batch[own]).mean()
    return values[:, added] + by_feature + by_batch.reindex(batch[added]).fillna(0).to_numpy()
