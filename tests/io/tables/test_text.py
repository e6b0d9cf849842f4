"""Headers, rows, quotes and encodings of delimited text."""

import gzip

import pytest

from pepweave.errors import InputError
from pepweave.io.tables import NoHeader, header_key, limits, open_table, table_from_rows, text_lines
from tests.helpers import shared


@pytest.fixture
def opened(tmp_path):
    def opened(content, **options):
        (tmp_path / "table").write_bytes(content if isinstance(content, bytes) else content.encode())
        return open_table(tmp_path / "table", **options)

    return opened


def cells(table):
    text = table.read(range(len(table.columns))).text
    return [table.columns, *map(list, zip(*(column.to_pylist() for column in text.values()), strict=True))]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a\tb\n", [["a", "b"]]),
        ("a\n1,5\n2,5\n", [["a"], ["1,5"], ["2,5"]]),
        ("PAR1\tb\nNA\t007\n", [["PAR1", "b"], ["NA", "007"]]),
        ('a\tb\n"x\t1\ny\t2\n', [["a", "b"], ['"x', "1"], ["y", "2"]]),
        ('a\tb\n1\t"\n2\t"\n3\tz\n', [["a", "b"], ["1", '"'], ["2", '"'], ["3", "z"]]),
        ('a\tb\n"x\t1\ny"\t2\n', [["a", "b"], ['"x', "1"], ['y"', "2"]]),
        ('a\tb\n"big" one\t5"\n', [["a", "b"], ['"big" one', '5"']]),
        ('a, b\n1, "x, y"\n', [["a", "b"], ["1", "x, y"]]),
        ('"a"\t"b"\n"7"\t"say \\"x\\""\t1\n', [["", "a", "b"], ["7", 'say "x"', "1"]]),
        ("a\tb\nP1\t1\t2\nP2\t3\t4\n", [["", "a", "b"], ["P1", "1", "2"], ["P2", "3", "4"]]),
        (",a\nP1,1\nP2,2\n", [["", "a"], ["P1", "1"], ["P2", "2"]]),
        ("a,b,c\n1,2\n3,4,5\n6,7\n", [["a", "b", "c"], ["1", "2", ""], ["3", "4", "5"], ["6", "7", ""]]),
        ("a,b\nx,1,\ny,2\nz,3\n", [["a", "b"], ["x", "1"], ["y", "2"], ["z", "3"]]),
        ("a,b\na,1\n\ufeffa,b\nx,b\n", [["a", "b"], ["a", "1"], ["x", "b"]]),
        ("a,b\nP1;P2,1\nP3;P4,2\n", [["a", "b"], ["P1;P2", "1"], ["P3;P4", "2"]]),
    ],
)
def test_odd_but_clear_text(opened, content, expected):
    assert cells(opened(content)) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("\n \n", "empty"),
        ("a,b,c\n1,2,3\n4,5\n6,7,8\n", "line 3: the row has 2 of"),
        ("a,b,c\n1,2,\n4,5\n6,7\n", "line 3: the row has 2 of"),
        ("a,b,c\n1,2,3\n4,5\n5,6\n7,8,9\n", "line 3: the row has 2 of"),
        ("a,b\n1,2\n3,4,5\n6,7\n", "line 3: the row has 3 cells"),
        ("a,b,c\n1,2,\n3,x,4,\n6,7,8\n", "line 3: the row has 4 cells"),
        ("a,b\nP1,1,5\nP2,2,5\n", "line 2: the row has 3 cells"),
        ("a\tb\n1\tx\t\n2\ty\t\n", "row numbers from R"),
        ('a,b\n1,2\n3,"x\n4,y\n', "line 3: the quote"),
        ('a,b\n1,"x\n2,y"\n3,z\n', "line 2: a quote opens"),
        ('a\tb\n"1"\t"2"\n"3"\t"4', "line 3: the file ends inside"),
        ("a,b\n1,2\nb,a\n3,4\n", "line 3: the header is repeated"),
        ("a,b\n1,2\n3,\0\n", "line 3: there is a NUL"),
        ("a,b\né,1\n".encode() + b"\xe9,2\n", "line 3: the file is UTF-8 up to here"),
        (b"a,b\n\xe9,1\n" + "é,2\n".encode(), "line 3: the file mixes"),
        (b"a,b\n\x81,1\n", "line 2: .*`encoding"),
        ("a,b\n1,2\n".encode("utf-16")[:-1], "cut short"),
        (b"a,b\n" + "контроль".encode("cp1251") + b",1\n", "line 2: .*`encoding"),
        (b"%PDF-1.7", "PDF"),
    ],
)
def test_refusals_name_file_place_and_cause(opened, content, message):
    with pytest.raises(InputError, match=f"table.*{message}"):
        cells(opened(content))


