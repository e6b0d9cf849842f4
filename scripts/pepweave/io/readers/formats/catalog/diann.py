"""DIA-NN's report and its matrices of precursors, proteins, sites and genes."""

from dataclasses import replace

from pepweave.io.readers.formats.description import Format, Number, Quantity, Rule, q_value

_NORMALIZED = "DIA-NN has normalized it."
_GROUP = {"protein": ("Protein.Group",), "gene": ("Genes",)}
_DESCRIBED = _GROUP | {"description": ("First.Protein.Description",)}  # not for the report, which is long
_PRECURSOR = {"id": ("Precursor.Id",), "peptide": ("Stripped.Sequence",), "modified": ("Modified.Sequence",)}
_NUMBERS = {
    "mz": Number(("Precursor.Mz",)),
    "rt": Number(("RT",), varies=True),
    "charge": Number(("Precursor.Charge",)),
}
_SHARED = Rule(("Proteotypic",), "below", 1)
_OF_REPORTS = ("Run", "File.Name", "Precursor.Quantity", "Precursor.Normalised", "Q.Value")
_NOT_RUNS = "Protein (Ids|Names)|First Protein Description|N (.* )?Sequences|All Mapped (Proteins|Genes)"
_LEVELS = ("Q.Value", "PG.Q.Value", "Peptidoform.Q.Value")
_GLOBAL = tuple(q_value(f"Global.{level}", rare=level == _LEVELS[-1]) for level in _LEVELS)
_Q_VALUES = (
    q_value("Q.Value"),
    q_value("PG.Q.Value"),
    # With match between runs, version 1 puts the library's q-values in place of the global ones. Without it they are 0.
    *(replace(rule, superseded_by=(f"Lib.{level}",)) for rule, level in zip(_GLOBAL, _LEVELS, strict=True)),
    *(replace(rule, needs=("PG.TopN",)) for rule in _GLOBAL),  # version 2, whose advice has changed between releases
    *(q_value(f"Lib.{level}", rare=level == _LEVELS[-1]) for level in _LEVELS),
)

REPORT = Format(
    "diann_report",
    "diann",
    "a DIA-NN report",
    required=(("Run", "File.Name"), ("Precursor.Id",), ("Protein.Group",)),
    text=_GROUP | _PRECURSOR | {"run": ("Run", "File.Name"), "path": ("File.Name",), "channel": ("Channel",)},
    feature=(("id",),),
    quantities=(
        Quantity("Precursor.Quantity"),
        Quantity("Precursor.Normalised", note=_NORMALIZED),
        Quantity("Ms1.Area"),
        Quantity("Ms1.Normalised", note=_NORMALIZED),
        Quantity("PG.MaxLFQ", feature=(("protein",),), repeats="once", note=_NORMALIZED),
    ),
    numbers=_NUMBERS,
    decoy=(Rule(("Decoy",), "above", 0),),
    filters=(
        *_Q_VALUES,
        Rule(("Channel.Q.Value",), "above", "max_q_value", "{column} above {bound}", where_filled=("Channel",)),
    ),
    shared=_SHARED,
    shared_within_groups=True,
    warnings={
        r"Channel (Evidence Ms1|[LMH]|\d+)": "This report has labelled channels, but names them only inside "
        "Precursor.Id, so they are read as features of one sample. To compare them, export a column Channel."
    },
)
PRECURSORS = Format(
    "diann_pr_matrix",
    "diann",
    "a DIA-NN precursor matrix",
    required=(("Precursor.Id",), ("Protein.Group",)),
    without=_OF_REPORTS,
    text=_DESCRIBED | _PRECURSOR,
    feature=(("id",),),
    quantities=(Quantity("Precursor.Normalised", free=True, skip=_NOT_RUNS, note=_NORMALIZED),),
    numbers=_NUMBERS,
    shared=_SHARED,
    shared_within_groups=True,
)
PROTEINS = Format(
    "diann_pg_matrix",
    "diann",
    "a DIA-NN protein matrix",
    required=(("Protein.Group",),),
    without=(
        *_OF_REPORTS,
        *("Precursor.Id", "Stripped.Sequence", "Modified.Sequence", "Peptide", "Sequence"),
        "Protein Probability",  # older FragPipe tables number their rows under "Protein Group"
    ),
    text=_DESCRIBED | {"n_peptides": ("N.Sequences",)},
    feature=(("protein",),),
    quantities=(Quantity("PG.MaxLFQ", free=True, skip=_NOT_RUNS, note=_NORMALIZED),),
)
SITES = Format(
    "diann_site_matrix",
    "diann",
    "a DIA-NN site matrix",
    required=(("Protein",), ("Residue",), ("Site",), ("Protein.Names", "Gene.Names")),
    without=(*_OF_REPORTS, "Precursor.Id"),
    text={
        "protein": ("Protein",),
        "gene": ("Gene.Names",),
        "residue": ("Residue",),
        "position": ("Site",),
        "window": ("Sequence",),
    },
    feature=(("site",),),
    quantities=(
        Quantity(
            "site quantity",
            free=True,
            skip=f"{_NOT_RUNS}|Sequence",
            note="DIA-NN has kept the sites that reach the confidence in the file's name.",
        ),
    ),
)
GENES = Format(
    "diann_gene_matrix",
    "diann",
    "a DIA-NN gene matrix",
    required=(("Genes",),),
    without=(*PROTEINS.without, "Protein.Group", "Protein.Ids", "Protein"),
    sign=r"N (.* )?Sequences|.+\.(raw|d|dia|wiff|mzML)",
    text={"protein": ("Genes",), "gene": ("Genes",), "n_peptides": ("N.Sequences",)},
    feature=(("protein",),),
    quantities=(Quantity("Genes.MaxLFQ", free=True, skip=_NOT_RUNS, note=_NORMALIZED),),
    warnings={"Genes": "Genes do not show which rows are contaminants. To have those dropped, give the pg_matrix."},
)
FORMATS = (REPORT, PRECURSORS, PROTEINS, SITES, GENES)
