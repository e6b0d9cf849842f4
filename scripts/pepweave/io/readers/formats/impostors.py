"""Finds columns of numbers that pass for samples but describe the rows, such as a score or a mass."""

from collections.abc import Sequence

import numpy as np

from pepweave.arrays import Bools, Floats
from pepweave.errors import quoted
from pepweave.io.readers.formats.quantities import expression
from pepweave.io.tables import header_key
from pepweave.matrix import Message

_DESCRIBES = (
    r"(.* )?(score|significance|coverage|probability|prob|[pq]~?val(ue)?|fdr|10lgp|ppm|kda|fold change|log2?~?fc"
    r"|(unique|razor|total|num|number of) peptides)( .*)?"
    r"|((avg|average|mol|molecular|monoisotopic|sequence|protein|peptide) )?(mass|weight|length|mw)( da)?"
    r"|peptides|unique|psms|padj|adj p|m z|calc pi|retention time|missed cleavages"
)
_LOG2_OF_BASE = {"log2": 1.0, "log10": np.log2(10), "ln": np.log2(np.e)}
_FAR = 100  # times; no usual difference in loading comes near it
_ROWS = 1000  # enough for a median


def named_like_a_description(name: str) -> bool:
    return bool(expression(_DESCRIBES).fullmatch(header_key(name)))


def impostor_warnings(names: Sequence[str], values: Floats, used: Bools, *, scale: str) -> list[Message]:
    """Warn of the `used` columns whose name, or whose values beside the others', are not those of a sample."""
    if not len(values):
        return []
    named = np.array([named_like_a_description(name) for name in names])
    counting = (values[1:_ROWS] == values[:_ROWS][:-1] + 1).all(axis=0) & (len(values) >= 10)
    levels = _levels(values[:: max(1, len(values) // _ROWS)], scale)
    peers = np.sort(levels[used & ~named & ~counting & np.isfinite(levels)])
    far = np.abs(levels - (peers[len(peers) // 2] if len(peers) > 2 else np.nan)) > np.log2(_FAR)
    reasons = {
        "named like a description of the rows": named,
        "counting the rows": counting & ~named,
        f"over {_FAR} times above or below the other samples": far & ~named & ~counting,
    }
    found = [
        f"{quoted(np.array(names)[picked & used], most=6)} ({reason})"
        for reason, picked in reasons.items()
        if (picked & used).any()
    ]
    text = f"Some columns do not look like intensities: {'; '.join(found)}. Unless they are samples, leave them out"
    return [Message("warning", f"{text} of the sample sheet.")] if found else []


def _levels(values: Floats, scale: str) -> Floats:
    """Each column's median on the log2 scale, or NaN if it is empty."""
    logs = np.log2(np.where(values > 0, values, np.nan)) if scale == "linear" else values * _LOG2_OF_BASE[scale]
    logs = np.where(np.isfinite(logs), logs, np.nan)
    return np.sort(logs, axis=0)[np.isfinite(logs).sum(axis=0) // 2, np.arange(logs.shape[1])]
