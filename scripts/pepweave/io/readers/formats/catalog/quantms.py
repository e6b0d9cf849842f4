"""The features of quantms.io, with a row for each feature, run and channel."""

from pepweave.io.readers.formats.description import Format, Number, Quantity, Rule, q_value

PROTEIN = ("pg_accessions", "protein_accessions")

# The retention time is left out: it is declared in seconds, and written in minutes for some engines.
FEATURES = Format(
    "quantms",
    "quantms",
    "quantms features",
    required=(("reference_file_name",), ("peptidoform",), PROTEIN),
    text={
        "run": ("reference_file_name",),
        "channel": ("channel",),
        "alias": ("sample_accession",),
        "condition": ("condition",),
        "fraction": ("fraction",),
        "protein": PROTEIN,
        "gene": ("gg_names", "gene_names"),
        "peptide": ("sequence",),
        "modified": ("peptidoform",),
        "charge": ("precursor_charge", "charge"),
    },
    respelled={"channel": (r"(?i)^(?:LFQ|label.free.*)$|^TMT|^ITRAQ|^SILAC ", "")},
    feature=(("sequence", "charge"),),
    quantities=(Quantity("intensity"),),
    remedy="Give the file of features, not that of PSMs.",
    numbers={"mz": Number(("calculated_mz",))},
    decoy=(Rule(("is_decoy",), "is", ("1", "true")),),
    filters=(q_value("global_qvalue"), q_value("pg_global_qvalue", "protein_global_qvalue")),
    shared=Rule(("unique",), "is", ("0", "false")),
    shared_within_groups=True,
    repeats="sum",
)
FORMATS = (FEATURES,)
