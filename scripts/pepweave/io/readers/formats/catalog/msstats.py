"""The long formats of MSstats and MSstatsTMT, and Skyline's reports, which share their columns."""

from dataclasses import replace

from pepweave.io.readers.formats.description import FALSE, TRUE, Format, Mark, Number, Quantity, Rule, Spectrum, q_value

_PROTEIN = ("ProteinName", "Protein", "ProteinAccession")
_MODIFIED = (
    "PeptideModifiedSequence",
    *(f"PeptideModifiedSequence{form}" for form in ("UnimodIds", "MonoisotopicMasses", "FullNames")),
    "ModifiedSequence",
    "PeptideSequence",
    "Peptide",
)
_FILE = ("FileName", "ReplicateName", "Replicate")
_TEXT = {
    "protein": _PROTEIN,
    "modified": _MODIFIED,
    "charge": ("PrecursorCharge", "Charge"),
    "condition": ("Condition",),
    "replicate": ("BioReplicate",),
    "fraction": ("Fraction",),
}
_TRANSITION = {"fragment": ("FragmentIon",), "fragment charge": ("ProductCharge",), "channel": ("IsotopeLabelType",)}
_BY_PRECURSOR = (("sequence", "charge"),)
_BY_TRANSITION = (("sequence", "charge", "fragment", "fragment charge"),)
_RT = {"rt": Number(("RetentionTime",), factor=1 / 60, varies=True)}  # as OpenMS writes it
_Q_VALUE = q_value("DetectionQValue", "Detection Q Value", "annotation_QValue", "QValue")
_TRUNCATED = Rule(("Truncated",), "is", TRUE, "truncated peaks")
_NOT_QUANTITATIVE = tuple(
    Rule((name,), "is", FALSE, "transitions that are not quantitative", rare=True)
    for name in ("Quantitative", "TransitionResultIsQuantitative")
)

TMT = Format(
    "msstats_tmt",
    "msstats",
    "an MSstatsTMT table",
    required=(_PROTEIN, _MODIFIED, ("Run",), ("Channel",)),
    text=_TEXT | {"run": ("Run",), "channel": ("Channel",), "plex": ("Mixture",)},
    feature=_BY_PRECURSOR,
    quantities=(Quantity("Intensity", spectrum=Spectrum(("Reference",))),),
    numbers=_RT,
    repeats="sum",
)
LABEL_FREE = Format(
    "msstats_label_free",
    "msstats",
    "an MSstats table",
    required=(_PROTEIN, _MODIFIED, ("Run",)),
    text=_TEXT | _TRANSITION | {"run": ("Run",), "alias": ("Reference",)},
    feature=_BY_TRANSITION,
    quantities=(Quantity("Intensity"),),
    numbers=_RT,
    filters=tuple(replace(rule, rare=True) for rule in (_Q_VALUE, _TRUNCATED, *_NOT_QUANTITATIVE)),
    repeats="max",
)
_TOTALS = ("Total Area", "Total Area Fragment", "Total Area MS1")
_OF_SKYLINE = _TRANSITION | {"gene": ("ProteinGene",), "form": ("PrecursorMz", "ModifiedSequence")}
_AREAS = (
    Quantity("Area", needs="Isotope~?Label~?Type", filters=_NOT_QUANTITATIVE),
    Quantity(
        "Area",
        filters=_NOT_QUANTITATIVE,
        note="If there are heavy forms, export Isotope Label Type too: without it they are added in.",
    ),
    *(Quantity(name, name.replace(" ", "~?"), feature=_BY_PRECURSOR, repeats="once") for name in _TOTALS),
)
SKYLINE = Format(
    "skyline",
    "skyline",
    "a Skyline report",
    required=(_PROTEIN, _MODIFIED, _FILE),
    text=_TEXT | _OF_SKYLINE | {"run": _FILE, "alias": _FILE[1:]},
    feature=_BY_TRANSITION,
    quantities=_AREAS,
    numbers={
        "mz": Number(("PrecursorMz",), varies=True),
        "rt": Number(("BestRetentionTime", "PeptideRetentionTime", "RetentionTime"), varies=True),
    },
    decoy=(Rule(("IsDecoy", "Decoy"), "is", TRUE), Rule(_PROTEIN, "is", ("decoys",))),
    filters=(
        _Q_VALUE,
        Rule(("StandardType",), "is", ("irt",), "retention time standards", rare=True),
        _TRUNCATED,
    ),
    repeats="sum",  # the isotopes of a precursor
    told_apart_by=("alias", "condition", "replicate"),
)

ANY_AREA = r"(Total~?)?Area(~?(Fragment|MS1))?"
_OVER_REPLICATES = f"(Mean|Stdev|Cv|Min|Max|Range|Sum)~{ANY_AREA}"
_OTHER_AREAS = r"(.*[\s.])?(Total|Normalized|Raw|Global Standard|Median Peak|Ion Current)[\s.]Area"


def _pivoted(quantity: Quantity) -> Quantity:
    skip = _OVER_REPLICATES if quantity.name in _TOTALS else f"{_OVER_REPLICATES}|{_OTHER_AREAS}"
    marks = tuple(Mark(rule, r"(?P<run>.+)[\s.]{column}") for rule in (_Q_VALUE, _TRUNCATED, *quantity.filters))
    return replace(quantity, pattern=rf"(?P<run>.+)[\s.]{quantity.pattern or quantity.name}", skip=skip, marks=marks)


SKYLINE_PIVOT = replace(
    SKYLINE,
    name="skyline_pivot",
    title="a pivoted Skyline report",
    required=(_PROTEIN, _MODIFIED),
    without=(*_FILE, "Run"),
    sign=rf".+[\s.]{ANY_AREA}",
    text={role: _TEXT[role] for role in ("protein", "modified", "charge")} | _OF_SKYLINE,
    quantities=tuple(map(_pivoted, _AREAS)),
    numbers={**SKYLINE.numbers, "rt": Number(pattern=r".+[\s.](Best~?|Peptide~?)Retention~?Time", varies=True)},
    told_apart_by=(),
)
FORMATS = (TMT, LABEL_FREE, SKYLINE, SKYLINE_PIVOT)
