"""A small invented export of each kind, and what it must give."""
# ruff: noqa: E501

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepweave.io.readers.dispatch import read_export
from pepweave.io.readers.export import ReadOptions


@dataclass(frozen=True)
class Example:
    format: str
    text: str  # cells are separated by " | ", and "~" is an empty one
    values: dict  # feature -> its linear values, None if missing
    columns: list  # "run" or "run:channel"
    removed: dict


def rows_of(text):
    return [["" if cell == "~" else cell for cell in line.strip().split(" | ")] for line in text.splitlines()]


def write(folder, text):
    path = folder / "export.txt"
    path.write_text("".join("\t".join(row) + "\n" for row in rows_of(text)))
    return path


def read(folder, text, wanted=(), **options):
    return read_export(write(folder, text), ReadOptions(**options), wanted=wanted)


def column_names(export):
    return [f"{run}:{channel}" if channel else run for run, channel in export.columns[["run", "channel"]].to_numpy()]


def linear(export):
    return pd.DataFrame(np.exp2(export.values), export.features["feature"], column_names(export))


def removed(export):
    """The rows dropped by reason, after checking that the ledger adds up."""
    first, *rest = export.removals
    assert [each.kept for each in rest] == list(first.kept - np.cumsum([each.removed for each in rest], dtype=int))
    assert export.removals[-1].kept == len(export.features) == len(export.values)
    assert not export.features.duplicated(["feature", "protein"]).any()
    return {each.reason: each.removed for each in rest if each.removed}


ACROSS = "rows merged into features, across runs"
SUMMED = "repeats of a feature in a run, summed"
LARGEST = "repeats of a feature in a run, the largest taken"
ONCE = "rows that repeat a feature's quantity in a run"

