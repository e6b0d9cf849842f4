"""Sage's lfq.tsv, and its search results joined to its reporter ions."""

from pepweave.io.readers.formats.description import Format, Quantity, Rule, q_value

JOIN = 'For TMT, join results.sage.tsv and tmt.tsv on "filename" and "scannr", and give the joined table.'

LFQ = Format(
    "sage",
    "sage",
    "Sage's label-free table",
    required=(("peptide",), ("proteins",), ("q_value", "spectral_angle")),
    without=("filename",),
    text={"protein": ("proteins",), "modified": ("peptide",), "charge": ("charge",)},
    feature=(("sequence", "charge"),),
    quantities=(Quantity("intensity", free=True, skip="score|spectral angle"),),
    filters=(q_value("q_value"),),
    shared=Rule(("proteins",), "has", ";"),
)
TMT = Format(
    "sage_tmt",
    "sage",
    "Sage's search results",
    required=(("peptide",), ("proteins",), ("filename",)),
    text={**LFQ.text, "run": ("filename",)},
    feature=LFQ.feature,
    quantities=(Quantity("tmt", r"tmt~(?P<channel>\d+)"),),
    remedy=f"For a label-free study, give lfq.tsv. {JOIN}",
    decoy=(Rule(("label",), "below", 0),),
    filters=(
        Rule(("rank",), "above", 1, "not the best match of its spectrum"),
        *map(q_value, ("spectrum_q", "peptide_q", "protein_q")),
    ),
    shared=LFQ.shared,
    repeats="sum",
)
FORMATS = (LFQ, TMT)
