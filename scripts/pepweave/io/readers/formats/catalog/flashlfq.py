"""FlashLFQ's peaks, peptides and proteins, as it writes them alone or inside MetaMorpheus."""

from pepweave.io.readers.formats.description import TRUE, Format, Number, Quantity, Rule, q_value

_GROUPS = ("Protein Groups", "Protein Group")
_KIND = ("Protein Decoy/Contaminant/Target",)
# "|" joins the accessions of one group, but also the fields of a name such as "sp|P02768|ALBU_HUMAN".
_BEFORE_ACCESSION = r"(?<![a-z])\|(?=(?:[A-Za-z]+_)?[A-Z]\d[A-Z\d]{3}\d(?:[A-Z][A-Z\d]{2}\d)?(?:-\d+)?(?:[|;]|$))"
_RESPELLED = {"protein": (f"{_BEFORE_ACCESSION}|^UNDEFINED$", ";")}
_INTENSITY = (Quantity("Intensity", "Intensity~(?P<run>.+)"),)
_SHARED = Rule(_GROUPS, "has", ";")

PEAKS = Format(
    "flashlfq_peaks",
    "flashlfq",
    "FlashLFQ peaks",
    required=(("File Name",), ("Full Sequence",), _GROUPS),
    text={
        "run": ("File Name",),
        "protein": _GROUPS,
        "peptide": ("Base Sequence",),
        "modified": ("Full Sequence",),
    },
    respelled=_RESPELLED,
    # A peak's intensity spans the charge states, and the charge is only that of the spectrum that identified it.
    feature=(("sequence",),),
    quantities=(Quantity("Peak intensity"),),
    numbers={"rt": Number(("Peak RT Apex",), varies=True)},
    decoy=(Rule(("Decoy Peptide",), "is", TRUE), Rule(("Random RT",), "is", TRUE)),
    filters=(
        q_value("PIP Q-Value", "MBR Q-Value", rare=True),
        Rule(("Full Sequences Mapped",), "above", 1, "peaks that several peptides claim"),
    ),
    shared=_SHARED,
    repeats="max",
)
PEPTIDES = Format(
    "flashlfq_peptides",
    "flashlfq",
    "FlashLFQ peptides",
    required=(("Sequence",), _GROUPS),
    without=("File Name",),
    sign="Base Sequence|Detection Type .+",
    text={"protein": _GROUPS, "gene": ("Gene Names",), "peptide": ("Base Sequence",), "modified": ("Sequence",)},
    respelled=_RESPELLED,
    feature=(("sequence",),),
    quantities=_INTENSITY,
    shared=_SHARED,
)
PROTEINS = Format(
    "flashlfq_proteins",
    "flashlfq",
    "FlashLFQ proteins",
    required=(_GROUPS[:1], ("Gene Name",), ("Organism",)),
    without=("Sequence", "Base Sequence", "Full Sequence"),
    text={"protein": _GROUPS, "gene": ("Gene Name",)},
    respelled=_RESPELLED,
    feature=(("protein",),),
    quantities=_INTENSITY,
)
PROTEIN_GROUPS = Format(
    "metamorpheus_proteins",
    "flashlfq",
    "MetaMorpheus protein groups",
    required=(("Protein Accession",), _KIND),
    text={
        "protein": ("Protein Accession",),
        "gene": ("Gene",),
        "n_peptides": ("Number of Peptides", "Number of Unique Peptides"),
    },
    respelled=_RESPELLED | {"gene": (r"\|", ";")},
    feature=(("protein",),),
    quantities=_INTENSITY,
    decoy=(Rule(_KIND, "is", ("d", "ed")),),  # "e" marks an entrapment protein
    contaminant=(Rule(_KIND, "is", ("c",)),),
    filters=(q_value("Protein QValue"),),
)
FORMATS = (PEAKS, PEPTIDES, PROTEINS, PROTEIN_GROUPS)
