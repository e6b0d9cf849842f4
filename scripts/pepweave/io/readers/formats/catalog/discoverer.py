"""Proteome Discoverer's PSMs, peptide groups and proteins, in each dialect of their headers."""

from pepweave.io.readers.formats.description import TRUE, Format, Mark, Number, Quantity, Rule, Spectrum, q_value

_PROTEIN = ("Master Protein Accessions", "Protein Group Accessions")
_SEQUENCE = ("Sequence", "Annotated Sequence")
_RUN = ("Spectrum File", "File ID")
_TEXT = {"protein": _PROTEIN, "gene": ("Gene Symbol",), "peptide": _SEQUENCE, "modifications": ("Modifications",)}
_Q_VALUE = ("Percolator q-Value", "Qvality q-value", "q-Value")
_CONTAMINANT = (Rule(("Contaminant",), "is", TRUE), Rule(("Marked as",), "has", r"(?i)contaminant|\bcrap"))
_CONFIDENT = (
    q_value(*_Q_VALUE),
    Rule(("Confidence", "Confidence Level"), "is", ("medium", "low"), "confidence below high", unless=_Q_VALUE),
)
_SHARED = Rule(_PROTEIN, "has", ";")
_TAG = r"1[123]\d(?:~?[NC])?D?"
_LABEL = "Light|Medium|Heavy"
_INTERFERENCE = Rule(
    ("Isolation Interference [%]", "Isolation Interference in Percent"),
    "percent_above",
    "max_interference",
    "isolation interference above {bound}",
)
_UNUSED = Rule(
    ("Quan Info",),
    "is",
    ("excludedbymethod", "excluded by method", "noquanlabels", "no quan labels"),
    "excluded from quantification",
    rare=True,
)
_REPORTERS = Quantity(
    "Abundance",
    f"(?:Abundance |X)?(?P<channel>{_TAG})",
    repeats="sum",
    filters=(_INTERFERENCE, _UNUSED),
    spectrum=Spectrum(("First Scan",), error=("Percolator PEP", *_Q_VALUE, "Rank")),
)
_NOT_FOUND = Mark(
    Rule(("Found in Sample",), "is", ("not found",), "not found in the sample, so imputed", rare=True),
    rf"{{column}}(?: S\d+)? (?P<run>F\d+)(?: (?P<channel>{_TAG}|{_LABEL}))?(?: .*)?",
)


def _abundance(name: str, note: str = "") -> Quantity:
    words = name.replace("(", "").replace(")", "")
    sample = rf"(?: (?P<channel>{_TAG}|{_LABEL}))?(?: n a)?(?: (?:Sample|Control|Standard|Blank))?"
    return Quantity(name, rf"{words} (?P<run>F\d+){sample}(?: (?P<condition>.+))?", note=note, marks=(_NOT_FOUND,))


_ABUNDANCES = (
    _abundance("Abundance"),
    _abundance("Abundances (Normalized)", "Proteome Discoverer has normalized it."),
    _abundance("Abundances (Scaled)", "Proteome Discoverer has scaled each row to the same mean."),
    _abundance("Area"),
)
_UNGROUPED = 'Show the columns "Abundances" and export it again: grouped abundances and ratios hide the replicates.'

PSMS = Format(
    "proteome_discoverer_psms",
    "proteome_discoverer",
    "Proteome Discoverer PSMs",
    required=(_PROTEIN, _SEQUENCE, _RUN),
    text=_TEXT | {"run": _RUN, "alias": ("File ID",), "channel": ("Quan Channel",), "charge": ("Charge",)},
    feature=(("sequence", "charge"),),
    quantities=(
        _REPORTERS,
        Quantity("Abundance", f"(?:Abundance )?(?P<channel>{_LABEL})", labelled=True),
        Quantity("Precursor Abundance"),
        Quantity("Precursor Area"),
        Quantity("Intensity", note="It is the precursor's height when it was picked, not the area of its peak."),
    ),
    numbers={"mz": Number(("m/z [Da]", "mz in Da"), varies=True), "rt": Number(("RT [min]", "RT in min"), varies=True)},
    signal_to_noise=("Average Reporter S/N", "Average Reporter SN"),
    contaminant=_CONTAMINANT,
    filters=(*_CONFIDENT, Rule(("PSM Ambiguity",), "is", ("rejected", "unconsidered"), "rejected matches")),
    shared=_SHARED,
    repeats="max",  # the spectra of one ion report the same peak
    told_apart_by=("alias",),
)
PEPTIDE_GROUPS = Format(
    "proteome_discoverer_peptide_groups",
    "proteome_discoverer",
    "Proteome Discoverer peptide groups",
    required=(_PROTEIN, _SEQUENCE),
    without=("First Scan",),
    text=_TEXT | {"description": ("Master Protein Descriptions",)},
    feature=(("sequence",),),
    quantities=_ABUNDANCES,
    remedy=_UNGROUPED,
    numbers={"rt": Number(("Top Apex RT [min]", "Top Apex RT in min"), pattern="RT (in )?min by Search Engine.*")},
    contaminant=_CONTAMINANT,
    filters=_CONFIDENT,
    shared=_SHARED,
    repeats="sum",
)

_PROTEIN_Q_VALUE = (
    "Exp. Protein Group q-value: Combined",
    "Exp. Protein q-value: Combined",
    "Exp. q-value: Combined",
    "Exp. q-value",
)
_PROTEIN_CONFIDENCE = (
    "Protein Group FDR Confidence: Combined",
    "Protein FDR Confidence: Combined",
    "Protein FDR Confidence",
)
_COUNT = ("# Peptides", "Number of Peptides", "# Unique Peptides", "Number of Unique Peptides")
PROTEINS = Format(
    "proteome_discoverer_proteins",
    "proteome_discoverer",
    "Proteome Discoverer proteins",
    required=(("Accession",),),
    without=(*_PROTEIN, "Annotated Sequence"),
    sign=r"Master|Sum PEP Score|Protein FDR Confidence.*|(X?\W+|Number of )PSMs|Abundances?( \w+)? F\d+( .*)?",
    text={
        "protein": ("Accession",),
        "gene": ("Gene Symbol", "Gene"),
        "description": ("Description",),
        "n_peptides": _COUNT,
    },
    feature=(("protein",),),
    quantities=_ABUNDANCES,
    remedy=_UNGROUPED,
    nested=_SEQUENCE,
    contaminant=_CONTAMINANT,
    filters=(
        # The other members of a group rest on their master's peptides, and would be tested twice.
        Rule(("Master",), "is_not", ("ismasterprotein", "master protein"), "not the master protein of its group"),
        q_value(*_PROTEIN_Q_VALUE),
        Rule(_PROTEIN_CONFIDENCE, "is", ("medium", "low"), "confidence below high", unless=_PROTEIN_Q_VALUE),
    ),
)
FORMATS = (PSMS, PEPTIDE_GROUPS, PROTEINS)
