"""The colours of every figure and page."""

from collections.abc import Iterable, Mapping
from itertools import count
from typing import Any

# Okabe and Ito's palette for colour-blind readers, without its yellow, which does not show on white. The other
# five keep as far from every colour as the closest two of those seven, in simulations of each colour blindness.
_OKABE_ITO = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#333333")
CONDITION_COLOURS = (*_OKABE_ITO, "#992266", "#99dd88", "#8888ff", "#445511", "#660099")
_MARKERS = "os^DvP<X>ph"  # one fewer than the colours, so that 132 conditions each get their own pair

INK = "#22292f"
MUTED = "#5c6770"
FAINT = "#b4bcc4"
NEUTRAL = "#71879b"
UP = "#a50f2d"
DOWN = "#332288"


def condition_colour(number: int) -> str:
    return CONDITION_COLOURS[(number - 1) % len(CONDITION_COLOURS)]


def condition_marker(number: int) -> str:
    return _MARKERS[(number - 1) % len(_MARKERS)]


def outcome_colours(outcomes: Iterable[str], numbers: Mapping[Any, int]) -> dict[str, str]:
    """Each outcome's colour.

    An outcome that is a condition, with one of these `numbers`, keeps its colour. An unknown one is grey.
    """
    levels = sorted(set(outcomes))
    spare = count(max((numbers[level] for level in levels if level in numbers), default=0) + 1)
    return {level: condition_colour(numbers.get(level) or next(spare)) if level else NEUTRAL for level in levels}
