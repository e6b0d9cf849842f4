"""What every reader is asked for, and what it gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from pepweave.arrays import Floats
from pepweave.matrix import Message, Removal

LABELS = ("light", "medium", "heavy")
RATIOS = ("heavy/light", "medium/light", "heavy/medium")

_FEATURE_COLUMNS = (
    "feature",
    "protein",
    "gene",
    "peptide",
    "modified",
    "site",
    "score",
    "mz",
    "rt",
    "charge",
    "shared",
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


@dataclass(frozen=True, eq=False)
class Export:
    """One file's quantities, before the sample sheet is known."""

    path: str
    format: str
    # `feature`, `protein` (a group is joined by ";") and `gene`: text, "" if unknown, feature + protein unique. Then,
    # where the file has them: `peptide` (the bare sequence), `site` (text), `mz`, `rt` (minutes), `charge`, `shared`,
    # and `modified` (the engine's modified sequence, or its list of modifications).
    features: pd.DataFrame
    # A row for each column of `values`, all text. `run` is spelled as in the file. `channel` is "" when label-free, a
    # reporter as the file names it ("127N", "0"), or one of LABELS or RATIOS. Then, where the file has them: `alias`
    # (another name of the run, such as its experiment), `condition`, `replicate`, `plex` and `fraction`.
    columns: pd.DataFrame
    values: Floats  # log2, NaN where missing
    layers: Mapping[str, Floats] = field(default_factory=dict)  # `signal_to_noise`, `ratio_fit` (R squared); linear
    removals: tuple[Removal, ...] = ()  # step "read": first the rows read, and last `kept` equals the features
    messages: tuple[Message, ...] = ()


def feature_table(described: pd.DataFrame) -> pd.DataFrame:
    """The columns of `Export.features`. A feature that is listed under two proteins is shared."""
    if (twice := described["feature"].duplicated(keep=False)).any():
        described = described.assign(shared=twice | described.get("shared", False))
    return described[[name for name in _FEATURE_COLUMNS if name in described]]
