"""Small invented exports of PEAKS, AlphaDIA, FlashLFQ, OpenSWATH, Proline and quantms, and what they must give."""
# ruff: noqa: E501

from tests.io.readers.formats.examples import ACROSS, LARGEST, ONCE, Example

MORE_EXAMPLES = {
    "PEAKS label-free proteins": Example(
        "peaks_proteins",
        """Protein Group | Top | Accession | Significance | #Peptides | a1 Area | b1 Area | Sample Profile (Ratio) | A Area | B Area | Group Profile (Ratio) | Avg. Mass
        1 | true | P1 | 9.5 | 6 | 100 | 200 | 1.00:2.00 | 100 | 200 | 1.00:2.00 | 26001
        1 | false | P2 | 9.5 | 2 | 100 | 200 | 1.00:2.00 | 100 | 200 | 1.00:2.00 | 26002
        2 | true | P3 | 9.5 | 3 | 300 | 0 | 1.00:0 | 300 | 0 | 1.00:0 | 26003""",
        {"P1": [100, 200], "P3": [300, None]},
        ["a1", "b1"],
        {"not a top protein of its group": 1},
    ),
    "PEAKS proteins": Example(
        "peaks_proteins",
        """Protein Group | Accession | -10lgP | Coverage (%) a | Area a | Area b | #Spec a
        1 | P2 | 80.5 | 12 | 100 | 200 | 4
        1 | P1 | 80.5 | 12 | 100 | 200 | 4
        1 | P5 | 40.5 | 12 | 100 | 150 | 4
        2 | P3 | 70.5 | 12 | 100 | 200 | 4
        3 | P4 | 60.5 | 12 | 500 | 600 | 4
        3 | #CONTAM#P4 | 60.5 | 12 | 500 | 600 | 4
        4 | #DECOY#P6 | 20.5 | 12 | 700 | 800 | 4""",
        {"P1;P2": [100, 200], "P5": [100, 150], "P3": [100, 200]},
        ["a", "b"],
        {"decoys": 1, "contaminants": 2, ONCE: 1},
    ),
    "PEAKS protein-peptides": Example(
        "peaks_peptides",
        """Protein Group | Protein Accession | Peptide | Unique | -10lgP | z | Area a | Area b
        1 | P1 | K.AM(+15.99)K.C | Y | 80.5 | 2 | 100 | 200
        1 | P2 | R.AM(+15.99)K.D | Y | 80.5 | 2 | 100 | 200
        2 | P3 | CK.A | Y | 70.5 | 2 | 300 | ~""",
        {"AM(+15.99)K": [100, 200], "CK": [300, None]},
        ["a", "b"],
        {ONCE: 1},
    ),
    "PEAKS label-free peptides": Example(
        "peaks_peptides",
        """Protein Accession | Peptide | Quality | Significance | Avg. Area | a | b | Sample Profile (Ratio) | A | Group Profile (Ratio) | Max Ratio
        P1 | AK | 1.5 | 9.5 | 150 | 100 | 200 | 1.00:2.00 | 150 | 1.00 | 2""",
        {"AK": [100, 200]},
        ["a", "b"],
        {},
    ),
    "PEAKS features": Example(
        "peaks_features",
        """Peptide | -10LgP | z | Avg. Area | a RT mean | a Normalized Area | b RT mean | b Normalized Area | Sample Profile (Ratio) | wt Normalized Area | Group Profile (Ratio) | Accession
        AK | 80.5 | 2 | 150 | 30.5 | 100 | 30.5 | 200 | 1.00:2.00 | 150 | 1.00 | P1:P2
        AK | 80.5 | 3 | 300 | 30.5 | 300 | - | - | 1.00:0 | 300 | 1.00 | P1:P2
        CK | 80.5 | 2 | 150 | 30.5 | 100 | 30.5 | 200 | 1.00:2.00 | 150 | 1.00 | P3:Cont_P4""",
        {"AK/2": [100, 200], "AK/3": [300, None]},
        ["a", "b"],
        {"contaminants": 1},
    ),
    "AlphaDIA 2 precursors": Example(
        "alphadia_precursors",
        """raw.name | precursor.sequence | precursor.mods | precursor.mod_sites | precursor.charge | precursor.channel | precursor.decoy | precursor.qval | precursor.intensity | pg.name | pg.qval | pg.intensity
        a | SSK | Phospho@S | 1 | 2 | 0 | 0 | 0 | 100 | P1 | 0 | 900
        a | SSK | Phospho@S | 2 | 2 | 0 | 0 | 0 | 200 | P1 | 0 | 900
        b | SSK | Phospho@S | 1 | 2 | 0 | 0 | 0 | 300 | P1 | 0 | 900
        b | SSK | Phospho@S | 2 | 2 | 0 | 0 | 0.5 | 400 | P1 | 0 | 900
        b | SSK | Phospho@S | 1 | 2 | 4 | 0 | 0 | 400 | P1 | 0 | 900
        b | CK | ~ | ~ | 2 | 0 | 1 | 0 | 400 | P1 | 0 | 900
        b | DK | ~ | ~ | 2 | 0 | 0 | 0 | 400 | P2 | 0.5 | 900""",
        {"SSK|Phospho@S/1/2": [100, 300], "SSK|Phospho@S/2/2": [200, None]},
        ["a", "b"],
        {
            "decoys": 1,
            "precursor.qval above 0.01": 1,
            "pg.qval above 0.01": 1,
            "labelled channels, which are not read": 1,
            ACROSS: 1,
        },
    ),
    "AlphaDIA 1 precursors": Example(
        "alphadia_precursors",
        """run | sequence | charge | proteins | pg | qval | pg_qval | intensity
        a | AK | 2 | P1 | P1 | 0 | 0 | 100
        a | CK | 2 | P1 | P1 | 0 | 0 | 100
        b | AK | 2 | P1 | P1 | 0 | 0 | 200""",
        {"P1": [100, 200]},
        ["a", "b"],
        {ONCE: 1, ACROSS: 1},
    ),
    "AlphaDIA precursor matrix": Example(
        "alphadia_precursor_matrix",
        """precursor.mod_seq_charge_hash | a | b | pg.name | precursor.sequence | precursor.mods | precursor.mod_sites | precursor.charge
        15481211221274 | 100 | 0 | P1 | AK | ~ | ~ | 2""",
        {"AK/2": [100, None]},
        ["a", "b"],
        {},
    ),
    "AlphaDIA protein matrix": Example(
        "alphadia_pg_matrix", "pg.name | a | b\nP1;P2 | 100 | 0", {"P1;P2": [100, None]}, ["a", "b"], {}
    ),
    "FlashLFQ peaks": Example(
        "flashlfq_peaks",
        """File Name | Base Sequence | Full Sequence | Protein Group | Precursor Charge | Peak intensity | PIP Q-Value | Full Sequences Mapped | Decoy Peptide | Random RT
        a | AK | AK | P1 | 2 | 100 | ~ | 1 | False | False
        a | AK | AK | P1 | 3 | 90 | ~ | 1 | False | False
        b | AK | AK | P1 | 3 | 200 | 0.001 | 1 | False | False
        b | AK | AK | P1 | 2 | 900 | 0.001 | 1 | False | True
        b | CK | CK | P1 | 2 | 900 | 0.3 | 1 | False | False
        b | DK | DK | P1 | 2 | 900 | ~ | 1 | True | False
        b | IK|LK | IK|LK | P1 | 2 | 900 | ~ | 2 | False | False
        b | EK | EK | UNDEFINED | 2 | 900 | ~ | 1 | False | False""",
        {"AK": [100, 200]},
        ["a", "b"],
        {
            "decoys": 2,
            "PIP Q-Value above 0.01": 1,
            "peaks that several peptides claim": 1,
            "no protein": 1,
            LARGEST: 1,
            ACROSS: 1,
        },
    ),
    "FlashLFQ peptides": Example(
        "flashlfq_peptides",
        """Sequence | Base Sequence | Protein Groups | Gene Names | Organism | Intensity_a | Intensity_b | Detection Type_a | Detection Type_b
        AM[Common Variable:Oxidation on M]K | AMK | P1 | G | Mus | 100 | 0 | MSMS | NotDetected
        CK | CK | DECOY_P1 | G | Mus | 100 | 200 | MSMS | MBR""",
        {"AM[Common Variable:Oxidation on M]K": [100, None]},
        ["a", "b"],
        {"decoys": 1},
    ),
    "FlashLFQ proteins": Example(
        "flashlfq_proteins",
        """Protein Groups | Gene Name | Organism | Intensity_a | Intensity_b
        sp|P00001|ONE_MOUSE | G | Mus | 100 | 200""",
        {"sp|P00001|ONE_MOUSE": [100, 200]},
        ["a", "b"],
        {},
    ),
    "MetaMorpheus proteins": Example(
        "metamorpheus_proteins",
        """Protein Accession | Gene | Number of Peptides | Intensity_a | Intensity_b | Protein Decoy/Contaminant/Target | Protein QValue
        P00001|P00002 | G|H | 3 | 100 | 200 | T | 0
        P00003 | G | 3 | 100 | 200 | C | 0
        P00004 | G | 3 | 100 | 200 | D | 0
        P00005 | G | 3 | 100 | 200 | T | 0.2""",
        {"P00001;P00002": [100, 200]},
        ["a", "b"],
        {"decoys": 1, "contaminants": 1, "Protein QValue above 0.01": 1},
    ),
    "OpenSWATH": Example(
        "openswath",
        """filename | Sequence | FullPeptideName | Charge | Intensity | ProteinName | decoy | m_score | m_score_protein_global | peak_group_rank
        a | CK | C(UniMod:4)K | 2 | 100 | 1/P1 | 0 | 0 | 0 | 1
        a | CK | C(UniMod:4)K | 2 | 900 | 1/P1 | 0 | 0 | 0 | 2
        b | CK | C(UniMod:4)K | 2 | 200 | 1/P1 | 0 | 0 | 0 | 1
        b | AK | AK | 2 | 900 | 1/P1 | 0 | 0.5 | 0 | 1
        b | DK | DK | 2 | 900 | 1/P2 | 0 | 0 | 0.5 | 1
        b | EK | EK | 2 | 900 | 1/P3 | 1 | 0 | 0 | 1""",
        {"C(UniMod:4)K/2": [100, 200]},
        ["a", "b"],
        {
            "decoys": 1,
            "m_score above 0.01": 1,
            "m_score_protein_global above 0.01": 1,
            "not the best peak group": 1,
            ACROSS: 1,
        },
    ),
    "Proline ions": Example(
        "proline_ions",
        """sequence | modifications | is_validated_for_quanti | master_quant_peptide_ion_charge | accession | samesets_accessions | raw_abundance_a | raw_abundance_b | abundance_a | abundance_b
        AMK | Oxidation (M2) | true | 2 | P1 | P1; P2 | 100 | 200 | 150 | 150
        CK | ~ | false | 2 | P1 | P1; P2 | 100 | 200 | 150 | 150""",
        {"AMK|Oxidation (M2)/2": [100, 200]},
        ["a", "b"],
        {"not validated for quantification": 1},
    ),
    "Proline peptides": Example(
        "proline_peptides",
        "sequence | protein_set_id | accession | abundance_a | abundance_b\nAK | 1 | P1 | 100 | 200",
        {"AK": [100, 200]},
        ["a", "b"],
        {},
    ),
    "Proline proteins": Example(
        "proline_proteins",
        """protein_set_id | accession | is_validated | raw_abundance_a | raw_abundance_b | abundance_a | abundance_b
        17 | P1 | true | 90 | 90 | 100 | 200
        25 | P2 | false | 90 | 90 | 100 | 200""",
        {"P1": [100, 200]},
        ["a", "b"],
        {"protein set not validated": 1},
    ),
    "quantms": Example(
        "quantms",
        """sequence | peptidoform | precursor_charge | pg_accessions | is_decoy | global_qvalue | reference_file_name | channel | intensity
        AK | AK | 2 | P1 | 0 | 0 | a | TMT126 | 100
        AK | AK | 2 | P1 | 0 | 0 | a | TMT127N | 200
        CK | CK | 2 | P1 | 1 | 0 | a | TMT126 | 100
        DK | DK | 2 | P1 | 0 | 0.5 | a | TMT126 | 100""",
        {"AK/2": [100, 200]},
        ["a:126", "a:127N"],
        {"decoys": 1, "global_qvalue above 0.01": 1, ACROSS: 1},
    ),
}
