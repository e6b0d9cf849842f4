"""Which samples of an isobaric study are references, and which are the same material in several plexes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pepweave.arrays import Bools
from pepweave.errors import InputError, quoted, suggest
from pepweave.io.sheets.roles import is_control
from pepweave.io.sheets.sheet import SPECIMEN
from pepweave.models.design.checks import rank
from pepweave.models.design.model import Model

_TRUE = ("true", "yes", "1", "x", "+")
_FALSE = ("false", "no", "0", "-", "")
_USUAL_NAMES = ("norm", "pool", "pooled", "ref", "reference", "bridge")
_LEANING = 1.25  # a random allocation of the samples to the plexes gives about 1


def specimens(samples: pd.DataFrame) -> np.ndarray:
    return samples[SPECIMEN if SPECIMEN in samples and "plex" in samples else "sample"].to_numpy()


def first_of_each_specimen(samples: pd.DataFrame) -> Bools:
    return ~pd.Index(specimens(samples)).duplicated()


def marked_references(samples: pd.DataFrame) -> Bools:
    """Which samples are marked in the sheet's column `reference`, if that holds truth values."""
    marks = samples["reference"].str.casefold() if "reference" in samples else pd.Series("", samples.index)
    return marks.isin(_TRUE).to_numpy() & marks.isin([*_TRUE, *_FALSE]).all()


def check_marks(samples: pd.DataFrame) -> None:
    """Refuse a column `reference` with unclear marks.

    One mark that is not understood would void them all, and the references would be tested.
    """
    marks = samples["reference"] if "reference" in samples else pd.Series("", samples.index)
    if (unclear := ~marks.str.casefold().isin([*_TRUE, *_FALSE])).any():
        raise InputError(
            f"the sheet's column `reference` holds {quoted(marks[unclear].unique())}. Write `true` for a reference "
            "channel and `false` or nothing for the others, or rename the column."
        )


def find_references(samples: pd.DataFrame, names: Sequence[str]) -> Bools:
    """Find the references: named by sample, condition or channel; else marked in the sheet; else by usual names."""
    described = samples[[name for name in ("sample", SPECIMEN, "condition", "channel") if name in samples]]
    found = np.zeros(len(samples), dtype=bool)
    for name in names:
        column = next((column for column in described if (described[column] == name).any()), None)
        if column is None:
            known = described.stack().unique()
            raise InputError(f'the reference "{name}" is no sample, condition or channel. {suggest(name, known)}')
        found |= (described[column] == name).to_numpy()
    if not names:
        found = marked_references(samples)
    if not found.any():
        found = described.map(str.casefold).isin(_USUAL_NAMES).any(axis=1).to_numpy()
        if (others := found & ~is_control(samples)).any():  # a QC pool is the reference only for want of another
            found = others
    if not found.any():
        raise InputError(
            "no sample is a reference. Name them in `references`, or add a column `reference` to the sheet."
        )
    return found


def check_references(samples: pd.DataFrame, references: Bools) -> None:
    if "plex" in samples and (lacking := sorted(set(samples["plex"]) - set(samples["plex"][references]))):
        raise InputError(
            f"the plex {quoted(lacking)} has no reference. Mark one, or normalize otherwise and add `plex` to `design`."
        )


def contrasts_across_plexes(model: Model, samples: pd.DataFrame, *, least: float = _LEANING) -> list[str]:
    """The contrasts in which an error shared by a plex's samples, as that of their reference, does not cancel."""
    members = pd.get_dummies(samples["plex"]).to_numpy(float)
    weights = {each.name: each.matrix @ np.linalg.pinv(model.design) for each in model.contrasts}
    return [name for name, own in weights.items() if ((own @ members) ** 2).sum() > least * (own**2).sum()]


def plexes_are_replicated(model: Model, samples: pd.DataFrame) -> bool:
    """Whether the plexes' variance can be told from both the design's effects and the samples' own variance."""
    wider = np.hstack([model.design, pd.get_dummies(samples["plex"]).to_numpy(float)])
    return rank(model.design) < rank(wider) < len(wider)
