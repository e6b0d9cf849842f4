"""FragPipe's combined tables, psm.tsv, the msstats.csv of TMT, and TMT-Integrator's reports."""

from dataclasses import replace

from pepweave.io.readers.formats.description import FALSE, TRUE, Format, Number, Quantity, Rule, Spectrum, q_value

_PROTEIN = ("Protein", "Protein ID")
_PEPTIDE = ("Peptide Sequence", "Sequence")
_SPECTRUM = ("Spectrum", "Spectrum.Name")
_TEXT = {"protein": _PROTEIN, "gene": ("Gene", "Gene Names")}
_DESCRIBED = _TEXT | {"description": ("Protein Description", "Description")}  # not for PSMs, which are many
_SHARED = Rule(("Mapped Proteins",), "has", "^(?:[^N]|N[^A]|NA.)")  # filled, and not with R's NA

_SUBSET = r"(.*[\s.])?(Unique|Total|Razor)"  # of a protein's peptides
_INTENSITY = Quantity(
    "Intensity", "(?P<run>.+)~Intensity", skip=rf".*Max~?LFQ(~(Unique|Total))?~Intensity|{_SUBSET}~Intensity"
)
_MAXLFQ = Quantity("MaxLFQ Intensity", "(?P<run>.+)~Max~?LFQ~Intensity", note="IonQuant has normalized it.")
_COUNT = Quantity("Spectral Count", "(?P<run>.+)~Spectral~Count", skip=f"(Combined|{_SUBSET})~Spectral~Count")


def _by_label(quantity: Quantity) -> tuple[Quantity, ...]:
    """A quantity with labels in several runs, with labels in one, and without labels."""
    pattern = quantity.pattern.replace("(?P<run>.+)~", r"(?P<channel>Light|Medium|Heavy)[\s.]")
    labelled = replace(quantity, pattern=rf"(?P<run>.+)[\s.]{pattern}", skip="", labelled=True)
    # Label-free experiments may be named "Light" and "Heavy".
    shown = "Label Count|.*Ratios? (HL|ML|HM)( .*)?|(Light|Medium|Heavy) Modified Peptide"
    return labelled, replace(labelled, pattern=pattern, needs=shown), quantity


_INTENSITIES, _MAXLFQS = _by_label(_INTENSITY), _by_label(_MAXLFQ)
_UNLABELLED = ("Modified Peptide", "Label Free Peptide")

PEPTIDE = Format(
    "fragpipe_peptide",
    "fragpipe",
    "FragPipe combined peptides",
    required=(_PEPTIDE, _PROTEIN),
    without=(*_SPECTRUM, "Raw file", "Run", "File Name", "Replicate", "Replicate Name", "Leading razor protein"),
    sign=r".*Intensity|.*Spectral Count|Mapped Proteins|Assigned Modifications|Prev AA",
    text=_DESCRIBED
    | {
        "peptide": _PEPTIDE,
        "modified": ("Modified Sequence", "Light Modified Peptide", *_UNLABELLED),
        "other label": (*_UNLABELLED, "Heavy Modified Peptide", "Medium Modified Peptide"),
    },
    feature=(("sequence",),),
    quantities=(*_INTENSITIES, *_MAXLFQS, replace(_COUNT, needs="Mapped Proteins")),
    numbers={"rt": Number(pattern=".+ Apex Retention Time", factor=1 / 60)},
    shared=_SHARED,
)
MODIFIED_PEPTIDE = replace(
    PEPTIDE,
    name="fragpipe_modified_peptide",
    title="FragPipe combined modified peptides",
    required=(("Modified Sequence",), _PROTEIN),
)
ION = replace(
    PEPTIDE,
    name="fragpipe_ion",
    title="FragPipe combined ions",
    required=(("Modified Sequence", *_PEPTIDE), _PROTEIN, ("Charge",)),
    text={**PEPTIDE.text, "charge": ("Charge",)},
    feature=(("sequence", "charge"),),
    numbers={**PEPTIDE.numbers, "mz": Number(("M/Z",))},
    repeats="sum",  # an ion has a row for each FAIMS voltage
)
PROTEIN = Format(
    "fragpipe_protein",
    "fragpipe",
    "FragPipe combined proteins",
    required=(_PROTEIN, ("Protein Probability", "Indistinguishable Proteins", "Combined Total Peptides", "Entry Name")),
    without=(*_PEPTIDE, "Peptide", "Modified Sequence", *_SPECTRUM, "ReferenceIntensity"),
    text=_DESCRIBED | {"n_peptides": ("Combined Total Peptides", "Total Peptides", "Unique Peptides")},
    feature=(("protein",),),
    # Older versions, and the protein.tsv of a single run, have only the subsets.
    quantities=(*_MAXLFQS, *_INTENSITIES, Quantity("Razor Intensity", "(?:(?P<run>.+)~)?Razor~Intensity"), _COUNT),
)
SITES = Format(
    "fragpipe_sites",
    "fragpipe",
    "FragPipe combined sites",
    required=(("Index",), _PROTEIN, ("Best Localization Probability",)),
    text=_DESCRIBED | {"id": ("Index",), "indexed site": ("Index",)},
    feature=(("id",),),
    quantities=(*_INTENSITIES, *_MAXLFQS),
    filters=(Rule(("Best Localization Probability",), "below", "min_localization", "{column} below {bound}"),),
)

