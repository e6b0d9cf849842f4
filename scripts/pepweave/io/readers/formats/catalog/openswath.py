"""OpenSWATH's peak groups, as PyProphet exports them or TRIC has aligned them."""

from pepweave.io.readers.formats.description import Format, Number, Quantity, Rule, q_value

_RUN = ("filename", "align_origfilename")
_MODIFIED = ("FullPeptideName", "FullUniModPeptideName")

PEAK_GROUPS = Format(
    "openswath",
    "openswath",
    "OpenSWATH results",
    # Without PyProphet's m_score, the table lists every candidate peak, and most are false.
    required=(_RUN, _MODIFIED, ("ProteinName",), ("m_score",)),
    text={
        "run": _RUN,
        "protein": ("ProteinName",),
        "peptide": ("Sequence",),
        "modified": _MODIFIED,
        "charge": ("Charge",),
    },
    feature=(("sequence", "charge"),),
    quantities=(Quantity("Intensity"),),
    numbers={"mz": Number(("m/z", "mz")), "rt": Number(("RT",), factor=1 / 60, varies=True)},
    decoy=(Rule(("decoy",), "is", ("1", "1.0", "true")),),
    filters=(
        *map(q_value, ("m_score", "m_score_peptide_global", "m_score_protein_global")),
        # An alignment keeps one peak group in each run, and may rightly choose one that scored second.
        Rule(("peak_group_rank",), "above", 1, "not the best peak group", unless=("align_runid", "align_clusterid")),
        Rule(("align_clusterid",), "above", 1, "not the best aligned peak group", rare=True),
    ),
    shared=Rule(("ProteinName",), "has", r"^(?:[2-9]|[1-9]\d+)/|;"),
    repeats="max",
)
FORMATS = (PEAK_GROUPS,)
