"""The worksheets of Proline's export that hold quantities: ions, peptides and protein sets."""

from dataclasses import replace

from pepweave.io.readers.formats.description import FALSE, Format, Number, Quantity, Rule

_PROTEIN = ("samesets_accessions", "accession")
_CHARGE = ("master_quant_peptide_ion_charge",)
_RAW = Quantity("raw_abundance", "raw~abundance~(?P<run>.+)")
_FINAL = Quantity("abundance", "abundance~(?P<run>.+)", note="It has been through Proline's post-processing, if any.")
_VALIDATED = Rule(("is_protein_set_validated", "is_validated"), "is", FALSE, "protein set not validated")

PROTEINS = Format(
    "proline_proteins",
    "proline",
    "Proline protein sets",
    required=(_PROTEIN,),
    without=("sequence", "peptide_id"),
    sign="(same|sub)sets accessions|protein set (id|score)",
    text={
        "protein": _PROTEIN,
        "gene": ("gene_name",),
        "description": ("description",),
        "n_peptides": ("#specific_peptides", "#peptides"),
    },
    feature=(("protein",),),
    quantities=(_FINAL, _RAW),
    remedy="Export the quantification, not the identification summary.",
    filters=(_VALIDATED,),
)
PEPTIDES = replace(
    PROTEINS,
    name="proline_peptides",
    title="Proline peptides",
    required=(("sequence",), _PROTEIN),
    without=(),
    text={**PROTEINS.text, "peptide": ("sequence",), "modifications": ("modifications",)},
    feature=(("sequence",),),
    quantities=(_RAW, _FINAL),
    numbers={"rt": Number(("master_elution_time",))},
    filters=(_VALIDATED, Rule(("is_validated_for_quanti",), "is", FALSE, "not validated for quantification")),
    shared=Rule(("#psm_prot_sets",), "above", 1),
    repeats="once",
)
IONS = replace(
    PEPTIDES,
    name="proline_ions",
    title="Proline peptide ions",
    required=(*PEPTIDES.required, _CHARGE),
    text={**PEPTIDES.text, "charge": _CHARGE},
    feature=(("sequence", "charge"),),
    numbers={"mz": Number(("master_quant_peptide_ion_moz",)), "rt": Number(("master_quant_peptide_ion_elution_time",))},
)
FORMATS = (IONS, PEPTIDES, PROTEINS)