EXAMPLES = {
    "wide": Example(
        "wide",
        """feature | protein | gene | a | b
        007 | P1 | G | 100.5 | 0
        f2 | P1;P2 | G | ~ | ~
        f3 | ~ | ~ | 300 | 400
        ~ | P3 | ~ | 1 | 2""",
        {"007": [100.5, None], "f2": [None, None], "f3": [300, 400]},
        ["a", "b"],
        {"no identifier": 1},
    ),
    "long": Example(
        "long",
        """sample | feature | protein | intensity
        NA | f1 | P1 | 100
        2 | f1 | P1 | 200
        2 | f2 | P1 | 300
        ~ | f2 | P1 | 400""",
        {"f1": [100, 200], "f2": [None, 300]},
        ["NA", "2"],
        {"no run or sample name": 1, ACROSS: 1},
    ),
    "long labelled": Example(
        "long",
        """sample | feature | protein | light | heavy | ratio
        r | f1 | P1 | 100 | 200 | 2.5""",
        {"f1": [100, 200, 2.5]},
        ["r:light", "r:heavy", "r:heavy/light"],
        {},
    ),
    "one run": Example(
        "long_run",
        """feature | protein | light | heavy
        f1 | P1 | 100 | 200""",
        {"f1": [100, 200]},
        ["export:light", "export:heavy"],
        {},
    ),
    "evidence": Example(
        "maxquant_evidence",
        """Modified sequence | Charge | Proteins | Raw file | Intensity | Reverse | Potential contaminant
        _AK_ | 2 | P1 | a | 100 | ~ | ~
        _AK_ | 2 | P1 | a | 50 | ~ | ~
        _AK_ | 2 | P1 | b | ~ | ~ | ~
        _AK_ | 3 | P1 | b | 900000000000 | ~ | ~
        _CK_ | 2 | ~ | a | 70 | + | +
        _DK_ | 2 | P2 | a | 70 | ~ | +
        _EK_ | 2 | sp|Cont_Q1|X | a | 70 | ~ | ~""",
        {"_AK_/2": [150, None], "_AK_/3": [None, 9e11]},
        ["a", "b"],
        {"decoys": 1, "contaminants": 2, SUMMED: 1, ACROSS: 1},
    ),
    "evidence TMT": Example(
        "maxquant_evidence",
        """Sequence | Charge | Proteins | Raw file | PIF | Intensity | Reporter intensity corrected 1 | Reporter intensity corrected 2 | Reporter intensity count 1
        AK | 2 | P1 | a | 0.5 | 9999 | 100 | 0 | 1
        AK | 2 | P1 | a | NaN | 9999 | 100 | 300 | 1
        AK | 2 | P1 | a | 0.4 | 9999 | 100 | 300 | 1""",
        {"AK/2": [200, 300]},
        ["a:1", "a:2"],
        {"interference (1 - PIF) above 0.5": 1, SUMMED: 1},
    ),
    "evidence SILAC": Example(
        "maxquant_evidence",
        """Sequence | Charge | Proteins | Raw file | Ratio H/L | Ratio H/L normalized | Intensity | Intensity L | Intensity H
        AK | 2 | P1 | a | 2 | 1 | 300 | 100 | 200
        AK | 2 | P1 | a | 8 | 4 | 900 | 100 | 800""",
        {"AK/2": [200, 1000, 4]},
        ["a:light", "a:heavy", "a:heavy/light"],
        {SUMMED: 1},
    ),
    "peptides with names like labels": Example(
        "maxquant_peptides",
        """Sequence | Proteins | Decoy | Intensity | Intensity L_1 | Intensity H_1
        AK | P1 | ~ | 300 | 100 | 200
        CK | P2 | + | 300 | 100 | 200""",
        {"AK": [100, 200]},
        ["L_1", "H_1"],
        {"decoys": 1},
    ),
    "peptides SILAC": Example(
        "maxquant_peptides",
        """Sequence | Proteins | Ratio H/L | Ratio H/L e | Ratio H/L count e | Ratio H/L normalized e | Intensity L | Intensity e | Intensity L e | Intensity H e
        AK | P1 | 9 | 2.5 | 3 | 1.5 | 999 | 300 | 100 | 200""",
        {"AK": [100, 200, 2.5]},
        ["e:light", "e:heavy", "e:heavy/light"],
        {},
    ),
    "proteinGroups": Example(
        "maxquant_protein_groups",
        """Protein IDs | Majority protein IDs | Q-value | Intensity a | LFQ intensity a | Only identified by site
        P1;P9 | P1 | 0 | 100 | 110 | ~
        P2;P3 | P2;P3 | 0.01 | 200 | 0 | ~
        P4 | P4 | 0 | 100 | 110 | +
        P5 | P5 | 0.02 | 100 | 110 | ~""",
        {"P1": [110], "P2;P3": [None]},
        ["a"],
        {"only identified by site": 1, "Q-value above 0.01": 1},
    ),
    "proteinGroups of one TMT plex": Example(
        "maxquant_protein_groups",
        """Protein IDs | Intensity | Reporter intensity corrected 1 | Reporter intensity corrected 10
        P1 | 999 | 100 | 200""",
        {"P1": [100, 200]},
        ["export:1", "export:10"],
        {},
    ),
    "sites": Example(
        "maxquant_sites",
        """Protein | Amino acid | Position | Localization prob | Intensity | Intensity___1 | Intensity a | Intensity a___1 | Intensity a___2
        P1 | S | 5 | 0.75 | 999 | 999 | 300 | 100 | 200
        P1 | T | 9 | 0.5 | 999 | 999 | 300 | 100 | 200""",
        {"P1_S5": [300]},
        ["a"],
        {"Localization prob below 0.75": 1},
    ),
    "sites TMT": Example(
        "maxquant_sites",
        """Protein | Amino acid | Position | Reporter intensity corrected 1___1 | Reporter intensity corrected 1 a___1 | Reporter intensity corrected 1 a___2 | Intensity a
        P1 | S | 5 | 999 | 100 | 200 | 999""",
        {"P1_S5": [300]},
        ["a:1"],
        {},
    ),
    "DIA-NN report": Example(
        "diann_report",
        """Run | Protein.Group | Precursor.Id | Precursor.Quantity | Precursor.Normalised | Decoy | Q.Value | PG.Q.Value | Channel | Channel.Q.Value
        a | P1 | AK2 | 100 | 110 | 0 | 0.001 | 0.001 | ~ | 1
        b | P1 | AK2 | 200 | 210 | 0 | 0.001 | 0.001 | ~ | 1
        c | P1 | AK2 | 300 | 310 | 0 | 0.001 | 0.5 | ~ | 1
        a | P2 | CK2 | 300 | 310 | 1 | 0.5 | 0.5 | ~ | 1""",
        {"AK2": [100, 200, None]},
        ["a", "b", "c"],
        {"decoys": 1, "PG.Q.Value above 0.01": 1, ACROSS: 1},
    ),
    "DIA-NN channels": Example(
        "diann_report",
        """Run | Protein.Group | Precursor.Id | Precursor.Quantity | Channel | Channel.Q.Value
        a | P1 | AK2 | 100 | L | 0
        a | P1 | AK2 | 200 | H | 0
        a | P1 | CK2 | 200 | H | 0.5""",
        {"AK2": [100, 200]},
        ["a:light", "a:heavy"],
        {"Channel.Q.Value above 0.01": 1, ACROSS: 1},
    ),
    "pr_matrix": Example(
        "diann_pr_matrix",
        """Protein.Group | Protein.Ids | Proteotypic | Precursor.Charge | Precursor.Id | a | b
        P1 | P1 | 1 | 2 | AK2 | 100 | ~""",
        {"AK2": [100, None]},
        ["a", "b"],
        {},
    ),
    "pg_matrix": Example(
        "diann_pg_matrix",
        """Protein.Group | Genes | First.Protein.Description | N.Sequences | N.Proteotypic.Sequences | a | b
        P1 | G | ~ | 3 | 2 | 100 | 200""",
        {"P1": [100, 200]},
        ["a", "b"],
        {},
    ),
    "combined_ion": Example(
        "fragpipe_ion",
        """Peptide Sequence | Modified Sequence | Charge | Protein | a Intensity | a_2 Intensity | a MaxLFQ Intensity
        MK | M[15.9949]K | 2 | P1 | 100 | 0.0 | 999
        CK | CK | 2 | rev_P2 | 100 | 200 | 999""",
        {"M[15.9949]K/2": [100, None]},
        ["a", "a_2"],
        {"decoys": 1},
    ),
    "combined_modified_peptide": Example(
        "fragpipe_modified_peptide",
        """Peptide Sequence | Modified Sequence | Charges | Protein | a Intensity
        MK | M[15.9949]K | 2,3 | P1 | 100
        MK | MK | 2 | P1 | 200""",
        {"M[15.9949]K": [100], "MK": [200]},
        ["a"],
        {},
    ),
    "combined_peptide": Example(
        "fragpipe_peptide",
        """Sequence | Charge States | Protein | Mapped Proteins | a Spectral Count | a Intensity
        MK | 2 | P1 | P2, P3 | 3 | 100""",
        {"MK": [100]},
        ["a"],
        {},
    ),
    "combined_protein": Example(
        "fragpipe_protein",
        """Protein | Protein Probability | a Intensity | a MaxLFQ Intensity | a MaxLFQ Total Intensity
        P1 | 1 | 100 | 110 | 999
        contam_P2 | 1 | 100 | 110 | 999""",
        {"P1": [110]},
        ["a"],
        {"contaminants": 1},
    ),
    "psm": Example(
        "fragpipe_psm",
        """Spectrum | Peptide | Modified Peptide | Charge | Intensity | Purity | Protein | Mapped Proteins
        a.1.01.01.2 | MK | ~ | 2 | 100 | 0 | P1 | ~
        a.1.02.02.2 | MK | ~ | 2 | 100 | 0 | P1 | ~
        b.03.03.2 | MK | M[147]K | 2 | 200 | 0 | P1 | ~""",
        {"MK/2": [100, None], "M[147]K/2": [None, 200]},
        ["a.1", "b"],
        {LARGEST: 1},
    ),
    "psm TMT": Example(
        "fragpipe_psm",
        """Spectrum | Peptide | Charge | Hyperscore | Intensity | Purity | Protein | Mapped Proteins | Quan Usage | x | y
        a.01.01.2 | MK | 2 | 20 | 999 | 0.9 | P1 | ~ | true | 100 | 200
        a.02.02.2 | MK | 2 | 20 | 999 | 0.9 | P1 | ~ | true | 100 | 0
        a.03.03.2 | MK | 2 | 20 | 999 | 0.2 | P1 | ~ | true | 100 | 200""",
        {"MK/2": [200, 200]},
        ["a:x", "a:y"],
        {"interference (1 - Purity) above 0.5": 1, SUMMED: 1},
    ),
    "TMT-Integrator": Example(
        "fragpipe_tmt_integrator",
        """Index | NumberPSM | Gene | MaxPepProb | ReferenceIntensity | a | b | c
        P1 | 4 | G | 1 | 9 | 10 | 0 | NA""",
        {"P1": [1024, 1, None]},
        ["a", "b", "c"],
        {},
    ),
    "Spectronaut by fragment": Example(
        "spectronaut_long",
        """R.FileName | PG.ProteinGroups | EG.ModifiedSequence | FG.Charge | EG.Qvalue | EG.IsImputed | FG.Quantity | F.FrgIon | F.Charge | F.PeakArea | F.ExcludedFromQuantification
        a | P1 | _AK_ | 2 | 0.001 | False | 300 | y3 | 1 | 100 | False
        a | P1 | _AK_ | 2 | 0.001 | False | 300 | y4 | 1 | 200 | TRUE
        b | P1 | _AK_ | 2 | 0.001 | True | 300 | y3 | 1 | 100 | False
        b | P1 | _CK_ | 2 | 0.1 | False | 300 | y3 | 1 | 100 | False
        b | P1 | _DK_ | 2 | 0.001 | False | 1 | y3 | 1 | 1 | False""",
        {"_AK_/2": [300, None]},
        ["a", "b"],
        {
            "EG.Qvalue above 0.01": 1,
            "imputed by Spectronaut": 1,
            "FG.Quantity of 1 or less, which stands for no signal": 1,
            ONCE: 1,
        },
    ),
    "Spectronaut by precursor": Example(
        "spectronaut_long",
        """R.Label | PG.ProteinGroups | EG.PrecursorId | EG.IsDecoy | EG.TotalQuantity (Settings)
        a | P1 | _AK_.2 | False | 300
        a | P1 | _CK_.2 | True | 300""",
        {"_AK_.2": [300]},
        ["a"],
        {"decoys": 1},
    ),
    "Spectronaut pivot": Example(
        "spectronaut_pivot",
        """PG.ProteinGroups | PEP.StrippedSequence | [1] a.PG.Quantity | [1] a.PEP.Quantity | [2] b.PEP.Quantity
        P1 | AK | 999 | 100 | Filtered
        P1 | CK | 999 | NaN | 200""",
        {"AK": [100, None], "CK": [None, 200]},
        ["a", "b"],
        {},
    ),
    "PSMs TMT": Example(
        "proteome_discoverer_psms",
        """Annotated Sequence | Modifications | Master Protein Accessions | Charge | Spectrum File | Isolation Interference in Percent | PSM Ambiguity | Abundance 127N | Abundance 126
        [K].aK.[S] | N-Term(TMT6plex) | P1; P2 | 2 | a | 10 | Selected | 100 | 200
        [R].aK.[T] | N-Term(TMT6plex) | P1; P2 | 2 | a | 50 | Selected | 100 | ~
        [K].aK.[S] | N-Term(TMT6plex) | P1; P2 | 2 | a | 60 | Selected | 100 | 200
        [K].cK.[S] | N-Term(TMT6plex) | P1 | 2 | a | 10 | Rejected | 100 | 200
        [K].dK.[S] | N-Term(TMT6plex) | ~ | 2 | a | 10 | Selected | 100 | 200""",
        {"AK|N-Term(TMT6plex)/2": [200, 200]},
        ["a:127N", "a:126"],
        {"rejected matches": 1, "isolation interference above 0.5": 1, "no protein": 1, SUMMED: 1},
    ),
    "PSMs SILAC": Example(
        "proteome_discoverer_psms",
        """Sequence | Modifications | Master Protein Accessions | Charge | File ID | Quan Channel | Precursor Abundance
        AK | ~ | P1 | 2 | F1 | Light | 100
        Ak | K2(Label:13C(6)15N(2)) | P1 | 2 | F1 | Heavy | 200""",
        {"AK/2": [100, 200]},
        ["F1:light", "F1:heavy"],
        {ACROSS: 1},
    ),
    "peptide groups": Example(
        "proteome_discoverer_peptide_groups",
        """Confidence | Sequence | Master Protein Accessions | Contaminant | Abundance Ratio: (A) / (B) | Abundance: F1: Light, Sample, A | Abundance: F1: Heavy, Sample, B | Abundances Count: F1: Light, Sample, A
        High | AK | P1 | False | 2 | 100 | 200 | 1
        High | CK | P2 | True | 2 | 100 | 200 | 1
        Medium | DK | P2 | False | 2 | 100 | 200 | 1""",
        {"AK": [100, 200]},
        ["F1:light", "F1:heavy"],
        {"contaminants": 1, "confidence below high": 1},
    ),
    "Skyline": Example(
        "skyline",
        """Protein Name | Peptide Modified Sequence | Precursor Charge | Fragment Ion | Product Charge | Isotope Label Type | File Name | Area | Standard Type | Truncated
        P1 | AK | 2 | precursor | 2 | light | a | 100 | ~ | False
        P1 | AK | 2 | precursor [M+1] | 2 | light | a | 50 | ~ | False
        P1 | AK | 2 | y3 | 1 | light | a | #N/A | ~ | False
        P1 | AK | 2 | y3 | 1 | heavy | a | 200 | ~ | False
        P1 | AK | 2 | y4 | 1 | heavy | a | 200 | ~ | True
        iRT | CK | 2 | y3 | 1 | light | a | 200 | iRT | False""",
        {"AK/2": [150, None], "AK/2/y3/1": [None, 200]},
        ["a:light", "a:heavy"],
        {"retention time standards": 1, "truncated peaks": 1, SUMMED: 1, ACROSS: 1},
    ),
    "MSstats": Example(
        "msstats_label_free",
        """ProteinName | PeptideSequence | PrecursorCharge | FragmentIon | ProductCharge | IsotopeLabelType | Condition | Run | Intensity
        P1 | AK | 2 | NA | NA | L | c | 1 | 100
        P1 | AK | 2 | ~ | 0 | L | c | 2 | 200""",
        {"AK/2": [100, 200]},
        ["1", "2"],
        {ACROSS: 1},
    ),
    "MSstatsTMT": Example(
        "msstats_tmt",
        """ProteinName | PeptideSequence | Charge | Channel | Mixture | Run | Intensity
        P1 | AK | 2 | 1 | m | a | 100
        P1 | AK | 2 | 2 | m | a | 0
        P1 | AK | 2 | 1 | m | a | 200""",
        {"AK/2": [300, None]},
        ["a:1", "a:2"],
        {SUMMED: 1, ACROSS: 1},
    ),
    "Sage": Example(
        "sage",
        """peptide | charge | proteins | q_value | score | spectral_angle | a | b
        AK | -1 | P1 | 0.001 | 0.9 | 0.9 | 100 | 0.0
        CK | -1 | P1 | 0.05 | 0.9 | 0.9 | 100 | 200""",
        {"AK": [100, None]},
        ["a", "b"],
        {"q_value above 0.01": 1},
    ),
    "Sage lfq.parquet": Example(
        "sage_lfq_parquet",
        """peptide | stripped_peptide | charge | proteins | is_decoy | q_value | filename | intensity
        AK | AK | ~ | P1 | false | 0.001 | a.mzML | 100
        AK | AK | ~ | P1 | false | 0.001 | b.mzML | 200
        KA | KA | ~ | P2 | true | 0.001 | b.mzML | 200
        CK | CK | ~ | P1 | false | 0.05 | b.mzML | 200""",
        {"AK": [100, 200]},
        ["a.mzML", "b.mzML"],
        {"decoys": 1, "q_value above 0.01": 1, ACROSS: 1},
    ),
    "Sage TMT": Example(
        "sage_tmt",
        """peptide | proteins | filename | scannr | rank | label | charge | peptide_q | ion_injection_time | tmt_1 | tmt_2
        AK | P1 | a.mzML | scan=1 | 1 | 1 | 2 | 0.001 | 20 | 100 | 200
        AK | P1 | a.mzML | scan=2 | 1 | 1 | 2 | 0.001 | 20 | 300 | 0
        CK | P1 | a.mzML | scan=2 | 2 | 1 | 2 | 0.001 | 20 | 300 | 0
        DK | P2 | a.mzML | scan=3 | 1 | -1 | 2 | 0.001 | 20 | 100 | 200
        EK | P2 | a.mzML | scan=4 | 1 | 1 | 2 | 0.2 | 20 | 100 | 200""",
        {"AK/2": [400, 200]},
        ["a.mzML:1", "a.mzML:2"],
        {"decoys": 1, "not the best match of its spectrum": 1, "peptide_q above 0.01": 1, SUMMED: 1},
    ),
    "Discoverer proteins": Example(
        "proteome_discoverer_proteins",
        """Master | Accession | Description | Exp. q-value: Combined | Contaminant | # PSMs | Abundances (Grouped): wt | Abundances (Normalized): F1: Sample, wt | Abundance: F1: Sample, wt | Abundance: F10: Sample, ko | Found in Sample: F1: Sample, wt
        IsMasterProtein | P1 | One GN=ONE PE=1 | 0 | False | 9 | 100 | 900 | 100 | 200 | High
        IsMasterProteinCandidate | P2 | Two | 0 | False | 9 | 100 | 900 | 100 | 200 | High
        None | P3 | Three | 0 | False | 9 | 100 | 900 | 100 | 200 | High
        IsMasterProtein | P4 | Four | 0.04 | False | 9 | 100 | 900 | 100 | 200 | High
        IsMasterProtein | P5 | Five | 0 | True | 9 | 100 | 900 | 100 | 200 | High""",
        {"P1": [100, 200]},
        ["F1", "F10"],
        {"contaminants": 1, "not the master protein of its group": 2, "Exp. q-value: Combined above 0.01": 1},
    ),
    "Discoverer proteins, TMT with headers for R": Example(
        "proteome_discoverer_proteins",
        """Protein FDR Confidence Combined | Master | Accession | Sequence | Number of PSMs | Abundance Ratio ko  wt | Abundance F1 126 Sample wt | Abundance F1 127N Sample ko | Abundances Count F1 126 Sample wt | Modifications
        High | Master Protein | P1 | MAK | 9 | 2 | 100 | 200 | 3 | ~
        Medium | Master Protein | P2 | MCK | 9 | 2 | 100 | 200 | 3 | ~""",
        {"P1": [100, 200]},
        ["F1:126", "F1:127N"],
        {"confidence below high": 1},
    ),
    "FragPipe sites": Example(
        "fragpipe_sites",
        """Index | Gene | Protein | Protein ID | Peptide | Best Localization Probability | a Localization Probability | a Intensity | b Intensity | a MaxLFQ Intensity
        P1_S12 | ONE | sp|P1|ONE | P1 | AsK;AsKK | 0.96 | 0.96 | 100 | 0 | 900
        P1_T20 | ONE | sp|P1|ONE | P1 | CtSK | 0.5 | 0.5 | 100 | 200 | 900
        P2_S5 | TWO | contam_sp|P2|TWO | P2 | DsK | 1 | 1 | 100 | 200 | 900""",
        {"P1_S12": [100, None]},
        ["a", "b"],
        {"contaminants": 1, "Best Localization Probability below 0.75": 1},
    ),
    "FragPipe msstats.csv": Example(
        "fragpipe_msstats_tmt",
        """Spectrum.Name | Spectrum.File | Peptide.Sequence | Modified.Peptide.Sequence | Charge | Protein | Mapped.Proteins | Purity | Intensity | Channel 126 | Channel 127N
        a.00001.00001.2 | a.mzML | AK | n[230]AK | 2 | P1 | ~ | 0.9 | 9000 | 100 | 200
        a.00002.00002.2 | a.mzML | AK | n[230]AK | 2 | P1 | ~ | 1 | 9000 | 300 | 0
        a.00003.00003.2 | a.mzML | CK | ~ | 2 | P1 | ~ | 0.2 | 9000 | 100 | 200""",
        {"n[230]AK/2": [400, 200]},
        ["a:126", "a:127N"],
        {"interference (1 - Purity) above 0.5": 1, SUMMED: 1},
    ),
    "DIA-NN sites": Example(
        "diann_site_matrix",
        """Protein | Protein.Names | Gene.Names | Residue | Site | Sequence | a.d | b.d
        P1 | ONE_HUMAN | ONE | S | 395 | AAASAAA | 0 | 200
        P1 | ONE_HUMAN | ONE | T | 12 | CCCTCCC | 100 | 300""",
        {"P1_S395": [None, 200], "P1_T12": [100, 300]},
        ["a.d", "b.d"],
        {},
    ),
    "DIA-NN genes": Example(
        "diann_gene_matrix",
        """Genes | N.Sequences | N.Proteotypic.Sequences | a.raw | b.raw
        ONE | 3 | 3 | 100 | ~
        ONE;TWO | 2 | 0 | 300 | 400""",
        {"ONE": [100, None], "ONE;TWO": [300, 400]},
        ["a.raw", "b.raw"],
        {},
    ),
    "Skyline pivot": Example(
        "skyline_pivot",
        """Protein | Peptide Sequence | Precursor Mz | Precursor Charge | Fragment Ion | Product Charge | Mean Area | a Area | a Total Area | a Normalized Area | a Background | b Area | b Total Area
        P1 | AK | 400.25 | 2 | y3 | 1 | 150 | 100 | 400 | 900 | 5 | 200 | 200
        P1 | AK | 400.25 | 2 | y4 | 1 | 300 | 300 | 400 | 900 | 5 | #N/A | 200
        Decoys | KA | 410.25 | 2 | y4 | 1 | 300 | 300 | 300 | 900 | 5 | 300 | 300""",
        {"AK/2/y3/1": [100, 200], "AK/2/y4/1": [300, None]},
        ["a", "b"],
        {"decoys": 1},
    ),
    "Skyline pivot with labels": Example(
        "skyline_pivot",
        """ProteinName | PeptideModifiedSequence | PrecursorCharge | IsotopeLabelType | a TotalArea | b TotalArea
        P1 | AK | 2 | light | 100 | 200
        P1 | AK | 2 | heavy | 300 | 400""",
        {"AK/2": [100, 200, 300, 400]},
        ["a:light", "b:light", "a:heavy", "b:heavy"],
        {ACROSS: 1},
    ),
}
