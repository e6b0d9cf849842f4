import gzip

import pandas as pd
import pytest

from pepweave.assessment.enrichment.membership import membership
from pepweave.errors import InputError
from pepweave.io.readers.gene_sets import GeneSet, read_gene_sets

TEXT = "β set\tone, two\tTP53\tSEPT2\nNA\t\tNA\t007\n"
SAVED = {
    "plain": TEXT.encode(),
    "bom": TEXT.encode("utf-8-sig"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "utf16": TEXT.encode("utf-16"),
    "gzip": gzip.compress(TEXT.encode()),
    "padded": TEXT.replace("\n", "\t\t\n\t\t\n\n").encode(),
    "repeats": TEXT.replace("SEPT2", "SEPT2\tTP53 ").strip().encode(),
    "quoted": TEXT.replace("one, two", '"one, two"').encode(),
    "weights": TEXT.replace("TP53", "TP53,1.0").encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_sets_do_not_depend_on_how_the_file_was_saved(tmp_path, way):
    (tmp_path / "sets.gmt").write_bytes(SAVED[way])
    expected = [GeneSet("NA", "", ("007", "NA")), GeneSet("β set", "one, two", ("SEPT2", "TP53"))]
    assert read_gene_sets(tmp_path / "sets.gmt") == expected


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("a,b,c\n", "line 1: there is no tab"),
        ("a\tTP53\nb\tEGFR\n", "not a GMT"),
        ("a\t\tx\n\na\t\ty\n", 'line 3: the set "a" is also on line 1'),
        ("\t\tx\n", "no name"),
        ("a\tX\tY\nb\tY\tZ\nc\tZ\tX\n", "second column holds members"),
    ],
)
def test_bad_files_are_explained(tmp_path, text, problem):
    (tmp_path / "sets.gmt").write_text(text)
    with pytest.raises(InputError, match=problem):
        read_gene_sets(tmp_path / "sets.gmt")


def test_any_name_matches_and_a_protein_counts_once():
    proteins = pd.DataFrame({"protein": ["sp|P1|A_HUMAN;P2", "Q12345-2", "P4"], "gene": ["Aa;Ab", "", "NKX2-1"]})
    members = [("p1", "P2", "AB"), ("a_human", "Q12345"), ("tr|P4|X",), ("sp", "NKX2", "Q12345-3")]
    found = membership([GeneSet("", "", each) for each in members], proteins)
    assert found.toarray().tolist() == [[1, 0, 0], [1, 1, 0], [0, 0, 1], [0, 0, 0]]


def test_no_overlap_shows_both_kinds_of_name():
    with pytest.raises(InputError, match=r'"7157".*"P04637".*"TP53"'):
        membership([GeneSet("a", "", ("7157",))], pd.DataFrame({"protein": ["P04637"], "gene": ["TP53"]}))
