"""Which conditions are named like a control."""

import re
from collections.abc import Iterable

_OF_PULLDOWNS = {"igg", "isotype", "beads", "untagged", "nobait"}
# These mark a control wherever they stand in a name.
_CONTROL = {
    *("control", "controls", "ctrl", "ctl", "ctr", "cntrl", "negctrl", "mock", "sham", "placebo", "baseline"),
    *("vehicle", "veh", "dmso", "untreated", "unstimulated", "uninfected", "untransfected", "healthy"),
    *("scrambled", "scramble", "nontargeting", "emptyvector"),
    *_OF_PULLDOWNS,
}
# These give way to the above, since a wild-type protein is often the bait.
_WILD_TYPE = {"wt", "wildtype", "parental"}
# These mark one only when they stand alone: GFP is a control, and GFP-TP53 a bait.
_ALONE = {"gfp", "egfp", "yfp", "ev", "vector", "bead", "pbs", "saline", "normal", "bira", "turboid"}
_FILLERS = {"only", "alone", "neg", "negative", "si", "sh", "sg", "ip", "group"}
_AGAINST = {"pos", "positive", "non", "not", "no", "anti"}
_PHRASE = re.compile(
    r"wild ?type|empty ?vector|no ?bait|non ?targeting|(?:non?|not) ?(?=treated|stimulated|infected|transfected)"
)
_WORD = re.compile(r"[^\W\d_]+|\d+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?<!Ig)(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z])")


def control_levels(levels: Iterable[str]) -> list[str]:
    """The levels that are most plainly named like a control, in their order. None if all are named alike.

    Examples
    --------
    >>> control_levels(["KO_drug", "KO_DMSO", "WT_drug", "WT_DMSO"]), control_levels(["GFP-TP53", "IgG", "beads"])
    (['WT_DMSO'], ['IgG', 'beads'])
    """
    plainness = {level: _plainness(level) for level in levels if level}
    best = max(plainness.values(), default=0)
    found = [level for level, own in plainness.items() if own == best]
    return found if len(found) < len(plainness) else []


def is_pulldown_control(level: str) -> bool:
    """Whether a control's name is one that hardly any other kind of study uses."""
    return any(words & _OF_PULLDOWNS for words in _readings(level))


def _readings(level: str) -> list[set[str]]:
    return [_words(level), _words(_CAMEL_HUMP.sub(" ", level))]


def _plainness(level: str) -> int:
    """From 0 for any other name to 4 for one that says nothing but that it is a control."""
    readings = _readings(level)
    return 0 if any(words & _AGAINST for words in readings) else max(map(_plainness_of, readings))


def _words(name: str) -> set[str]:
    spaced = " ".join(_WORD.findall(name.casefold()))
    joined = _PHRASE.sub(lambda match: _one_word(match[0]), spaced)
    return {word for word in joined.split() if not word.isdigit()} - _FILLERS


def _one_word(phrase: str) -> str:
    return "un" if phrase.strip() in _AGAINST else phrase.replace(" ", "")


def _plainness_of(words: set[str]) -> int:
    if not words:
        return 0
    nothing_else = words <= _CONTROL | _WILD_TYPE | _ALONE
    if words & _CONTROL:
        return 4 if nothing_else else 3
    return 2 if nothing_else else 1 if words & _WILD_TYPE else 0
