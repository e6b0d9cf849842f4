"""Finds light and heavy precursors in a table that does not name their labels, and so would merge them."""

import numpy as np
import pandas as pd

from pepweave.errors import InputError, quoted
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.formats.assembly import Rows
from pepweave.io.readers.formats.plan import ColumnPlan
from pepweave.io.readers.formats.scanning import Scan
from pepweave.matrix import Message

_REMEDY = "Export the report with Isotope Label Type, Peptide Modified Sequence and the charges."


def check_hidden_labels(
    scanned: Scan, rows: Rows, features: pd.DataFrame, plan: ColumnPlan, options: ReadOptions
) -> list[Message]:
    """Refuse, or warn of, a table that would merge light and heavy precursors.

    The role `form` is a column that differs between labels, such as the precursor's m/z.
    """
    if "form" not in plan.format.text or "channel" in plan.text:
        return []
    if "form" in plan.text:
        forms = pd.factorize(scanned.names["form"].replace("", None))[0].take(scanned.name)
        counts = pd.Series(forms[forms >= 0]).groupby(rows.feature[forms >= 0]).nunique()
        merged, sign = counts.index[counts > 1].to_numpy(), "stand for precursors of different mass"
    elif "fragment" in plan.parts and "fragment" in plan.text:
        twice = pd.DataFrame({"name": scanned.name, "run": rows.run}).duplicated().to_numpy()
        merged, sign = np.unique(rows.feature[twice]), "list one transition twice in a run"
    else:
        return []
    if not len(merged):
        return []
    examples = quoted(features["feature"].iloc[merged[:3]])
    found = f"features ({len(merged):,}) {sign}, such as {examples}. They may be light and heavy forms"
    # Without the charge, different masses are most often one peptide's charge states.
    if "form" in plan.text and "charge" in plan.text and options.repeats == "auto":
        raise InputError(f"some {found}. {_REMEDY} To merge them all the same, set the dataset's `repeats`.")
    return [Message("warning", f"Some {found}, and were not read apart. {_REMEDY}")]
