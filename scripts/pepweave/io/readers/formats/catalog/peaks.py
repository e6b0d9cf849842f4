"""PEAKS' tables of features, peptides and proteins, from a database search or from label-free quantification."""

from dataclasses import replace

from pepweave.io.readers.formats.description import FALSE, TRUE, Format, Number, Quantity, Rule

SIGN = r"X?\W*10lgP|Significance 10lgP\W?|(Sample|Group) Profile Ratio\W?"
SAMPLES_END = "Sample Profile (Ratio)"  # the means of groups follow it, and are named just like samples

_PROTEIN = ("Accession", "Protein Accession")
_MEANS = r"(Avg|Total|Group \d+)( Normalized)? Area"
_AREAS = (
    Quantity("Area", "Area~(?P<run>.+)", until=SAMPLES_END),
    Quantity("Area", "(?P<run>.+)~Area", skip=f"{_MEANS}|.* Normalized Area", until=SAMPLES_END),
    Quantity(
        "Normalized Area",
        "(?P<run>.+)~Normalized~Area",
        skip=_MEANS,
        until=SAMPLES_END,
        note="PEAKS has normalized it.",
    ),
)
# Older versions head a peptide's areas with the samples' bare names.
_BARE = Quantity(
    "Area",
    free=True,
    skip=".* (Area|m z|RT mean)",
    needs=r"Sample Profile Ratio\W?",
    since="Avg. Area",
    until=SAMPLES_END,
)

PEPTIDES = Format(
    "peaks_peptides",
    "peaks",
    "PEAKS peptides",
    required=(("Peptide",), _PROTEIN),
    sign=SIGN,
    text={"protein": _PROTEIN, "group": ("Protein Group",), "gene": ("Gene",), "modified": ("Peptide",)},
    respelled={"protein": (":", ";"), "modified": (r"^[A-Z-]\.|\.[A-Z-]$", "")},
    feature=(("sequence",),),
    quantities=(*_AREAS, _BARE),
    remedy="Export a label-free analysis, with each sample's area, and keep the columns' order.",
    numbers={"rt": Number(("RT mean", "RT"))},
    decoy=(Rule(("Decoy",), "is", TRUE),),
    contaminant=(Rule(("Database",), "is", ("contaminant",)),),
    shared=Rule(("Unique", *_PROTEIN), "has", "^(?i:n|false)$|[:;]"),
    repeats="once",  # a peptide is listed for each place that it has in a group's proteins
)
FEATURES = replace(
    PEPTIDES,
    name="peaks_features",
    title="PEAKS features",
    sign=".+ RT mean",
    text={**PEPTIDES.text, "charge": ("z",)},
    feature=(("sequence", "charge"),),
    quantities=_AREAS,
    numbers={**PEPTIDES.numbers, "mz": Number(("m/z",))},
    repeats="sum",  # an ion may elute in several peaks
)
PROTEINS = Format(
    "peaks_proteins",
    "peaks",
    "PEAKS proteins",
    required=(("Accession",),),
    without=("Peptide", "Quality", "m/z"),
    sign=f"{SIGN}|Avg Mass",
    text={
        "protein": ("Accession",),
        "group": ("Protein Group",),
        "gene": ("Gene",),
        "description": ("Description",),
        "n_peptides": ("#Peptides", "#Unique"),
    },
    feature=(("protein",),),
    quantities=_AREAS,
    remedy=PEPTIDES.remedy,
    decoy=PEPTIDES.decoy,
    contaminant=PEPTIDES.contaminant,
    filters=(Rule(("Top",), "is", (*FALSE, "n"), "not a top protein of its group", rare=True),),
    repeats="once",
)
FORMATS = (FEATURES, PEPTIDES, PROTEINS)
