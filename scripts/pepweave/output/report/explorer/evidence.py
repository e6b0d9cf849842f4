"""The values behind each row of the results, packed into two bytes a cell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pepweave.analyses import analysis_type
from pepweave.arrays import mean_observed
from pepweave.assessment.summary.nouns import feature_noun
from pepweave.matrix import Matrix
from pepweave.output.report.explorer.sentences import pack_sentence
from pepweave.output.report.explorer.views import View
from pepweave.typedefs import Settings, Tables

MOST_FEATURES = 40  # of one protein; more lines would hide each other
GAP = -32768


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
    If it is empty, the features were tested themselves, and each is drawn alone.
    """
    plot = analysis_type(kind).report.load().evidence
    owners, leaving = plot.lines(features.features, tables)
    lines = _feature_lines(features, owners if len(summaries) else features.features["feature"], leaving)
    drawn = plot.values(features, lines["key"], tables) if plot.values else features.values
    lines = lines.assign(seen=features.observed.sum(axis=1))
    if not len(summaries):
        lines = lines.drop_duplicates("key")  # a feature of several proteins has a row for each
    totals = lines["key"].value_counts()
    lines = lines.sort_values("seen", ascending=False, kind="stable")
    lines = lines.groupby("key").head(MOST_FEATURES)
    own = pd.DataFrame({"key": summaries.index, "name": summaries.index, "role": "summary"})
    lines = pd.concat([own.assign(row=-1 - np.arange(len(own))), lines], ignore_index=True)
    lines["place"] = pd.Index(keys).get_indexer(lines["key"])
    lines = lines[lines["place"] >= 0].sort_values("place", kind="stable")
    lines, left_out = _within(lines, most_cells // len(samples))

    rows, columns = lines["row"].to_numpy(), pd.Index(features.sample_names).get_indexer(samples)
    values = drawn[np.ix_(np.maximum(rows, 0), columns)]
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
        "caption": plot.caption.format(nouns=f"{feature_noun(tables)}s"),
        "centred": plot.centred and len(summaries) > 0,
    }
    return Evidence(description, np.nan_to_num(packed, nan=GAP).astype("<i2").tobytes(), left_out)


def view_evidence(
    view: View, settings: Settings, sheet: pd.DataFrame, *, kind: str, packed: Mapping[str, Any]
) -> dict[str, Any]:
    """What the evidence panel needs of one view, whose columns are `packed`. `sheet` is in the plots' order."""
    plot = analysis_type(kind).report.load().evidence
    if view.rows.empty:
        return {}
    sentence = pack_sentence(view, plot.sentence(view, settings, sheet), packed)
    return {"sentence": sentence, "turned": plot.turned(view, settings, sheet) if plot.turned else None}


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
        f"To keep this page small, it has the measurements of only the {whole:,} "
        f"strongest of {lines['key'].nunique():,} results. The others are in abundances.tsv and the stored steps."
    )
    return lines[kept], [text]