_REPORTERS = Quantity(
    "Reporter intensity",
    "Intensity~(?P<channel>.+)",
    repeats="sum",
    filters=(
        Rule(("Purity",), "complement_above", "max_interference", "interference (1 - {column}) above {bound}"),
        Rule(("Quan Usage",), "is", FALSE, "excluded from quantification", rare=True),
    ),
    spectrum=Spectrum(_SPECTRUM, error=("Expectation",)),
)
PSM = Format(
    "fragpipe_psm",
    "fragpipe",
    "FragPipe PSMs",
    required=(("Spectrum",), ("Peptide",), _PROTEIN),
    text=_TEXT
    | {"run": ("Spectrum",), "peptide": ("Peptide",), "modified": ("Modified Peptide",), "charge": ("Charge",)},
    feature=(("sequence", "charge"),),
    quantities=(
        _REPORTERS,
        replace(
            _REPORTERS,
            free=True,
            needs="Purity|Quan Usage",
            after=("Protein", "Protein ID", "Gene", "Mapped Genes", "Mapped Proteins", "Purity", "Quan Usage"),
            skip=r"Intensity|(SNR|Resolution) .*|.*Best Localization|[A-Z]+[:.]\d+\.\d+|.*Probability|.*score"
            "|.*Retention Time.*|.*Scan Number|Traced Scans|.*Ion Mobility.*",
        ),
        Quantity("Intensity"),
    ),
    numbers={
        "mz": Number(("Calibrated Observed M/Z", "Observed M/Z"), varies=True),
        "rt": Number(("Retention",), factor=1 / 60, varies=True),
    },
    decoy=(Rule(("Is Decoy",), "is", TRUE),),
    contaminant=(Rule(("Is Contaminant",), "is", TRUE),),
    filters=(q_value("Qvalue", rare=True),),
    shared=_SHARED,
    repeats="max",  # the spectra of one ion report the same peak
    run_suffix=r"\.\d+\.\d+\.\d+$",
)
MSSTATS_TMT = Format(
    "fragpipe_msstats_tmt",
    "fragpipe",
    "FragPipe's msstats.csv for TMT",
    required=(("Spectrum.Name",), ("Peptide.Sequence",), _PROTEIN),
    text={
        **PSM.text,
        "run": ("Spectrum.Name",),
        "peptide": ("Peptide.Sequence",),
        "modified": ("Modified.Peptide.Sequence",),
    },
    feature=PSM.feature,
    # Its "Intensity" is the precursor's, which all channels share.
    quantities=(replace(_REPORTERS, pattern="Channel~(?P<channel>.+)"),),
    remedy="Give psm.tsv, or a report of TMT-Integrator.",
    shared=_SHARED,
    run_suffix=PSM.run_suffix,
)
TMT_INTEGRATOR = Format(
    "fragpipe_tmt_integrator",
    "fragpipe",
    "a TMT-Integrator report",
    required=(("Index",), ("ReferenceIntensity",)),
    text={
        "id": ("Index",),
        "protein": ("ProteinID", "Index"),
        "gene": ("Gene",),
        "peptide": ("Peptide",),
        "window": ("SequenceWindow",),
    },
    feature=(("id",),),
    quantities=(
        Quantity(
            "abundance",
            free=True,
            scale="log2",
            scale_shown_by=("ReferenceIntensity",),
            skip="Reference~?Intensity|RefD?Int .*|Max~?Pep~?Prob|Number~?PSM|Spectrum Number|Start|End|.* Length"
            "|Sequence~?Window|Protein( .*)?|Entry Name|Organism|Mapped .*|Indistinguishable .*|Charges?",
        ),
    ),
)
FORMATS = (TMT_INTEGRATOR, PSM, MSSTATS_TMT, SITES, ION, MODIFIED_PEPTIDE, PEPTIDE, PROTEIN)
