"""Each remedy that a refusal proposes leads to a table that reads."""

import gzip
import io
import tarfile

import pytest

from pepweave.errors import InputError
from pepweave.io.readers.dispatch import read_export
from pepweave.io.readers.export import ReadOptions
from pepweave.io.tables import limits
from tests.io.tables.saving import Form, save, zipped

HEADER = "feature,protein,a,b\n"
ROWS = "f1,P1,100,200\nf2,P2,300,400\nf3,P3,500,600\n"
GOOD = HEADER + ROWS
TABS = GOOD.replace(",", "\t")
RUSSIAN = GOOD.replace("P1", "белок")
UNCLEAR = "feature;protein;a;b\nf1;P1;1.100;200\nf2;P2;1.300;400\nf3;P3;1.500;600\n"
NUMBERED = "feature,protein,a,b\n1,f1,P1,100,\n2,f2,P2,300,\n3,f3,P3,500,\n"


def tar():
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        archive.addfile(tarfile.TarInfo("table"))
    return buffer.getvalue()


def read(path, content=None, **options):
    if content is not None:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_export(path, ReadOptions(**options), wanted={"a", "b"})


# The file, the advice, and the file or the settings once it is followed.
ADVICE = [
    (GOOD.replace("P1", '"P1').replace("P3", 'P3"'), "Remove the stray quotes", GOOD),
    (GOOD.replace("P2", '"P2'), "close or remove the quote", GOOD.replace("P2", '"P2"')),
    (TABS[:-4] + '"60', "export it again", TABS[:-4] + '"600"'),
    ("", "export it again", GOOD),
    (GOOD.replace("P2", "P\0"), "export it again", GOOD),
    (gzip.compress(GOOD.encode())[:-12], "export it again", gzip.compress(GOOD.encode())),
    (RUSSIAN.encode("cp1251"), "name its encoding", {"encoding": "cp1251"}),
    (RUSSIAN.encode("cp1251"), "Save it as UTF-8", RUSSIAN),
    (GOOD.encode().replace(b"P1", "é".encode()).replace(b"P2", b"\xe9"), "as UTF-8", GOOD.replace("P1", "é")),
    (zipped({"one": GOOD, "two": GOOD}), "Unpack it", GOOD),
    (tar(), "plain or in gzip or zip", zipped({"table": GOOD})),
    (UNCLEAR, 'decimal: "."', {"decimal": "."}),
    (UNCLEAR, 'decimal: ","', {"decimal": ","}),
    (TABS.replace("100", "100.5").replace("300", "300,5"), "Use one decimal mark", TABS.replace("00\t", "00,5\t")),
    (GOOD.replace("300", "low"), "empty the cell", GOOD.replace("300", "")),
    (GOOD.replace("P2", "P,2"), "put quotes around", GOOD.replace("P2", '"P,2"')),
    (GOOD.replace("P2,300,400", "P2"), "complete or remove the row", GOOD.replace("300,400", ",")),
    ("f0,P0,10,20\n" + GOOD, 'start the row with "#"', "#f0,P0,10,20\n" + GOOD),
    ("f0,P0,10,20\n" + GOOD, "Move the header to the top", GOOD),
    (GOOD + "feature,protein,b,a\nf4,P4,700,800\n", "as separate files", "feature,protein,b,a\n" + ROWS),
    (GOOD + "Total,,900,1200\n", "Remove it", GOOD),
    (NUMBERED, "row.names = FALSE", HEADER + "f1,P1,100,\nf2,P2,300,\nf3,P3,500,\n"),
    (GOOD.replace(",b", ",protein"), "Rename or remove all but one", GOOD),
]


@pytest.mark.parametrize(("content", "advice", "followed"), ADVICE, ids=[each[1] for each in ADVICE])
def test_following_the_advice_reads_the_file(tmp_path, content, advice, followed):
    path = tmp_path / "table"
    with pytest.raises(InputError) as refusal:
        read(path, content)
    assert advice in str(refusal.value)
    export = read(path, **followed) if isinstance(followed, dict) else read(path, followed)
    assert export.features["feature"].tolist() == ["f1", "f2", "f3"]


@pytest.mark.parametrize(
    ("kind", "wrong", "advice", "right"),
    [
        ("text", {"encoding": "latin-99"}, '"cp1250"', {"encoding": "cp1250"}),
        ("text", {"decimal": ";"}, 'Use "."', {"decimal": "."}),
        ("xlsx", {"worksheet": "Date"}, 'closest is "Data"', {"worksheet": "Data"}),
    ],
)
def test_a_proposed_setting_reads_the_file(tmp_path, kind, wrong, advice, right):
    path = save(tmp_path / "table", HEADER.strip().split(","), [["f1", "P1", 100, 200]], Form(kind=kind))
    with pytest.raises(InputError, match=advice):
        read(path, **wrong)
    assert len(read(path, **right).features) == 1


def test_a_proposed_path_reads(tmp_path):
    (tmp_path / "table.csv").write_text(GOOD)
    for wrong, advice in ((tmp_path, "Name the file inside it"), (tmp_path / "tabel.csv", 'closest is "table.csv"')):
        with pytest.raises(InputError, match=advice):
            read(wrong)
    assert len(read(tmp_path / "table.csv").features) == 3


@pytest.mark.parametrize(
    ("changed", "form", "advice"),
    [
        ({"MAX_EXPANSION": 1, "EXPANSION_CHECKED_FROM": 0}, Form(wrapper="gzip"), "give it as plain text"),
        ({"MAX_WORKSHEET_CELLS": 2}, Form(kind="xlsx"), "save it as text"),
    ],
)
def test_plain_text_passes_the_limits_that_propose_it(tmp_path, monkeypatch, changed, form, advice):
    for name, value in changed.items():
        monkeypatch.setattr(limits, name, value)
    table = (HEADER.strip().split(","), [["f1", "P1" * 100, 100, 200]])
    with pytest.raises(InputError, match=advice):
        read(save(tmp_path / "packed", *table, form))
    assert len(read(save(tmp_path / "plain", *table)).features) == 1
