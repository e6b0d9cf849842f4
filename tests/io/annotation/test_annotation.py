import gzip

import numpy as np
import pandas as pd
import pytest

import pepweave
from pepweave.errors import InputError
from pepweave.io.annotation.catalogue import read_catalogue
from pepweave.io.readers.dispatch import read_export
from pepweave.io.readers.export import ReadOptions
from tests.helpers import shared

P53 = ">sp|P04637|P53_HUMAN Cellular tumor antigen p53 OS=Homo sapiens OX=9606 GN=TP53 PE=1 SV=4"
KINASE = ">sp|P0AD61|KPYK1_ECOLI Pyruvate kinase I OS=Escherichia coli (strain K12) OX=83333 GN=pykF PE=1 SV=1"
ENSEMBL = ">ENSP00000269305.4 pep chromosome:GRCh38:17:1:9:-1 gene:ENSG00000141510.19 gene_biotype:protein_coding"
SHEET = pd.DataFrame({"sample": ["a1", "a2", "b1", "b2"], "condition": ["a", "a", "b", "b"]})


def fasta(folder, *headers):
    (path := folder / "search.fasta").write_text("".join(f"{header}\nMEEPQSDPSV\n" for header in headers))
    return str(path)


def read(proteins, *, genes="", **keys):
    values = pd.DataFrame(np.random.default_rng(1).lognormal(14, 1, (len(proteins), 4)), columns=SHEET["sample"])
    names = pd.DataFrame({"feature": [f"f{at}" for at in range(len(proteins))], "protein": proteins, "gene": genes})
    return pepweave.read(names.join(values), SHEET, **keys)


def told(data, level):
    return " ".join(message.text for message in data.messages if message.level == level)


@pytest.mark.parametrize(
    ("header", "name", "gene", "description"),
    [
        (P53, "P04637", "TP53", "Cellular tumor antigen p53"),
        (P53, "sp|P04637|OLD_HUMAN", "TP53", "Cellular tumor antigen p53"),
        (P53, "P04637-2", "TP53", "Cellular tumor antigen p53"),
        (P53, "P53_HUMAN", "TP53", "Cellular tumor antigen p53"),
        (P53, "CON__P04637", "TP53", "Cellular tumor antigen p53"),
        (">sp|P04637-2|P53_HUMAN Isoform 2 of p53 OS=Homo sapiens GN=TP53", "P04637-2", "TP53", "Isoform 2 of p53"),
        (">sp|P04637-2|P53_HUMAN Isoform 2 of p53 OS=Homo sapiens GN=TP53", "P04637-3", "TP53", "p53"),
        (">tr|Q8N2H2|Q8N2H2_HUMAN CDNA FLJ90785 fis OS=Homo sapiens PE=2", "Q8N2H2", "", "CDNA FLJ90785 fis"),
        (f"{ENSEMBL} gene_symbol:TP53 description:p53 [Source:HGNC Symbol;Acc:1]", "ENSP00000269305", "TP53", "p53"),
        (f"{ENSEMBL} gene_symbol:TP53", "ENSP00000269305.3", "TP53", ""),
        (ENSEMBL, "ENSP00000269305.4", "", ""),
        (">ENSP00000269305.4|ENST1.9|ENSG1.1|OTTHUMG1.1|-|TP53-201|TP53|393", "ENSP00000269305", "TP53", ""),
        (">NP_000537.3 tumor antigen p53 isoform a [Homo sapiens]", "NP_000537", "", "tumor antigen p53 isoform a"),
        (">NP_000445.1 superoxide dismutase [Cu-Zn] [Homo sapiens]", "NP_000445.1", "", "superoxide dismutase [Cu-Zn]"),
        (">gi|120407068|ref|NP_000537.3| antigen p53 [Homo sapiens]", "NP_000537.3", "", "antigen p53"),
        (">NP_000537.3 TP53 [organism=Homo sapiens] [GeneID=7157]", "NP_000537.3", "TP53", ""),
        (">lcl|NC_1_prot_1 [gene=thrL] [locus_tag=b1] [protein=leader]", "lcl|NC_1_prot_1", "thrL", "leader"),
        (">AT1G01010.1 | Symbols: NAC001, NTL10 | NAC domain 1 | chr1:37-56", "AT1G01010", "NAC001", "NAC domain 1"),
        (">AT1G01020.1 | Symbols:  | ARV1 family | chr1:3-5", "AT1G01020.1", "", "ARV1 family"),
        (">AT1G01030.1 | Symbols: no symbol available | no full name available | chr1:3-5", "AT1G01030.2", "", ""),
        ('>YAL001C TFC3 SGDID:S000000001, Chr I, Verified ORF, "Part of TFIIIC"', "YAL001C", "TFC3", "Part of TFIIIC"),
        (">my_bait\tGFP fusion", "my_bait", "", "GFP fusion"),
    ],
)
def test_each_databases_header_is_understood(tmp_path, header, name, gene, description):
    assert read_catalogue(fasta(tmp_path, header)).find(name) == (gene, description)


