"""The dataset's settings, the messages, and the refusals."""

import numpy as np
import pytest

from pepweave.errors import InputError
from pepweave.io.readers.formats import limits, scanning
from pepweave.io.readers.formats.scale import looks_logged
from pepweave.io.tables import limits as table_limits
from tests.io.readers.formats.examples import EXAMPLES, column_names, linear, read, removed


def said(export):
    return " ".join(message.text for message in export.messages)


def wide(*rows):
    return "\n".join(["feature | protein | a | b", *(f"f{index} | P | {row}" for index, row in enumerate(rows))])


@pytest.mark.parametrize(
    ("example", "quantity", "feature", "first"),
    [
        ("proteinGroups", "intensity", "P1", 100),
        ("evidence TMT", "Intensity", "AK/2", 29997),
        ("peptides SILAC", "Ratio normalized", "AK", 1.5),
        ("peptides SILAC", "Ratio", "AK", 2.5),
        ("sites", "Intensity___2", "P1_S5", 200),
        ("DIA-NN report", "Precursor.Normalised", "AK2", 110),
        ("Spectronaut by fragment", "F.PeakArea", "_AK_/2/y3/1", 100),
        ("Spectronaut pivot", "PG.Quantity", "P1", 999),
    ],
)
def test_another_quantity(tmp_path, example, quantity, feature, first):
    export = read(tmp_path, EXAMPLES[example].text, quantity=quantity)
    assert linear(export).loc[feature].iloc[0] == pytest.approx(first)
    assert f'the quantity is "{quantity.lower()}"' in said(export).lower()


def test_a_sample_may_end_like_a_quantity(tmp_path):
    text = "Sequence | Protein | a_Total Intensity | a_Total Unique Intensity\nAK | P1 | 100 | 50"
    assert column_names(read(tmp_path, text)) == ["a_Total"]


def test_filters_can_be_changed(tmp_path):
    text = EXAMPLES["DIA-NN report"].text
    assert linear(read(tmp_path, text, max_q_value=0.5)).loc["AK2", "c"] == pytest.approx(300)
    assert len(read(tmp_path, text, decoys="keep", identifications="all").features) == 2
    assert len(read(tmp_path, EXAMPLES["evidence"].text, contaminants="keep").features) == 4
    with pytest.raises(InputError, match=r"no row is left \(decoys: 1; Q.Value above 0: 3"):
        read(tmp_path, text, max_q_value=0)


REPEATED = """sample | feature | protein | light | heavy | signal_to_noise
r | f | P | 100 | 900 | 2
r | f | P | 300 | 400 | 4"""


def test_repeats(tmp_path):
    with pytest.raises(InputError, match=r'line 3: feature "f" is listed twice.*`repeats`'):
        read(tmp_path, REPEATED)
    for repeats, values, noise in (
        ("sum", [[400, 1300]], 3),
        ("max", [[100, 900]], 2),
        ("keep", [[100, 900], [300, 400]], 2),
    ):
        export = read(tmp_path, REPEATED, repeats=repeats)
        np.testing.assert_allclose(linear(export), values)
        assert export.layers["signal_to_noise"][0].tolist() == [noise, noise]
        removed(export)
    assert export.features["feature"].tolist() == ["f", "f#2"]


def test_a_quantity_repeated_on_each_fragment_is_never_summed(tmp_path):
    assert linear(read(tmp_path, EXAMPLES["Spectronaut by fragment"].text, repeats="sum")).iloc[0, 0] == pytest.approx(
        300
    )


def test_a_feature_under_two_proteins_is_shared(tmp_path):
    export = read(tmp_path, "feature | protein | a\nf | P1 | 100\nf | P2 | 200\ng | P2 | 300")
    assert export.features["shared"].tolist() == [True, True, False]


def test_what_describes_a_feature(tmp_path):
    text = """\
    Run | Protein.Group | Genes | Precursor.Id | Modified.Sequence | Precursor.Charge | RT | Proteotypic | Ms1.Area
    a | P1 | G | x | M(UniMod:35)K | 2 | 10 | 0 | 100
    b | P1 | G | x | M(UniMod:35)K | 2 | 12 | 0 | 100
    a | P2;P3 | H | y | CK | 3 | NA | 0 | 100"""
    features = read(tmp_path, text).features
    assert features.iloc[0].tolist() == ["x", "P1", "G", "MK", "M(UniMod:35)K", 11, 2, True]
    assert np.isnan(features["rt"][1])
    assert not features["shared"][1]


def test_a_long_file_in_many_chunks(tmp_path, monkeypatch):
    rng = np.random.default_rng(1)
    values = rng.integers(100, 1000, (150, 20))
    cells = [(row, run) for run in range(20) for row in rng.permutation(50 + 5 * run)]
    lines = [f"s{run} | f{row // 2} | P{row % 2} | {row} | {values[row, run]}" for row, run in cells]
    monkeypatch.setattr(table_limits, "BLOCK_BYTES", 4000)
    monkeypatch.setattr(scanning, "_CHUNK_CELLS", 2000)
    text = "\n".join(["sample | feature | protein | rt | intensity", *lines])
    export = read(tmp_path, text)
    rows = export.features["rt"].to_numpy(int)
    assert export.features["feature"].tolist() == [f"f{row // 2}" for row in rows]
    np.testing.assert_allclose(linear(export), np.where(rows[:, None] < 50 + 5 * np.arange(20), values[rows], np.nan))
    with pytest.raises(InputError, match=f"line {len(lines) + 2}"):
        read(tmp_path, f"{text}\n{lines[0]}")


