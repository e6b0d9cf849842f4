"""Sage's lfq.tsv and lfq.parquet, and its search results joined to its reporter ions."""

from dataclasses import replace

from pepweave.io.readers.formats.description import TRUE, Format, Quantity, Rule, Spectrum, q_value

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
LFQ_LONG = replace(
    LFQ,
    name="sage_lfq_parquet",
    title="Sage's lfq.parquet",
    required=(("peptide",), ("proteins",), ("filename",), ("q_value",), ("intensity",)),
    without=("scannr",),
    text={**LFQ.text, "run": ("filename",)},
    quantities=(Quantity("intensity"),),
    decoy=(Rule(("is_decoy",), "is", TRUE),),
)
TMT = Format(
    "sage_tmt",
    "sage",
    "Sage's search results",
    required=(("peptide",), ("proteins",), ("filename",)),
    text={**LFQ.text, "run": ("filename",)},
    feature=LFQ.feature,
    quantities=(Quantity("tmt", r"tmt~(?P<channel>\d+)", spectrum=Spectrum(("scannr",), error=("spectrum_q",))),),
    remedy=f"For a label-free study, give lfq.tsv. {JOIN}",
    decoy=(Rule(("label",), "below", 0), *LFQ_LONG.decoy),
    filters=(
        Rule(("rank",), "above", 1, "not the best match of its spectrum"),
        *map(q_value, ("spectrum_q", "peptide_q", "protein_q")),
    ),
    shared=LFQ.shared,
    repeats="sum",
)
FORMATS = (LFQ, LFQ_LONG, TMT)
