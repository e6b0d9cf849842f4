"""Sage's lfq.tsv."""

from pepweave.readers.formats.description import Format, Quantity, Rule, q_value

LFQ = Format(
    "sage",
    "sage",
    "Sage's label-free table",
    required=(("peptide",), ("proteins",), ("q_value", "spectral_angle")),
    text={"protein": ("proteins",), "modified": ("peptide",), "charge": ("charge",)},
    feature=(("sequence", "charge"),),
    quantities=(Quantity("intensity", free=True, skip="score|spectral angle"),),
    filters=(q_value("q_value"),),
    shared=Rule(("proteins",), "has", ";"),
)
FORMATS = (LFQ,)
