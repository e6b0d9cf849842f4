"""Invented rows under the headers of other versions and layouts of the engines' tables."""

import numpy as np
import pytest

from pepweave.errors import InputError
from tests.io.readers.formats.examples import EXAMPLES, column_names, linear, read

BY_MODIFICATION = """Sequence | Modifications | Proteins | Charges | Raw file | Intensity | Intensity a | Intensity b
AMK | Unmodified | P1 | 2 | a.raw | 300 | 100 | 200
AMK | Oxidation (M) | P1 | 2;3 | b.raw | 700 | 300 | 400"""
OLD_COMBINED_PROTEIN = """Protein Group | Protein ID | Protein Probability | a Total Intensity | a Razor Intensity
1 | P1 | 1 | 300 | 200"""
ONE_RUN_PROTEIN = """Protein | Protein Probability | Total Intensity | Unique Intensity | Razor Intensity
P1 | 1 | 300 | 100 | 200"""
PSM_WITH_MORE_COLUMNS = """Spectrum | Peptide | Intensity | Purity | Protein | Apex Retention Time | Traced Scans
a.1.1.2 | AAK | 900 | 0.9 | P1 | 600 | 12"""
WIFF_BY_REPLICATE = """Protein | Peptide | Replicate Name | File Name | Area
P1 | AAK | wt | batch.wiff | 100
P1 | AAK | ko | batch.wiff | 900
P1 | AAK | other | c.raw | 500
P1 | AAK | blank | #N/A | #N/A"""
WIFF_BY_CONDITION = """ProteinName | PeptideSequence | Condition | BioReplicate | FileName | Area
P1 | AAK | wt | 1 | batch.wiff | 100
P1 | AAK | wt | 2 | batch.wiff | 900"""
UNIMOD_SEQUENCES = """Protein | Peptide | Peptide Modified Sequence Unimod Ids | File Name | Area
P1 | AMK | AMK | a | 100
P1 | AMK | AM(unimod:35)K | a | 900"""
PRECURSOR_PIVOT = """PG.ProteinGroups | EG.PrecursorId | [1] a.FG.Quantity | [2] b.FG.Quantity
P1 | _AAK_.2 | 1 | 200"""


@pytest.mark.parametrize(
    ("text", "format", "columns", "values"),
    [
        (BY_MODIFICATION, "maxquant_peptides", ["a", "b"], [[100, 200], [300, 400]]),
        (OLD_COMBINED_PROTEIN, "fragpipe_protein", ["a"], [[200]]),
        (ONE_RUN_PROTEIN, "fragpipe_protein", ["export"], [[200]]),
        (PSM_WITH_MORE_COLUMNS, "fragpipe_psm", ["a"], [[900]]),
        (WIFF_BY_REPLICATE, "skyline", ["wt", "ko", "c.raw"], [[100, 900, 500]]),
        (WIFF_BY_CONDITION, "skyline", ["wt_1", "wt_2"], [[100, 900]]),
        (UNIMOD_SEQUENCES, "skyline", ["a"], [[100], [900]]),
        (PRECURSOR_PIVOT, "spectronaut_pivot", ["a", "b"], [[np.nan, 200]]),
        ("PG.ProteinGroups | [1] a.PG.MS2Quantity\nP1 | 100", "spectronaut_pivot", ["a"], [[100]]),
        (
            "Sequence | Master Protein Accessions | Area: F1: Sample\nAAK | P1 | 100",
            "proteome_discoverer_peptide_groups",
            ["F1"],
            [[100]],
        ),
    ],
)
def test_other_layouts(tmp_path, text, format, columns, values):
    export = read(tmp_path, text)
    assert (export.format, column_names(export)) == (format, columns)
    np.testing.assert_allclose(linear(export), values)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("R.FileName | PG.ProteinGroups | PG.Quantity\na | P1 | 100\na | P1 | 100", None),
        ("R.FileName | PG.ProteinGroups | PG.Quantity\na | P1 | 100\na | P1 | 900", "different values"),
        ("R.FileName | PG.ProteinGroups | PG.Quantity | PTM.Quantity\na | P1 | 900 | 100", "PTM.Quantity is not read"),
        ("R.FileName | PG.ProteinGroups | PG.Quantity | EG.Channel1Quantity\na | P1 | 900 | 100", "labelled"),
        ("Run | Protein.Group | Precursor.Id | Ms1.Area | Channel.L\na | P1 | AK(SILAC-K-L)2 | 900 | 900", "labelled"),
        ("Protein | Peptide | Precursor Mz | a Area\nP1 | AK | 400.2 | 100\nP1 | AK | 404.2 | 900", "light and heavy"),
        ("Protein | Peptide | Precursor Mz | a Area\nP1 | AK | 400.2 | 100\nP1 | AK | 400.2 | 900", None),
        ("Protein | Peptide | Fragment Ion | Replicate | Area\nP | AK | y3 | a | 100\nP | AK | y3 | a | 900", "twice"),
        ("Protein | Peptide | Fragment Ion | Replicate | Area\nP | AK | y3 | a | 100\nP | AK | y3 | b | 900", None),
        ("Genes | a.raw\nONE | 100", "contaminants"),
    ],
)
def test_what_cannot_be_told_apart_is_warned_of(tmp_path, text, warning):
    warnings = [message.text for message in read(tmp_path, text).messages if message.level == "warning"]
    assert [warning in each for each in warnings] == ([True] if warning else [])