def test_a_name_that_only_looks_alike_does_not_match(tmp_path):
    found = read_catalogue(fasta(tmp_path, P53, ">C01B4.6 one worm gene", ">rev_sp|Q00796|DHSO_HUMAN GN=SORD")).find
    assert [found(name) for name in ("C01B4.7", "C01B4", "rev_sp|P04637|P53_HUMAN", "Q00796", "sp")] == [None] * 5


def test_groups_get_their_members_genes_from_a_gzipped_file(tmp_path):
    (path := tmp_path / "x.fasta.gz").write_bytes(gzip.compress(f"\ufeff{P53}\r\nMEE\r\n{KINASE}\r\nMKK".encode()))
    proteins = ["P0AD61;P04637", "P04637;P04637-2", "Q99999;sp|P0AD61|KPYK1_ECOLI", "Q99999"]
    data = read(proteins, annotation=path)
    assert data.matrix.features["protein"].tolist() == proteins
    assert data.matrix.features["gene"].tolist() == ["pykF;TP53", "TP53", "pykF", ""]
    assert data.matrix.features["description"][0] == "Pyruvate kinase I; Cellular tumor antigen p53"
    assert "Annotated 3 of 4 proteins" in told(data, "info") and "no gene or" not in told(data, "warning")


def test_an_annotation_replaces_the_exports_genes_and_a_fasta_only_fills_them(tmp_path):
    proteins, genes = ["P04637", "P0AD61", "P04637;Q99999", "Q99999"], ["P53", "", "P53;OTHER", "OTHER"]
    asked = read(proteins, genes=genes, annotation=fasta(tmp_path, P53, KINASE))
    assert asked.matrix.features["gene"].tolist() == ["TP53", "pykF", "P53;OTHER", "OTHER"]
    assert 'For 1 its gene replaced the export\'s, such as "TP53" for "P53".' in told(asked, "info")
    filled = read(proteins, genes=genes, fasta=fasta(tmp_path, P53, KINASE))
    assert filled.matrix.features["gene"].tolist() == ["P53", "pykF", "P53;OTHER", "OTHER"]


@pytest.mark.parametrize("form", ["tsv", "xlsx", "frame"])
def test_uniprots_table_gives_the_primary_genes_and_no_synonyms(tmp_path, form):
    table = pd.DataFrame(
        {
            "Entry": ["P04637", "P69905"],
            "Protein names": ["Cellular tumor antigen p53", "Hemoglobin subunit alpha"],
            "Gene Names": ["TP53 P53", "HBA1; HBA2 X"],
        }
    )
    path = tmp_path / f"uniprot.{form}"
    table.to_excel(path, index=False) if form == "xlsx" else table.to_csv(path, sep="\t", index=False)
    features = read(["P69905", "P04637-2"], annotation=table if form == "frame" else path).matrix.features
    assert features["gene"].tolist() == ["HBA1;HBA2", "TP53"]
    assert features["description"].tolist() == table["Protein names"][::-1].tolist()


def test_a_tables_row_for_a_group_does_not_give_one_members_gene_to_another():
    table = pd.DataFrame({"protein": ["P1;P2", "P3;P4"], "gene": ["A;B", "C"]})
    assert read(["P1;P2", "P1", "P4"], annotation=table).matrix.features["gene"].tolist() == ["A;B", "", "C"]


def test_genes_that_became_dates_are_not_used():
    table = pd.DataFrame({"protein": ["Q15019", "P04637"], "gene": ["2-Sep", "TP53"]})
    data = read(["Q15019", "P04637"], genes=["SEPTIN2", ""], annotation=table)
    assert data.matrix.features["gene"].tolist() == ["SEPTIN2", "TP53"] and '"2-Sep"' in told(data, "warning")


def test_the_wrong_file_draws_a_warning_or_an_error(tmp_path):
    data = read(["Q1", "Q2"], annotation=fasta(tmp_path, P53))
    assert 'for 2 of 2 proteins, such as "Q1"' in told(data, "warning") and "description" not in data.matrix.features
    with pytest.raises(InputError, match="a table with the column `protein`"):
        read(["Q1", "Q2"], annotation=SHEET)
    with pytest.raises(InputError, match=r"absent\.fasta"):
        read(["Q1", "Q2"], annotation=tmp_path / "absent.fasta")


@pytest.mark.parametrize(
    "file",
    [
        "maxquant/proteinGroups_lfq.txt",
        "diann/pg_matrix_2.x.tsv",
        "fragpipe/combined_peptide.tsv",
        "proteome_discoverer/PeptideGroups_lfq.txt",
    ],
)
def test_an_exports_descriptions_are_kept(file):
    assert read_export(str(shared("formats", file)), ReadOptions()).features["description"].ne("").mean() > 0.5
