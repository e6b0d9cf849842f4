"""The colours of every figure and page."""

from collections.abc import Iterable, Mapping
from itertools import count
from typing import Any

# Okabe and Ito's palette for colour-blind readers, with its pale yellow swapped for an olive that shows on white.
_OKABE_ITO = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#333333", "#999933")
_CONDITIONS = (*_OKABE_ITO, "#882255", "#aaaaee", "#664411", "#99ccaa")
_MARKERS = "os^DvP<X>ph"  # one fewer than the colours, so that 132 conditions each get their own pair

INK = "#22292f"
MUTED = "#5c6770"
FAINT = "#b4bcc4"
NEUTRAL = "#71879b"
UP = "#a50f2d"
DOWN = "#332288"


def condition_colour(number: int) -> str:
    return _CONDITIONS[(number - 1) % len(_CONDITIONS)]


def condition_marker(number: int) -> str:
    return _MARKERS[(number - 1) % len(_MARKERS)]


def outcome_colours(outcomes: Iterable[str], numbers: Mapping[Any, int]) -> dict[str, str]:
    """An outcome that is a condition, with one of these `numbers`, keeps its colour. An unknown one is grey."""
    levels = sorted(set(outcomes))
    spare = count(max((numbers[level] for level in levels if level in numbers), default=0) + 1)
    return {level: condition_colour(numbers.get(level) or next(spare)) if level else NEUTRAL for level in levels}
