"""AlphaDIA's table of precursors and its matrices. Each column has the name of version 2 first, then that of 1."""

from dataclasses import replace

from pepweave.io.readers.formats.description import Format, Number, Quantity, Rule, q_value

HASH = ("precursor.mod_seq_charge_hash", "mod_seq_charge_hash", "precursor.mod_seq_hash", "mod_seq_hash")
GROUP = ("pg.name", "pg")
PROTEIN = (*GROUP, "pg.proteins", "proteins", "pg.genes", "genes")

_RUN = ("raw.name", "run")
_SEQUENCE = ("precursor.sequence", "sequence")
_Q_VALUE = ("precursor.qval", "qval")
_TEXT = {
    "protein": PROTEIN,
    "gene": ("pg.genes", "genes"),
    "peptide": _SEQUENCE,
    "modifications": ("precursor.mods", "mods"),
    "places": ("precursor.mod_sites", "mod_sites"),
    "charge": ("precursor.charge", "charge"),
}
_PRECURSOR = (("sequence", "places", "charge"),)
_NORMALIZED = "AlphaDIA normalizes it unless that was turned off."
_OF_LONG = (*_RUN, *_Q_VALUE, "pg.qval", "precursor.intensity", "intensity")
_MATRIX = (Quantity("intensity", free=True, skip=r"(precursor|pg) .*|mod seq .*|proteins", note=_NORMALIZED),)

PRECURSORS = Format(
    "alphadia_precursors",
    "alphadia",
    "AlphaDIA precursors",
    required=(_RUN, GROUP, _SEQUENCE),
    text=_TEXT | {"protein": GROUP, "run": _RUN},
    feature=_PRECURSOR,
    quantities=(
        Quantity("precursor.intensity", note=_NORMALIZED),
        Quantity("peptide.intensity", feature=(("sequence", "places"),), repeats="once", note=_NORMALIZED),
        # Version 1 writes the protein's quantity on each of its precursors, under the name "intensity".
        Quantity("pg.intensity", "(pg )?intensity", feature=(("protein",),), repeats="once", note=_NORMALIZED),
    ),
    remedy="Give pg.matrix, or search again with label-free quantification.",
    numbers={
        "mz": Number(("precursor.mz.library", "mz_library")),
        "rt": Number(("precursor.rt.observed", "rt_observed"), factor=1 / 60, varies=True),
    },
    decoy=(Rule(("precursor.decoy", "decoy"), "above", 0),),
    filters=(
        q_value(*_Q_VALUE),
        q_value("pg.qval"),
        Rule(("precursor.channel", "channel"), "above", 0, "labelled channels, which are not read", rare=True),
    ),
)
PRECURSOR_MATRIX = Format(
    "alphadia_precursor_matrix",
    "alphadia",
    "an AlphaDIA matrix of precursors or peptides",
    required=(_SEQUENCE, PROTEIN),
    without=_OF_LONG,
    sign="(precursor )?mod (seq (charge )?hash|sites)",
    text=_TEXT,
    feature=_PRECURSOR,
    quantities=_MATRIX,
    decoy=PRECURSORS.decoy,
    repeats="once",  # joined to the table of precursors, it has a row for each run that found one
)
PROTEIN_MATRIX = replace(
    PRECURSOR_MATRIX,
    name="alphadia_pg_matrix",
    title="an AlphaDIA protein matrix",
    required=(GROUP,),
    without=(*_OF_LONG, *_SEQUENCE, *HASH),
    sign="",
    text={"protein": GROUP, "gene": _TEXT["gene"]},
    feature=(("protein",),),
    repeats="refuse",
)
FORMATS = (PRECURSORS, PRECURSOR_MATRIX, PROTEIN_MATRIX)
