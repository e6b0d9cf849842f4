"""Spectronaut's long and pivot reports, whose columns the user chooses."""

from dataclasses import replace

from pepweave.io.readers.formats.description import TRUE, Format, Mark, Names, Number, Quantity, Rule, q_value

_RUN = ("R.FileName", "R.Label", "R.Raw File Name")
_PROTEIN = ("PG.ProteinGroups", "PG.ProteinAccessions", "PG.UniProtIds", "PG.ProteinNames")
_COUNTED = ("StrippedSequences", "ModifiedSequences", "Precursors")
_TEXT = {
    "protein": _PROTEIN,
    "gene": ("PG.Genes",),
    "n_peptides": tuple(f"PG.NrOf{each}Identified (Experiment-wide)" for each in _COUNTED),
    "id": ("EG.PrecursorId",),
    "grouping": ("PEP.GroupingKey",),
    "peptide": ("PEP.StrippedSequence", "EG.StrippedSequence"),
    "modified": ("EG.ModifiedSequence", "EG.ModifiedPeptide", "FG.LabeledSequence"),
    "charge": ("FG.Charge",),
    "fragment": ("F.FrgIon",),
    "loss": ("F.FrgLossType",),
    "fragment charge": ("F.Charge",),
}
_PRECURSOR = (("id",), ("sequence", "charge"))
_FRAGMENT = tuple((*parts, "fragment", "loss", "fragment charge") for parts in _PRECURSOR)
_NORMALIZED = "Spectronaut normalizes it unless that was turned off."
_EXCLUDED = Rule(("F.ExcludedFromQuantification",), "is", TRUE, "fragments excluded from quantification")
_CONFIDENT = (
    replace(q_value("EG.Qvalue"), words=("profiled",)),  # not identified in this run, but carried over from another
    q_value("PG.Qvalue"),
    Rule(("EG.IsImputed",), "is", TRUE, "imputed by Spectronaut"),
)
_SCANS = ("", "MS2", "MS1")
_MEASURES: tuple[tuple[str, tuple[Names, ...], str], ...] = (
    ("FG.MS2RawQuantity", _PRECURSOR, ""),
    ("FG.Quantity", _PRECURSOR, _NORMALIZED),
    ("EG.TotalQuantity (Settings)", _PRECURSOR, _NORMALIZED),
    ("FG.MS2Quantity", _PRECURSOR, _NORMALIZED),
    ("FG.MS1Quantity", _PRECURSOR, _NORMALIZED),
    ("F.PeakArea", _FRAGMENT, ""),
    ("F.NormalizedPeakArea", _FRAGMENT, _NORMALIZED),
    *((f"PEP.{scan}Quantity", (("grouping",), ("peptide",), ("sequence",)), _NORMALIZED) for scan in _SCANS),
    *((f"PG.{scan}Quantity", (("protein",),), _NORMALIZED) for scan in _SCANS),
)
_WARNINGS = {
    r"(.*~)?(EG|PEP) (MS\d)?Channel\d(Quantity)?": "This report has labelled channels, which are not read apart. "
    "To compare them, bring them as a `long` table with `light` and `heavy`.",
    "(.*~)?PTM Quantity": "The sites' PTM.Quantity is not read. To test sites, give a pivot report with "
    "`columns: {feature: [PTM.CollapseKey], protein: PTM.ProteinId}`.",
}


def _pattern(name: str) -> str:
    return name.replace(" (Settings)", r"(?: Settings\W?)?").replace(".", " ")


def _long(name: str, feature: tuple[Names, ...], note: str) -> Quantity:
    filters = (Rule((name,), "at_most", 1, "{column} of 1 or less, which stands for no signal", rare=True),)
    if feature is _FRAGMENT:
        return Quantity(name, feature=feature, note=note, repeats="sum", filters=(_EXCLUDED, *filters))
    return Quantity(name, _pattern(name), feature=feature, note=note, filters=filters if feature is _PRECURSOR else ())


def _pivot(name: str, feature: tuple[Names, ...], note: str) -> Quantity:
    number = r"(?:\[\d+\]\s?|X?\.\d+\.\.)?"  # "[3] ", or what R makes of it
    pattern, of_ions = rf"{number}(?P<run>.+)~{_pattern(name)}", feature in (_PRECURSOR, _FRAGMENT)
    of_fragments = (_EXCLUDED,) if feature is _FRAGMENT else ()
    # A pivot of peptides or proteins has no place for what is said of precursors.
    rules = (rule if of_ions else replace(rule, rare=rule.columns[0].startswith("EG")) for rule in _CONFIDENT)
    marks = tuple(Mark(rule, rf"{number}(?P<run>.+)~{{column}}") for rule in (*rules, *of_fragments))
    return Quantity(
        name, pattern, feature=feature, note=note, placeholder=1 if of_ions else 0, filters=of_fragments, marks=marks
    )


LONG = Format(
    "spectronaut_long",
    "spectronaut",
    "a long Spectronaut report",
    required=(_RUN, _PROTEIN),
    text=_TEXT
    | {"run": _RUN, "condition": ("R.Condition",), "replicate": ("R.Replicate",), "fraction": ("R.Fraction",)},
    feature=_PRECURSOR,
    quantities=tuple(_long(*measure) for measure in _MEASURES),
    numbers={"mz": Number(("FG.PrecMz",)), "rt": Number(("EG.ApexRT",), varies=True)},
    decoy=(Rule(("EG.IsDecoy",), "is", TRUE),),
    filters=_CONFIDENT,
    shared=Rule(("PEP.IsProteinGroupSpecific",), "is", ("false",)),
    repeats="once",
    warnings=_WARNINGS,
)
PIVOT = Format(
    "spectronaut_pivot",
    "spectronaut",
    "a Spectronaut pivot report",
    required=(_PROTEIN,),
    without=_RUN,
    text=_TEXT | {"description": ("PG.ProteinDescriptions",)},
    feature=_PRECURSOR,
    quantities=tuple(_pivot(*measure) for measure in _MEASURES),
    numbers={"mz": Number(("FG.PrecMz",))},
    decoy=LONG.decoy,
    filters=(q_value("PG.Qvalue"),),
    shared=LONG.shared,
    repeats="once",
    warnings=_WARNINGS,
)
FORMATS = (LONG, PIVOT)
