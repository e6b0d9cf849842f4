"""Fonts for users' names in scripts that matplotlib's own font lacks, such as Chinese."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, findSystemFonts, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_OWN = "DejaVu Sans"  # it comes with matplotlib


def give_fonts(figure: Figure) -> set[str]:
    """Add a font of this machine to each text that needs one. Returns the texts that no font can show whole."""
    lacking = set()
    for text in figure.findobj(Text):
        if not (content := text.get_text()).isascii():
            families = dict.fromkeys(map(_family_for, filter(str.isprintable, content)))
            if None in families:
                lacking.add(content)
            if further := [name for name in families if name not in (None, _OWN)]:
                text.set_fontfamily(["sans-serif", *map(str, further)])
    return lacking


@cache
def _family_for(character: str) -> str | None:
    for path in _font_files():
        if ord(character) in _characters(path):
            return _registered(path)
    return None


def _font_files() -> Iterator[str]:
    yield findfont(FontProperties(family=_OWN))
    yield from _system_fonts()


@cache
def _system_fonts() -> list[str]:
    """Plain sans-serif faces first. Matplotlib's own list is made once, and lacks any font installed since."""

    def order(path: str) -> tuple[bool, bool, str]:
        name = path.lower()
        return any(word in name for word in ("bold", "italic", "light", "thin", "mono")), "serif" in name, path

    return sorted((path for path in findSystemFonts() if "lastresort" not in path.lower()), key=order)


@cache
def _characters(path: str) -> frozenset[int]:
    with suppress(OSError, RuntimeError, ValueError):  # a file that is no font, or one that cannot be read
        if (font := FT2Font(path)).scalable and not font.num_fixed_sizes:  # coloured emoji are bitmaps
            return frozenset(font.get_charmap())
    return frozenset()


@cache
def _registered(path: str) -> str:
    if all(font.fname != path for font in fontManager.ttflist):
        fontManager.addfont(path)
    return next(font.name for font in fontManager.ttflist if font.fname == path)
