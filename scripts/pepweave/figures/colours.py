"""The colours of every figure and page."""

# Okabe and Ito's palette for colour-blind readers, with its pale yellow swapped for an olive that shows on white.
_CONDITIONS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#333333", "#999933")
_MARKERS = "os^DvP<X>"  # one more than the colours, so that 72 conditions each get their own pair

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
