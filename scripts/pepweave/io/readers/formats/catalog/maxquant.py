"""MaxQuant's evidence, peptides, proteinGroups and sites tables."""

from dataclasses import replace

from pepweave.io.readers.formats.description import FALSE, TRUE, Format, Number, Quantity, Rule, Spectrum, q_value

_DECOY = (Rule(("Reverse", "Decoy"), "is", TRUE),)
_CONTAMINANT = (Rule(("Potential contaminant", "Contaminant"), "is", TRUE),)
_RAZOR = ("Leading razor protein", "Leading proteins", "Proteins")
_GROUP = ("Majority protein IDs", "Protein IDs")
_GENE = ("Gene names",)
_NAMED = {"gene": _GENE, "description": ("Protein names",)}
_COUNT = ("Razor + unique peptides", "Peptide counts (razor+unique)", "Peptides", "Unique peptides")

_RATIO = "Ratio (?P<channel>H L|M L|H M)"
_ABOUT_RATIOS = (
    f"{_RATIO} (normalized|(iso )?count|type|variability|significance|shift|nmods|localized|unmod pep)( .*)?"
)
_IS_SILAC = "Ratio [HM] L.*|Intensity H"  # experiments named "L_1" and "H_1" are not labels
_OF_EXPERIMENT = "(Experiment|Identification type|(Razor unique |Unique )?peptides) [LMH]"  # which a label never has


def _labelled(run: str) -> tuple[Quantity, ...]:
    """The quantities that have channels. `run` is what follows a channel in a column's name."""
    silac = Quantity("", needs=_IS_SILAC, unless="" if _RUN in run else _OF_EXPERIMENT, labelled=True)
    return (
        Quantity("Reporter intensity corrected", rf"Reporter intensity corrected (?P<channel>\d+){run}"),
        Quantity("Reporter intensity", rf"Reporter intensity(?: not corrected)? (?P<channel>\d+){run}"),
        *(
            replace(silac, name=name, pattern=f"{name} (?P<channel>[LMH]){run}", ratios=_RATIO + run)
            for name in ("Intensity", "LFQ intensity", "iBAQ")
        ),
        Quantity("Ratio", _RATIO + run, skip=_ABOUT_RATIOS, labelled=True),
        Quantity("Ratio normalized", f"{_RATIO} normalized{run}", labelled=True, note="MaxQuant has normalized it."),
    )


_RUN = r"~(?!~~\d$)(?P<run>(?:(?![._]{3}\d$).)+)"
_PART = r"[._]{3}(?P<part>\d)"  # how many sites the peptides had
_INTENSITY = Quantity("Intensity", f"Intensity{_RUN}")
_LFQ = Quantity("LFQ intensity", f"LFQ intensity{_RUN}", note="MaxQuant has normalized it.")
_IBAQ = Quantity("iBAQ", f"iBAQ{_RUN}", skip="iBAQ peptides")
# Columns with no experiment are totals, unless the search had only one.
_WIDE = (*_labelled(_RUN), *_labelled(""))
_BY_PART = tuple(replace(each, ratios="") for run in (_RUN, "") for each in _labelled(run + _PART)[:3])

EVIDENCE = Format(
    "maxquant_evidence",
    "maxquant",
    "MaxQuant evidence",
    required=(("Raw file",), ("Modified sequence", "Sequence"), _RAZOR),
    without=("Charges",),  # modificationSpecificPeptides is wide, and its "Raw file" is only that of the best spectrum
    text={
        "run": ("Raw file",),
        "alias": ("Experiment",),
        "fraction": ("Fraction",),
        "protein": _RAZOR,
        "gene": _GENE,
        "peptide": ("Sequence",),
        "modified": ("Modified sequence",),
        "charge": ("Charge",),
    },
    feature=(("sequence", "charge"),),
    quantities=(*_labelled(""), Quantity("Intensity")),
    numbers={"mz": Number(("m/z",), varies=True), "rt": Number(("Retention time",), varies=True)},
    decoy=_DECOY,
    contaminant=_CONTAMINANT,
    filters=(q_value("Q-value", rare=True),),  # of MaxDIA
    shared=Rule(("Protein group IDs",), "has", ";"),
    repeats="sum",
)
_IMPURE = Rule(("PIF",), "complement_above", "max_interference", "interference (1 - {column}) above {bound}")
_SPECTRUM = Spectrum(("MS/MS scan number",), error=("PEP",))
EVIDENCE = replace(
    EVIDENCE,
    quantities=tuple(
        replace(each, filters=(_IMPURE,), spectrum=_SPECTRUM) if each.name.startswith("Reporter") else each
        for each in EVIDENCE.quantities
    ),
)
SITES = Format(
    "maxquant_sites",
    "maxquant",
    "MaxQuant sites",
    required=(("Protein",), ("Amino acid",), ("Position",)),
    text={
        "protein": ("Protein",),
        **_NAMED,
        "residue": ("Amino acid",),
        "position": ("Position",),
        "window": ("Sequence window",),
    },
    feature=(("site",),),
    quantities=(
        *_labelled(_RUN),
        *_BY_PART[:3],
        *_labelled(""),
        *_BY_PART[3:],
        _INTENSITY,
        Quantity("Intensity", f"Intensity{_RUN}{_PART}"),
    ),
    decoy=_DECOY,
    contaminant=_CONTAMINANT,
    filters=(Rule(("Localization prob",), "below", "min_localization", "{column} below {bound}"),),
)
PROTEIN_GROUPS = Format(
    "maxquant_protein_groups",
    "maxquant",
    "MaxQuant proteinGroups",
    required=(_GROUP,),
    without=("Sequence", "Precursor.Id", "Protein.Group"),
    text={"protein": _GROUP, **_NAMED, "n_peptides": _COUNT},
    feature=(("protein",),),
    quantities=(*_WIDE, _LFQ, _INTENSITY, _IBAQ),
    decoy=_DECOY,
    contaminant=_CONTAMINANT,
    filters=(Rule(("Only identified by site",), "is", TRUE, "only identified by site"), q_value("Q-value")),
)
PEPTIDES = Format(
    "maxquant_peptides",
    "maxquant",
    "MaxQuant peptides",
    required=(("Sequence",), _RAZOR),
    without=("Modified sequence",),
    text={"protein": _RAZOR, **_NAMED, "peptide": ("Sequence",), "modifications": ("Modifications",)},
    feature=(("sequence",),),
    quantities=(*_WIDE, _INTENSITY, _LFQ),
    decoy=_DECOY,
    contaminant=_CONTAMINANT,
    shared=Rule(("Unique (Groups)", "Unique"), "is", FALSE),
)
FORMATS = (EVIDENCE, SITES, PEPTIDES, PROTEIN_GROUPS)
