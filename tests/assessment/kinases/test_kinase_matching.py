"""Enzyme tables in their makers' layouts, with invented rows, and how their sites are found in the data."""

import gzip

import pandas as pd
import pytest

from pepweave.assessment.kinases.matching import BY_ACCESSION, BY_GENE, BY_WINDOW, match_sites
from pepweave.errors import InputError
from pepweave.io.readers.dispatch import read_export
from pepweave.io.readers.enzyme_sites import read_enzyme_sites
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.fasta import Sequences

WINDOW, OTHER = "ACDEFGHSIKLMNPQ", "WWYYVVRSRRVVYYW"
SIGNOR = f"""ENTITYA,TYPEA,IDA,ENTITYB,TYPEB,IDB,EFFECT,MECHANISM,RESIDUE,SEQUENCE,TAX_ID,DIRECT
KIN1,protein,Q00001,SUB1,protein,P00001,down-regulates,phosphorylation,Ser20,{WINDOW},10090,YES
PPX,protein,Q00002,SUB1,protein,P00001,up-regulates,dephosphorylation,Ser20,{WINDOW},9606,t
KIN2,protein,Q00003,SUB1,protein,P00001,up-regulates,phosphorylation,Ser20,{WINDOW},9606,NO
KIN2,protein,Q00003,SUB1,protein,P00001,up-regulates,phosphorylation,,,9606,YES
HAT,protein,Q00004,SUB1,protein,P00001,up-regulates,acetylation,Lys22,,9606,YES
"""
OMNIPATH = """enzyme,substrate,enzyme_genesymbol,substrate_genesymbol,residue_type,residue_offset,modification
Q00001,P00001,KIN1,SUB1,S,20,phosphorylation
Q00002,P00001,PPX,SUB1,S,20,dephosphorylation
Q00002,P00001,PPX,SUB1,S,20,phosphorylation
Q00004,P00001,HAT,SUB1,K,22,acetylation
"""
PHOSPHOSITEPLUS = """010125
Data extracted from a database\N{REGISTERED SIGN}; terms of use apply.

GENE,KINASE,KIN_ACC_ID,KIN_ORGANISM,SUBSTRATE,SUB_ACC_ID,SUB_GENE,SUB_ORGANISM,SUB_MOD_RSD,SITE_+/-7_AA
KIN1,Kin-a,Q00001,human,Sub,P00001,SUB1,human,S20,ACDEFGHsIKLMNPQ
Kin1,Kin-a,Q10001,mouse,Sub,P00001,SUB1,human,S20,ACDEFGHsIKLMNPQ
KIN1,Kin-a,Q00001,human,Two,P00002,SUB2,human,S3,_____MAsVsDEEMM
Kin2,Kin-b,Q10002,mouse,Sub,P10001,Sub1,mouse,S20,ACDEFGHsIKLMNPQ
"""


@pytest.fixture
def read(tmp_path):
    def reader(text):
        (tmp_path / "table.gz").write_bytes(gzip.compress(text.replace(",", "\t").encode("latin-1")))
        return read_enzyme_sites(tmp_path / "table.gz")

    return reader


def data(feature, **more):
    return pd.DataFrame([{"feature": feature, "protein": feature.rpartition("_")[0], "gene": "", **more}])


@pytest.mark.parametrize("text", [SIGNOR, OMNIPATH])
def test_phosphatases_are_told_apart_and_other_rows_are_counted(read, text):
    known = read(text)
    assert known.table.iloc[:, :6].to_numpy().tolist() == [
        ["KIN1", "kinase", "P00001", "SUB1", "S", 20],
        ["PPX", "phosphatase", "P00001", "SUB1", "S", 20],
    ]
    assert "1 of another mechanism" in known.messages[0].text


@pytest.mark.parametrize(("feature", "enzyme"), [("P00001_S20", "KIN1"), ("P10001_S20", "Kin2")])
def test_of_several_organisms_that_of_the_data_is_used(read, feature, enzyme):
    matches = match_sites(data(feature, gene="Sub1", window=WINDOW), read(PHOSPHOSITEPLUS).table)
    assert matches.pairs["enzyme"].tolist() == [enzyme]
    assert "several organisms" in matches.messages[-1].text