def test_a_total_under_only_one_column_is_refused(tmp_path):
    rows = [f"f{number} | P1 | 100 | 200 | 300" for number in range(3)]
    with pytest.raises(InputError, match="totals"):
        read(tmp_path, "\n".join(["feature | protein | a | b | c", *rows, "Total | ~ | 300 | ~ | ~"]))


@pytest.mark.parametrize("quantity", ["Area", "Total Area"])
def test_light_and_heavy_without_their_label_are_merged_only_on_request(tmp_path, quantity):
    text = f"""Protein | Peptide Modified Sequence | Precursor Charge | Precursor Mz | Replicate | {quantity}
    P1 | AK | 2 | 400.2 | a | 100
    P1 | AK | 2 | 404.2 | a | 900
    P1 | CK | 2 | 500.2 | a | 900"""
    with pytest.raises(InputError, match=r'features \(1\).*"AK/2".*Isotope Label Type'):
        read(tmp_path, text)
    messages = read(tmp_path, text, repeats="sum").messages
    assert any("light and heavy" in each.text for each in messages if each.level == "warning")


@pytest.mark.parametrize(
    ("name", "column", "cells"),
    [
        ("FragPipe sites", "site", ["S12"]),
        ("DIA-NN sites", "site", ["S395", "T12"]),
        ("Discoverer proteins", "gene", ["ONE"]),
    ],
)
def test_sites_and_genes_are_kept(tmp_path, name, column, cells):
    assert list(read(tmp_path, EXAMPLES[name].text).features[column]) == cells


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("filename | scannr | ion_injection_time | tmt_1", "Sage's tmt.tsv.*join"),
        ("peptide | proteins | filename | scannr | spectrum_q | ms2_intensity", "Sage's search results.*lfq.tsv"),
        ("Spectrum.Name | Peptide.Sequence | Protein.Accessions | Channel 126", "older FragPipe.*psm.tsv"),
        ("Spectrum.Name | Peptide.Sequence | Protein | Charge | Intensity", "FragPipe's msstats.csv.*psm.tsv"),
        ("Protein | Peptide | light a Area | heavy a Area", "Skyline.*Pivot Isotope Label"),
        ("Protein | Peptide | File Name | light Total Area | heavy Total Area", "Skyline.*Pivot Isotope Label"),
        ("Accession | # PSMs | Abundances (Grouped): wt", "Proteome Discoverer proteins.*hide the replicates"),
        ("Protein | Sequence | a | b", "not that of a known format"),
        ("Protein | Peptide | a | b", "not that of a known format"),
        ("Accession | Description | a | b", "not that of a known format"),
        ("Genes | a | b", "not that of a known format"),
    ],
)
def test_a_refusal_names_the_right_engine_or_none(tmp_path, header, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, header + "\n" + " | ".join(["100"] * len(header.split(" | "))))


def test_peptides_under_their_proteins_are_refused(tmp_path):
    text = """Checked | Master | Accession | Description | Abundance: F1: Sample
    False | Master Protein | P1 | One | 100
    ~ | Checked | Confidence | Annotated Sequence | ~
    ~ | False | High | [K].AK.[C] | ~"""
    with pytest.raises(InputError, match="top level alone"):
        read(tmp_path, text)