def test_preamble_and_true_lines(opened, monkeypatch):
    monkeypatch.setattr(limits, "BLOCK_BYTES", 9)
    content = 'sep=;\n;Raw\n\nid;x;y\n1;"a\nb\nc";2\n\n;;\n2;c;3\n3;d;4\n'
    table = opened(content, is_header=lambda row: "id" in row)
    batch = table.read([0])
    assert table.preamble == [["", "Raw", ""]]
    assert [batch.place(row) for row in range(batch.size)] == ["line 5", "line 10", "line 11"]
    assert table.sample(2) == [["1", "a\nb\nc", "2"], ["2", "c", "3"]]


def test_a_title_is_not_taken_for_the_header(opened):
    assert opened("sample\nsample,dose\na,1\n", is_header=lambda row: "sample" in row).columns == ["sample", "dose"]


def test_data_above_the_header_are_not_dropped_as_titles(opened):
    with pytest.raises(InputError, match="line 1: this row looks like data"):
        opened("ko_1,ko\nko_2,ko\nsample,condition\nwt_1,wt\nko_3,ko\n", is_header=lambda row: "sample" in row)


def test_a_row_of_totals_is_refused_but_not_a_row_named_total(opened):
    assert opened("a,b\nx,1\ny,2\nTotal,7\n").read([0], [1]).size == 3
    with pytest.raises(InputError, match="line 4: the last row holds the totals"):
        opened("a,b\nx,1\ny,2\nTotal,3\n").read([0], [1])


def test_no_header_carries_the_likely_one(opened):
    with pytest.raises(NoHeader) as caught:
        opened("Title\na;b\n1;2\n3;4\n", is_header=lambda row: "id" in row)
    assert caught.value.columns == ["a", "b"]


def test_code_page_byte_far_down(opened):
    table = opened(b"a,b\n" + b"x,1\n" * 100_000 + b"\xb5g,2\n")
    assert not table.notes
    assert table.read([0]).text[0][-1].as_py() == "µg"
    assert "cp1252" in table.notes[0]


def test_encoding_option(opened):
    assert cells(opened("a,b\nřeč,1\n".encode("cp1250"), encoding="cp1250"))[1][0] == "řeč"
    with pytest.raises(InputError, match="not an encoding"):
        opened("a,b\n", encoding="zip")


@pytest.mark.parametrize(
    ("name", "other"),
    [("Raw file", " raw.File "), ("# PSMs", "X..PSMs"), ("m/z [Da]", "m.z..Da."), ("1 h", "X1_h"), ("é", "E\u0301")],
)
def test_header_key(name, other):
    assert header_key(name) == header_key(other)


def test_find(opened):
    table = opened("Gene,gene,Raw.file,1_11,CD4-,CD8.\n")
    assert [table.find(name) for name in ("gene", "11_1", "CD4+", "CD8+")] == [1, None, None, 5]
    assert table.find("Run", "Raw file", "Gene") == 2
    with pytest.raises(InputError, match="columns 1, 2"):
        table.find("GENE")


def test_lines_and_sections(tmp_path):
    path = tmp_path / "sections"
    path.write_bytes(gzip.compress("H\tx\r\n\r\né\x0c\t1,5".encode("utf-16")))
    lines = list(text_lines(path))
    assert lines == ["H\tx", "", "é\x0c\t1,5"]
    batch = table_from_rows(path, ["H", "x"], [line.split("\t") for line in lines[1:]], [2, 3]).read([0], [1])
    assert (batch.text[0].to_pylist(), batch.numbers[1].tolist(), batch.place(0)) == (["é"], [1.5], "line 3")
    with pytest.raises(InputError, match="line 9: the row has 1 of"):
        table_from_rows(path, ["H", "x"], [["a"]], [9])


REAL_ROWS = {
    "diann": [3000, 3694, 100, 319, 7172],
    "fragpipe": [96, 500, 20, 3000, 20, 2000],
    "maxquant": [38, 150, 918, 155, 999, 365, 1500, 463, 25, 5],
    "msstats": [660, 5006],
    "progenesis": [51, 3500, 1982, 2851],
    "proteome_discoverer": [247, 753, 742, 62],
    "sage": [1556],
    "sdrf": [12, 15, 24],
    "skyline": [11934],
    "spectronaut": [648, 500, 3297],
}


@pytest.mark.parametrize("engine", REAL_ROWS)
def test_real_exports_have_their_known_rows(engine):
    is_header = (lambda row: "Accession" in row) if engine == "progenesis" else None
    tables = [open_table(path, is_header=is_header) for path in sorted(shared("formats", engine).iterdir())]
    assert [table.read().size for table in tables] == REAL_ROWS[engine]
