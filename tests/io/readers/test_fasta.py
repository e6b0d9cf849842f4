import gzip

import pytest

from pepweave.errors import InputError
from pepweave.io.readers.fasta import peptide_starts, read_fasta

FASTA = """; a comment
>sp|P1|A_HUMAN First protein
MAC
dek*

>rev_sp|P1|A_HUMAN
KEDCAM
>sp|P2-2|B_HUMAN
MBB
>Cre01.t1|PACid:1|
MCC
>gi|41|ref|NP_9.1|
MDD
>P3
MEE
"""


@pytest.mark.parametrize(
    ("accession", "sequence"),
    [
        *[(name, "MACDEK") for name in ("sp|P1|A_HUMAN", "P1", "A_HUMAN", "tr|P1|OLD_HUMAN")],
        *[(name, "MCC") for name in ("Cre01.t1|PACid:1|", "Cre01.t1|PACid:1", "Cre01.t1")],
        ("NP_9.1", "MDD"),
        ("sp|P3|C_HUMAN", "MEE"),
        *[(name, None) for name in ("P2", "sp|P2|B_HUMAN", "sp", "gi|42|ref|NP_8.1|", "Cre01.t1|PACid:2|", "")],
    ],
)
def test_lookup(tmp_path, accession, sequence):
    path = tmp_path / "db.fasta.gz"
    path.write_bytes(gzip.compress(FASTA.replace("\n", "\r\n").encode("utf-8-sig")))
    assert read_fasta(path).get(accession) == sequence


def test_one_name_for_two_sequences_is_refused_when_used(tmp_path):
    (path := tmp_path / "db.fasta").write_text(">A\nMK\n>A\nMR\n>B\nMC\n>B\nMC\n")
    assert read_fasta(path).get("B") == "MC"
    with pytest.raises(InputError, match="2 different sequences"):
        read_fasta(path).get("A")


@pytest.mark.parametrize("text", ["", "\n\n", "MKR\n", ">A\nMK1R\n", ">A\nMK\n>\nMR\n", ">A\nMK>B\nMR\n", "a,b\n1,2\n"])
def test_other_files_are_refused(tmp_path, text):
    (path := tmp_path / "db.fasta").write_text(text)
    with pytest.raises(InputError, match=r"db\.fasta"):
        read_fasta(path)


def test_starts():
    assert peptide_starts("ACA", "MACACA") == [1, 3]
    assert peptide_starts("AIK", "ALKAIK") == [3]
    assert peptide_starts("AIK", "MALK") == [1]
    assert peptide_starts("", "MALK") == peptide_starts("W", "MALK") == []