def test_matrix(tmp_path):
    text = "Peptide | z | Accession | Charge | Note | RT | b\nAK | 2 | P1 | 2;3 | fine | 100 | 200"
    export = read(tmp_path, text, ["RT"], columns={"feature": ["Peptide", "z"], "protein": "Accession"})
    assert (export.format, export.features["feature"][0], column_names(export)) == ("matrix", "AK/2", ["RT", "b"])
    assert '"Note"' in said(export)
    assert read(tmp_path, text, columns={"protein": "Accession"}).features["feature"][0] == "P1"
    with pytest.raises(InputError, match=r'"Acession", which the table lacks. The closest is "Accession"'):
        read(tmp_path, text, columns={"protein": "Acession"})


@pytest.mark.parametrize("good_rows", [1, 300])
def test_text_skips_a_column_unless_it_is_wanted(tmp_path, good_rows):
    text = wide(*["100 | 200"] * good_rows, "100 | oops")
    export = read(tmp_path, text, ["a"])
    assert column_names(export) == ["a"]
    assert '"b" (has "oops")' in said(export)
    with pytest.raises(InputError, match=f'line {good_rows + 2}, column "b": "oops" is not a number'):
        read(tmp_path, text, ["a", "data/b.raw"])


def test_other_numbers_neither_trip_nor_hide_the_scale_check(tmp_path):
    assert column_names(read(tmp_path, wide("100 | -1.5"), ["a"])) == ["a"]
    with pytest.raises(InputError, match="look like logarithms"):
        read(tmp_path, wide("20.5 | 5000", "22.1 | 7000"), ["a"])


@pytest.mark.parametrize(("scale", "base"), [("log2", 2), ("log10", 10), ("ln", np.e)])
def test_logarithms(tmp_path, scale, base):
    np.testing.assert_allclose(linear(read(tmp_path, wide("0 | -1.5"), scale=scale)), [[1, base**-1.5]])
    intensities = np.random.default_rng(1).lognormal(14, 2, (500, 4))
    assert looks_logged(np.log(intensities) / np.log(base))
    for harmless in (intensities, intensities / intensities.sum(axis=1, keepdims=True), np.array([[10.0, 12, 20]])):
        assert not looks_logged(harmless)


def test_linear_by_the_users_word(tmp_path):
    export = read(tmp_path, wide("20.5 | -3.5"), scale="linear")
    np.testing.assert_allclose(linear(export), [[20.5, np.nan]])
    assert export.messages[-1].level == "warning"
    assert read(tmp_path, "sample | feature | protein | ratio\nr | f | P | 8.5").values[0, 0] == np.log2(8.5)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (wide("100 | 200", "100 | -2"), {}, r'line 3, column "b": -2 is negative.*`scale`'),
        (wide("100 | inf"), {}, "inf is not a quantity"),
        (wide("20.5 | 21.25"), {}, r"look like logarithms.*`scale`"),
        (wide("20000 | 21000"), {"scale": "log2"}, "too large to be on the log2 scale"),
        (wide("x | y"), {}, "holds no quantities"),
        (wide("1 | 2"), {"format": "maxquant_evidence"}, 'lacks "Raw file"'),
        (wide("1 | 2"), {"format": "maxquat"}, 'The closest is "maxquant"'),
        (wide("1 | 2"), {"format": "matrix"}, "needs its identifier columns"),
        (wide("1 | 2"), {"format": "wide", "columns": {"protein": "a"}}, "Remove one of them"),
        ("feature | protein | a | a\nf | P | 1 | 2", {}, "columns 3 and 4"),
        ("Name | Acc | a\nx | P | 1", {}, r'"Name", "Acc", "a".*columns: {protein: "Acc"}'),
        (
            "Protein.Group | Precursor.Id | Precursor.Quantity\nP | x | 1",
            {},
            'DIA-NN report, but the header lacks "Run"',
        ),
        (
            "Sequence | Leading razor protein | Intensity\nAK | P | 100",
            {},
            "MaxQuant peptides, but it holds no quantities",
        ),
        (
            "Protein IDs | LFQ intensity a | Intensity a\nP | 0 | 100",
            {},
            'missing or zero. Choose another.*"Intensity"',
        ),
        (EXAMPLES["proteinGroups"].text, {"quantity": "iBAQ"}, 'Choose from "LFQ intensity", "Intensity"'),
    ],
)
def test_refusals(tmp_path, text, options, message):
    with pytest.raises(InputError, match=message) as caught:
        read(tmp_path, text, **options)
    assert "export.txt" in str(caught.value)


@pytest.mark.parametrize("limit", ["MAX_SAMPLES", "MAX_FEATURES", "MAX_CELLS"])
def test_limits(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="limit"):
        read(tmp_path, EXAMPLES["long"].text)
