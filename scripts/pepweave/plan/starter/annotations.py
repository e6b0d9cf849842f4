"""What an export's own descriptions of its samples say about conditions and subjects."""

import re
from collections.abc import Iterable

import pandas as pd

from pepweave.io.sheets.plexes import SPECIMEN
from pepweave.io.sheets.sheet import FIXED_COLUMNS
from pepweave.io.tables import header_key
from pepweave.models.design.controls import control_levels

_RESERVED = (*FIXED_COLUMNS, SPECIMEN, "subject")
_PREFIX = "export_"
# The names of a column of conditions, the plainest first.
_CONDITION = (
    "condition",
    "treatment|perti?name|perturbation|compound|drug",
    "(sample|study|treatment)?group|arm|class",
    "disease|diagnosis|(disease)?status|phenotype|genotype|subtype",
    "time(point)?|visit",
)
_SUBJECT = re.compile("(subject|patient|donor|participant|individual|animal|mouse)(id)?")
_TECHNICAL = re.compile(
    "plate|slide|array|scanner|well|barcode|index|batch|plex|channel|tmt|run|file|qc|check|norm|scale|ctrl|note|"
    "replicate|fraction|dilution|provenance|unit|date|anml|id$|identifier|enumerator|smiles"
)
_COVARIATE = re.compile("sex|gender|age|site|cent(er|re)|sampletype|samplematrix")
_UNKNOWN = ["", "na", "nan", "n/a"]


def column_names(names: Iterable[str]) -> list[str]:
    """Names that a `design` can hold as they are, and that the sheet takes for nothing of its own."""
    taken, chosen = set(map(header_key, _RESERVED)), []
    for name in names:
        plain = "_".join(re.findall(r"[^\W_]+", name.replace("+", " plus "))) or "column"
        plain = _PREFIX + plain if header_key(plain) in taken or plain[0].isdigit() else plain
        numbered = (plain if number == 1 else f"{plain}_{number}" for number in range(1, len(taken) + 2))
        chosen.append(next(each for each in numbered if header_key(each) not in taken))
        taken.add(header_key(chosen[-1]))
    return chosen


def known(cells: pd.Series) -> pd.Series:
    return cells.mask(cells.str.casefold().isin(_UNKNOWN), "")


def groupings(annotations: pd.DataFrame) -> list[str]:
    """The columns that put the samples in groups with replicates, and are neither technical nor subjects."""
    return [
        name
        for name in annotations.columns
        if _has_replicates(known(annotations[name]))
        and not _SUBJECT.fullmatch(_key(name))
        and (_rank(name) < len(_CONDITION) or not _TECHNICAL.search(_key(name)))
    ]


def condition_column(annotations: pd.DataFrame) -> str | None:
    """The likeliest column of conditions: by its name, then by a level that is named like a control, then by order."""
    names = [name for name in groupings(annotations) if not _COVARIATE.fullmatch(_key(name))]
    # Numbers under a name that says nothing are more likely a measurement.
    names = [
        name
        for name in names
        if _rank(name) < len(_CONDITION) or known(annotations[name]).str.contains(r"[^\d.,-]").any()
    ]
    return min(names, key=lambda name: (_rank(name), not control_levels(annotations[name].unique())), default=None)


def subject_column(annotations: pd.DataFrame) -> str | None:
    named = (name for name in annotations.columns if _SUBJECT.fullmatch(_key(name)))
    return next((name for name in named if (known(annotations[name]) != "").all()), None)


def plate_columns(annotations: pd.DataFrame) -> list[str]:
    named = (name for name in annotations.columns if re.match("plateid|(det)?plate$|batch$", _key(name)))
    return [name for name in named if _has_replicates(annotations[name])]


def _key(name: str) -> str:
    return header_key(name.removeprefix(_PREFIX)).replace(" ", "")


def _rank(name: str) -> int:
    return next((at for at, names in enumerate(_CONDITION) if re.fullmatch(names, _key(name))), len(_CONDITION))


def _has_replicates(cells: pd.Series) -> bool:
    sizes = cells[cells != ""].value_counts()
    replicated = sizes[sizes > 1]
    return len(replicated) > 1 and 2 * replicated.sum() > len(cells) and 2 * len(replicated) > len(sizes)