@pytest.mark.parametrize(
    ("features", "way"),
    [
        (data("sp|P00001|SUB1_HUMAN_S20"), BY_ACCESSION),
        (data("P00001-1_S20"), BY_ACCESSION),
        (data("P00001_20"), BY_ACCESSION),
        (data("P00001_T20"), None),
        (data("P00001_S20", window=OTHER), None),
        (data("SUB1_S20"), BY_GENE),
        (data("O11111_S20", gene="Other;Sub1"), BY_GENE),
        (data("P00001-2_S20", window=OTHER), None),
        (data("P00001-2_S31", window=f"{'A' * 8}{WINDOW}{'_' * 8};{OTHER}"), BY_WINDOW),
        (data("O11111_S31", gene="Sub1", window=WINDOW[1:-1]), BY_WINDOW),
        (data("O11111_S31", window=WINDOW), BY_WINDOW),
        (data("O11111_S31", gene="PARALOG", window=WINDOW), None),
        (data("P00001-2_S31"), None),
    ],
)
def test_how_a_site_is_matched(read, features, way):
    matches = match_sites(features, read(SIGNOR).table.head(1))
    assert matches.pairs["matched_by"].tolist() == [way] * bool(way)
    assert (matches.messages[0].level == "warning") == (way is None)


def test_a_fasta_gives_both_tables_their_windows(read):
    sequences = Sequences([("P00001", f"{'M' * 12}{WINDOW}K"), ("P00001-2", f"MM{WINDOW}VVS")], path="")
    features = pd.DataFrame({"feature": ["P00001-2--10", "P00001-2--20"], "protein": "P00001-2"})
    matches = match_sites(features, read(OMNIPATH).table.head(1), sequences)
    assert matches.pairs.merge(matches.places)[["position", "matched_by"]].to_numpy().tolist() == [[10, BY_WINDOW]]


def test_positions_may_be_spelled_as_a_spreadsheet_saves_them(read):
    known = read("kinase,gene,position\nK,A,1.204\nK,A,1 205\nK,A,20.0\n")
    assert known.table["position"].tolist() == [1204, 1205, 20]


def test_a_window_cut_short_by_the_protein_s_start_is_centred(read):
    known = read("kinase,gene,site,window\nKIN1,SUB2,S3,MASVSDEEMM\n")
    assert "taken as a kinase" in known.messages[0].text
    assert len(match_sites(data("SUB2_S2", window="_____MASVSDEEMM"), known.table).pairs) == 1


@pytest.mark.parametrize(
    "text",
    [
        f"Protein,Amino acid,Position,Sequence window,Intensity a,Intensity b\nP00001,S,31,{WINDOW},1000,2000",
        f"Protein,Protein.Names,Gene.Names,Residue,Site,Sequence,a.raw,b.raw\nP00001,S_HUMAN,SUB1,S,31,{WINDOW},1000,2000",
        f"Index,Gene,ProteinID,SequenceWindow,ReferenceIntensity,a,b\nP00001_S31,SUB1,P00001,{WINDOW},20,21,22",
        f"feature,protein,site,window,a,b\nfirst,P00001,S31,{WINDOW},1000,2000",
    ],
)
def test_the_readers_carry_windows(tmp_path, read, text):
    (tmp_path / "sites.csv").write_text(text)
    features = read_export(str(tmp_path / "sites.csv"), ReadOptions()).features
    assert match_sites(features, read(SIGNOR).table.head(1)).pairs["matched_by"].tolist() == [BY_WINDOW]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a,b\n1,2\n", "not a table of enzymes"),
        ("kinase,gene,site\n", "no row|no data"),
        ("kinase,gene,site\nKIN1,SUB1,somewhere\n", 'spelled as "somewhere"'),
    ],
)
def test_an_unusable_table_is_refused(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)
