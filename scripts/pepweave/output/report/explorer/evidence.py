"""The values behind each row of the results, packed into two bytes a cell."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pepweave.analyses import analysis_type
from pepweave.arrays import mean_observed
from pepweave.matrix import Matrix
from pepweave.typedefs import Tables

MOST_FEATURES = 40  # of one protein; more lines would hide each other
GAP = -32768
_OPEN = " An open marker is an imputed value."


@dataclass(frozen=True)
class Evidence:
    description: dict[str, Any]
    cells: bytes
    left_out: list[str]


NO_EVIDENCE = Evidence({"keys": []}, b"", [])


def pack_evidence(
    features: Matrix,
    summaries: pd.DataFrame,
    tables: Tables,
    *,
    kind: str,
    keys: Sequence[str],
    samples: Sequence[str],
    most_cells: int,
) -> Evidence:
    """Pack the feature values that the page draws behind each row.

    `keys` are in the order of their interest, and `summaries` has the tested values of those that have such.
    """
    plot = analysis_type(kind).report.load().evidence
    lines = _feature_lines(features, *plot.lines(features.features, tables)).assign(seen=features.observed.sum(axis=1))
    totals = lines["key"].value_counts()
    lines = lines.sort_values("seen", ascending=False, kind="stable")
    lines = lines.groupby("key").head(MOST_FEATURES) if len(summaries) else lines
    own = pd.DataFrame({"key": summaries.index, "name": summaries.index, "role": "summary"})
    lines = pd.concat([own.assign(row=-1 - np.arange(len(own))), lines], ignore_index=True)
    lines["place"] = pd.Index(keys).get_indexer(lines["key"])
    lines = lines[lines["place"] >= 0].sort_values("place", kind="stable")
    lines, left_out = _within(lines, most_cells // len(samples))

    rows, columns = lines["row"].to_numpy(), pd.Index(features.sample_names).get_indexer(samples)
    values = features.values[np.ix_(np.maximum(rows, 0), columns)]
    imputed = ~features.observed[np.ix_(np.maximum(rows, 0), columns)] & (rows >= 0)[:, None]
    values[rows < 0] = summaries.reindex(columns=samples).to_numpy(float)[-1 - rows[rows < 0]]
    levels = np.nan_to_num(mean_observed(values)).round(2)
    packed = 2 * np.clip(np.round(100 * (values - levels[:, None])), -16000, 16000) + imputed
    sizes = lines.groupby("key", sort=False).size()
    description = {
        "keys": sizes.index.tolist(),
        "starts": [0, *sizes.cumsum().tolist()],
        "totals": totals.reindex(sizes.index, fill_value=0).tolist(),
        "names": lines["name"].tolist(),
        "roles": lines["role"].tolist(),
        "levels": levels.tolist(),
        "label": plot.label,
        "caption": plot.caption + _OPEN * bool((imputed & ~np.isnan(values)).any()),
        "centred": plot.centred,
    }
    return Evidence(description, np.nan_to_num(packed, nan=GAP).astype("<i2").tobytes(), left_out)


def _feature_lines(features: Matrix, keys: pd.Series, leaving: pd.Series) -> pd.DataFrame:
    names, roles = features.features["feature"], np.where(leaving, "leaving", "feature")
    return pd.DataFrame({"key": keys.where(keys != "", names), "name": names, "role": roles, "row": names.index})


def _within(lines: pd.DataFrame, most: int) -> tuple[pd.DataFrame, list[str]]:
    """Keep within the limit on cells. Every row's own values come before any row's features."""
    if len(lines) <= most:
        return lines, []
    is_summary = (lines["role"] == "summary").to_numpy()
    kept = is_summary & (np.cumsum(is_summary) <= most // 2)
    first_cut = lines["place"][~kept].iloc[most - kept.sum()]
    kept |= (lines["place"] < first_cut).to_numpy()
    whole = lines["key"][lines["place"] < first_cut].nunique()
    text = (
        f"To keep this page small, it has the features of only the {whole:,} "
        f"strongest of {lines['key'].nunique():,} results. The others are in abundances.tsv and the stored steps."
    )
    return lines[kept], [text]
