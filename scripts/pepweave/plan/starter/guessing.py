"""Guessing conditions from the names of samples."""

import re
from collections import Counter
from collections.abc import Sequence

_TOKEN = re.compile(r"\d+(?:\.\d+)?|[^\W\d_]+")
_REPLICATE_WORD = re.compile(r"(?<![^\W\d_])(r|s|rep|replicate|br|bio|n|run)$", re.IGNORECASE)


def guess_conditions(names: Sequence[str]) -> list[str] | None:
    """The names less their replicate marks, if that makes several groups and each has replicates."""
    spans = [[match.span() for match in _TOKEN.finditer(name)] for name in names]
    longest = max(map(len, spans))
    # Cut as little from the end as will do, and failing that a running number from the start.
    for start, cut in [(first, last) for first in (0, 1) for last in range(1 - first, longest)]:
        labels = [_part(name, own[start : len(own) - cut]) for name, own in zip(names, spans, strict=True)]
        sizes = Counter(labels)
        if all(labels) and len(sizes) > 1 and min(sizes.values()) > 1:
            return labels
    return None


def _part(name: str, spans: Sequence[tuple[int, int]]) -> str:
    if not spans:
        return ""
    part = name[spans[0][0] : spans[-1][1]]
    return _REPLICATE_WORD.sub("", part).rstrip(" _-.") or part
