"""Our wide and long tables, and any matrix whose identifier columns the user names."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pepweave.errors import InputError
from pepweave.io.readers.formats.description import Format, Names, Number, Quantity

_COUNT: dict[str, Names] = {"n_peptides": ("n_peptides", "peptide_count", "num_peptides", "Number of peptides")}
_TEXT = {"id": ("feature",), "protein": ("protein",), "gene": ("gene",), "description": ("description",)} | _COUNT
_SITE: dict[str, Names] = {"given site": ("site",), "window": ("window", "sequence_window", "PTM.FlankingRegion")}
_NUMBERS = {"mz": Number(("mz",), varies=True), "rt": Number(("rt",), varies=True), "charge": Number(("charge",))}
_SAMPLES = (Quantity("intensity", free=True),)

LONG = Format(
    "long",
    "long",
    "a long table",
    required=(("feature",), ("protein",), ("sample",)),
    text=_TEXT | {"run": ("sample",)},
    feature=(("id",),),
    quantities=(
        Quantity("light and heavy", "(?P<channel>light|medium|heavy)", ratios="(?P<channel>ratio)", labelled=True),
        Quantity("ratio", "(?P<channel>ratio)", labelled=True),
        Quantity("intensity"),
    ),
    numbers=_NUMBERS,
    signal_to_noise=("signal_to_noise",),
    plain=True,
)
WIDE = Format(
    "wide",
    "wide",
    "a wide table",
    required=(("feature",), ("protein",)),
    without=("sample",),
    text=_TEXT | _SITE,
    feature=(("id",),),
    quantities=_SAMPLES,
    numbers=_NUMBERS,
    plain=True,
)
# With one file for each labelled run, the file names the sample.
ONE_RUN = replace(
    LONG,
    name="long_run",
    title="a table of one labelled run",
    required=(("feature",), ("protein",), ("light", "ratio"), ("heavy", "ratio")),
    without=("sample",),
    text=_TEXT,
)
FORMATS = (LONG, ONE_RUN, WIDE)


def matrix(columns: Mapping[str, str | Sequence[str]]) -> Format:
    """Describe the format of a plain matrix.

    Without `feature` each row is a protein; without `protein` each feature is its own.
    """
    given = {role: (names,) if isinstance(names, str) else tuple(names) for role, names in columns.items() if names}
    parts = given.get("feature") or given.get("protein")
    if not parts:
        raise InputError(
            "a plain matrix needs its identifier columns, as in `columns: {feature: [Sequence], protein: Accession}`."
        )
    ids: dict[str, Names] = {f"id {index}": (name,) for index, name in enumerate(parts)}
    text = ids | {role: given[role] for role in ("protein", "gene") if role in given}
    required = tuple(dict.fromkeys(text.values()))
    return Format(
        "matrix",
        "matrix",
        "a plain matrix",
        required,
        text | _COUNT | _SITE,
        (tuple(ids),),
        _SAMPLES,
        numbers=_NUMBERS,
        plain=True,
    )
