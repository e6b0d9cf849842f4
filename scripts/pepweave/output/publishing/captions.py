"""Captions and labels for Snakemake's own report, in which a user's names must stay text."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pepweave.analyses import resource
from pepweave.paths import RESOURCES

if TYPE_CHECKING:
    from pepweave.output.figures.folder import FigureEntry

CAPTIONS = RESOURCES / "captions"


def caption_file(table: str) -> Path:
    return resource("captions", f"{table}.rst")


def table_caption(table: str) -> str:
    return caption_file(table).read_text(encoding="utf-8").strip()


def as_rst(text: str) -> str:
    """Escape text as one paragraph of reStructuredText with no markup."""
    return re.sub(r"([^\w ]|_)", r"\\\1", " ".join(text.split()))


def as_label(text: str) -> str:
    """Make a user's text safe as a label.

    Snakemake fills `{wildcards}` into a label and puts it in a script element. An unseen joiner disarms both.
    """
    return re.sub(r"([<{])", "\\1\N{WORD JOINER}", text)


class FigureCaptions:
    """Looks figures up in their folder's `index.json`.

    Snakemake tells a caption only the wildcards of a file's pattern, so the wildcard's name numbers the analysis.
    """

    def __init__(self, analyses: Sequence[str], folders: Sequence[str]) -> None:
        self.analyses, self.folders = analyses, folders

    def __repr__(self) -> str:
        return "the captions in each figures/index.json"

    @staticmethod
    def pattern(number: int) -> str:
        return f"{{figure_{number}}}.svg"

    def own_pattern(self, number: int) -> str:
        """A pattern that matches an analysis's own figures, and not a user's files in that folder."""
        stems = (re.escape(file.removesuffix(".svg")) for file in _index(self.folders[number]))
        return self.pattern(number).replace("}", f",{'|'.join(stems)}}}")

    def labels(self, wildcards: Any) -> dict[str, str]:
        _, figure = self._find(wildcards)
        return {"figure": as_label(figure["title"]), "of": as_label(figure["contrast"]), "file": figure["file"]}

    def caption(self, wildcards: Any) -> str:
        analysis, figure = self._find(wildcards)
        subject = ", ".join(filter(None, [analysis, figure["contrast"]]))
        return as_rst(f"{figure['title']} ({subject}). {figure['caption']}")

    def _find(self, wildcards: Any) -> tuple[str, FigureEntry]:
        ((name, stem),) = wildcards.items()
        number = int(name.removeprefix("figure_"))
        return self.analyses[number], _index(self.folders[number])[f"{stem}.svg"]


@cache
def _index(folder: str) -> dict[str, FigureEntry]:
    return {each["file"]: each for each in json.loads(Path(folder, "index.json").read_text(encoding="utf-8"))}
