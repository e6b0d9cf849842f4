"""What every reader is asked for, and what it gives back."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from pepweave.arrays import Floats
from pepweave.matrix import Message, Removal

LABELS = ("light", "medium", "heavy")
RATIOS = ("heavy/light", "medium/light", "heavy/medium")

_THOUSANDS = re.compile(r"[.,'\s](?!000)(\d{3})$")  # "12.000" is more likely twelve
_FEATURE_COLUMNS = (
    "feature",
    "protein",
    "gene",
    "peptide",
    "modified",
    "site",
    "window",
    "score",
    "mz",
    "rt",
    "charge",
    "shared",
    "n_peptides",
    "description",
)


@dataclass(frozen=True)
class ReadOptions:
    """A dataset's settings, as `resources/schemas/dataset.yaml` describes them."""

    format: str = "auto"
    quantity: str | None = None
    scale: str = "auto"
    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    decoys: str = "drop"
    contaminants: str = "drop"
    identifications: str = "confident"
    max_q_value: float = 0.01
    min_localization: float = 0.75
    max_interference: float = 0.5
    min_score: float = 13
    repeats: str = "auto"
    proteins: str | None = None
    fasta: str | None = None
    sites: Mapping[str, str | None] | None = None
    decimal: str | None = None
    encoding: str | None = None
    worksheet: str | None = None
    placeholders: str = "drop"
    annotation: str | None = None


@dataclass(frozen=True, eq=False)
class Panel:
    """What a file says about its own samples. Each field but the last has an entry for each column of the values."""

    names: list[str]  # as in the file, where they may repeat
    annotations: pd.DataFrame  # text, under the file's own names
    set_aside: list[str]  # why a column is no sample of the study, such as "control wells"; "" if it is one
    normalized: str = ""  # a clause that says why the values need no normalization, if they need none


@dataclass(frozen=True, eq=False)
class Export:
    """One file's quantities, before the sample sheet is known."""

    path: str
    format: str
    # `feature`, `protein` (a group is joined by ";") and `gene`: text, "" if unknown, feature + protein unique. Then,
    # where the file has them: `peptide` (the bare sequence), `site` (text), `mz`, `rt` (minutes), `charge`, `shared`,
    # and `modified` (the engine's modified sequence, or its list of modifications). A table of proteins may have
    # `n_peptides`, the engine's own count, with NaN where it is unknown. Any table may have `description`.
    # A table of sites may have `window`, the residues around each.
    features: pd.DataFrame
    # A row for each column of `values`, all text. `run` is spelled as in the file. `channel` is "" when label-free, a
    # reporter as the file names it ("127N", "0"), or one of LABELS or RATIOS. Then, where the file has them: `alias`
    # (another name of the run, such as its experiment), `condition`, `replicate`, `plex` and `fraction`.
    columns: pd.DataFrame
    values: Floats  # log2, NaN where missing
    layers: Mapping[str, Floats] = field(default_factory=dict)  # `signal_to_noise`, `ratio_fit` (R squared); linear
    removals: tuple[Removal, ...] = ()  # step "read": first the rows read, and last `kept` equals the features
    messages: tuple[Message, ...] = ()
    panel: Panel | None = None


def feature_table(described: pd.DataFrame) -> pd.DataFrame:
    """The columns of `Export.features`. A feature that is listed under two proteins is shared."""
    if (twice := described["feature"].duplicated(keep=False)).any():
        described = described.assign(shared=twice | described.get("shared", False))
    if "n_peptides" in described:
        described = _with_counts(described)
    return described[[name for name in _FEATURE_COLUMNS if name in described]]


def _with_counts(described: pd.DataFrame) -> pd.DataFrame:
    """Counts are read as text, so that an odd cell in a column which few analyses need stops none of them."""
    # Of a group's members the first is counted, as in "12;3". A spreadsheet may have saved "12,00" or "1,203".
    cells = described["n_peptides"].astype("str").str.replace(_THOUSANDS, r"\1", regex=True)
    cells = cells.str.extract(r"^\s*(\d{1,6})(?:[.,]\d+)?\s*(?:;|$)", expand=False)
    counts = pd.to_numeric(cells, errors="coerce").astype(float)
    if not (counts > 0).any():
        return described.drop(columns="n_peptides")
    return described.assign(n_peptides=counts.where(counts > 0))
