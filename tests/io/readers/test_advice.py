"""A refused export reads once the refusal's remedy is applied."""

import pytest

from pepweave.errors import InputError
from tests.io.readers.formats.examples import read

MZTAB = "MTD | mzTab-version | 1.0.0\nPRH | accession | protein_abundance_assay[1]\nPRT | P1 | 100"
PROGENESIS = """~ | ~ | ~ | ~ | Normalized abundance | ~
~ | ~ | ~ | ~ | wt | ko
# | Score | Sequence | Accession | a | b
1 | 50 | AK | P1 | 100 | 200"""
CENSUS = """H | Census version 2.5
H | PLINE | LOCUS
H | SLINE | UNIQUE | SEQUENCE | RATIO | FILE_NAME
P | P1
S | U | K.AK.T | 0.5 | a.1.1.2
S | U | K.CK.T | 0.7 | a.2.2.2"""
EVIDENCE = "Modified sequence | Proteins | Raw file | Q-value | Intensity\n_AS(ph)K_ | P1 | a | 0.001 | 100"
DISCOVERER = "Sequence | Master Protein Accessions | Abundance: F1: Sample\nAK | P1 | 100"
SKYLINE = "Protein | Peptide | Isotope Label Type | Replicate | Area\nP1 | AK | light | a | 100"
PHOSPHO = {"residues": "STY", "with": "Phospho"}


@pytest.mark.parametrize(
    ("mended", "cell", "fault", "advice"),
    [
        (MZTAB, "1.0.0", "2.0.0-M", "Give an export of proteomics"),
        (MZTAB, "protein_abundance_assay[1]", "score", "Export one of type Quantification"),
        (MZTAB, "accession", "name", 'no column "accession". Export the table with it'),
        (MZTAB, "PRT", "PRX", "export it again"),
        (PROGENESIS, "#", "Other", 'no column "#".*Add it'),
        (PROGENESIS, "a | b", "a | a", "Name each once"),
        (PROGENESIS, "100 | 200", "0 | 0", "Export it with them"),
        (CENSUS, "RATIO", "OTHER", "Export light and heavy pairs"),
        (CENSUS, "a.2.2.2", "a.2", "Export the file again"),
        (CENSUS, "H | SLINE", "H | OTHER", "Export it again"),
        (DISCOVERER, "Abundance: F1: Sample", "Abundances (Grouped): wt", 'Show the columns "Abundances"'),
        (SKYLINE, "Area", "Height", "Export it with them"),
        (EVIDENCE, "\n_AS(ph)K_ | P1 | a | 0.001 | 100", "", "Export it again"),
    ],
)
def test_advice_on_the_file(tmp_path, mended, cell, fault, advice):
    with pytest.raises(InputError, match=advice):
        read(tmp_path, mended.replace(cell, fault))
    assert len(read(tmp_path, mended).features)


@pytest.mark.parametrize(
    ("text", "settings", "advice", "remedy"),
    [
        (MZTAB, {"quantity": "protein_abundance_asay"}, "abundance_assay", {"quantity": "protein_abundance_assay"}),
        (PROGENESIS, {"quantity": "normalzed"}, "Normalized abundance", {"quantity": "Normalized abundance"}),
        (CENSUS, {"quantity": "RATO"}, "RATIO", {"quantity": "RATIO"}),
        (EVIDENCE.replace("0.001", "0.5"), {}, "`identifications`", {"identifications": "all"}),
        (EVIDENCE.replace("P1", "REV__P1"), {}, "`decoys`", {"decoys": "keep"}),
        (EVIDENCE.replace("P1", "CON__P1"), {}, "`contaminants`", {"contaminants": "keep"}),
        (PROGENESIS.replace("50", "5"), {}, "`identifications`", {"identifications": "all"}),
    ],
)
def test_advice_on_settings(tmp_path, text, settings, advice, remedy):
    with pytest.raises(InputError, match=advice):
        read(tmp_path, text, **settings)
    assert len(read(tmp_path, text, **settings | remedy).features)


@pytest.mark.parametrize(
    ("text", "fault", "advice", "remedy"),
    [
        (EVIDENCE, {"sites": PHOSPHO | {"residues": "1"}}, "one-letter codes", {}),
        (EVIDENCE, {"sites": {"residues": "STY"}}, "Give one", {}),
        (EVIDENCE, {"fasta": None}, "Set `fasta`", {}),
        (EVIDENCE, {"sites": PHOSPHO | {"with": "Acetyl"}}, "Correct `sites`", {}),
        (EVIDENCE, {"fasta": "other.fasta"}, "Set `fasta` to the file that was searched", {}),
        (EVIDENCE, {"fasta": "changed.fasta"}, "`fasta` is the file that was searched", {}),
        (MZTAB, {}, "remove `sites`", {"sites": None}),
        (EVIDENCE.replace("(ph)", "?"), {}, "Remove `sites`", {"sites": None}),
    ],
)
def test_advice_on_sites(tmp_path, monkeypatch, text, fault, advice, remedy):
    monkeypatch.chdir(tmp_path)
    for name, entry in {"searched": "P1\nMKASK", "other": "P2\nMKASK", "changed": "P1\nMKWWK"}.items():
        (tmp_path / f"{name}.fasta").write_text(f">{entry}\n")
    right = {"sites": PHOSPHO, "fasta": "searched.fasta"}
    with pytest.raises(InputError, match=advice):
        read(tmp_path, text, **right | fault)
    assert len(read(tmp_path, text, **right | remedy).features) == 1
