"""The geometry of a sample page's charts, which `chart.html` writes as SVG.

The page is made once for every sample, and importing matplotlib alone would nearly double each job's time.
"""

import io
from dataclasses import dataclass, field

import numpy as np
from PIL import Image

from pepweave.arrays import Floats
from pepweave.output.report.html import data_uri

WIDTH, HEIGHT = 360, 190  # of the plotting area, in SVG units
_CELL = 2  # the side of a density image's pixel
_SPARSE, _DENSE = np.array([158, 178, 196]), np.array([16, 42, 67])


@dataclass(frozen=True)
class Scale:
    label: str
    low: float
    high: float
    start: float
    end: float

    def place(self, values: Floats | float) -> Floats:
        return np.round(self.start + (values - self.low) / (self.high - self.low) * (self.end - self.start), 1)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        """The places and labels of at most seven round numbers."""
        rough = (self.high - self.low) / 6
        power = 10.0 ** np.floor(np.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        multiples = range(int(np.ceil(self.low / step - 1e-9)), int(np.floor(self.high / step + 1e-9)) + 1)
        return [(float(self.place(n * step)), f"{n * step:,g}".replace("-", "\N{MINUS SIGN}")) for n in multiples]


@dataclass
class Chart:
    title: str
    x: Scale
    y: Scale
    lines: list[tuple[str, str]] = field(default_factory=list)  # a CSS class and SVG points
    image: str = ""

    def line(self, kind: str, x: Floats, y: Floats) -> None:
        places = zip(self.x.place(x), self.y.place(y.clip(self.y.low, self.y.high)), strict=True)
        self.lines.append((kind, " ".join(f"{across:g},{down:g}" for across, down in places)))


def histogram_chart(title: str, values: Floats, *, edges: Floats, typical: Floats, noun: str = "peptide") -> Chart:
    counts = np.histogram(values[~np.isnan(values)], edges)[0].astype(float)
    top = 1.05 * max(counts.max(), typical.max(), 5)
    chart = Chart(title, _across("log2 intensity", edges), Scale(f"Number of {noun}s", 0, top, HEIGHT, 0))
    chart.line("area", np.repeat(edges, 2), np.pad(np.repeat(counts, 2), 1))
    chart.line("typical", (edges[1:] + edges[:-1]) / 2, typical)
    return chart


def ma_chart(title: str, level: Floats, difference: Floats, *, edges: Floats, reach: float) -> Chart:
    """A chart of differences against levels. Differences beyond `reach` are drawn at the edge."""
    y = Scale("log2 (this sample / the others)", -reach, reach, HEIGHT, 0)
    chart = Chart(title, _across("Mean log2 intensity", edges), y)
    chart.image = _density_image(chart.x.place(level), chart.y.place(difference))
    chart.line("zero", edges[[0, -1]], np.zeros(2))
    if len(level):
        parts = np.array_split(np.lexsort((difference, level)), min(20, max(1, len(level) // 25)))
        chart.line("trend", *(np.array([np.median(each[part]) for part in parts]) for each in (level, difference)))
    return chart


def _across(label: str, edges: Floats) -> Scale:
    return Scale(label, edges[0], edges[-1], 0, WIDTH)


def _density_image(x: Floats, y: Floats) -> str:
    rows, columns = HEIGHT // _CELL, WIDTH // _CELL
    cells = (y // _CELL).clip(0, rows - 1).astype(int) * columns + (x // _CELL).clip(0, columns - 1).astype(int)
    counts = np.bincount(cells, minlength=rows * columns).reshape(rows, columns, 1)
    depth = np.log(np.maximum(counts, 1)) / np.log(max(counts.max(), 2))
    pixels = np.concatenate([_SPARSE + depth * (_DENSE - _SPARSE), 255 * (counts > 0)], axis=2)
    png = io.BytesIO()
    Image.fromarray(pixels.astype(np.uint8)).save(png, format="png")
    return data_uri(png.getvalue(), "image/png")
