import numpy as np
import pytest

from pepweave.errors import InputError
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.special import read_special, recognise
from tests.helpers import shared

NA = np.nan
TEXT = """H~Census version 2.5
H~SLINE~Peptide line
H~PLINE~LOCUS~AVERAGE_RATIO
H~SLINE~UNIQUE~SEQUENCE~RATIO~DETERMINANT_FACTOR~SAM_INT~REF_INT~AREA_RATIO~SIGNAL_TO_NOISE~FILE_NAME~CS
H~&SLINE~UNIQUE~SEQUENCE~SAM_INT~REF_INT~FILE_NAME~CS
P~A~0.5
S~U~K.AM*K.T~0.25~0.7~100~500~0.2~5~r.1~2
S~U~K.AM*K.T~0.5~0.9~1000~2500~0.4~9~r.1~2
S~U~K.AM*K.T~0.5~0.9~1000~2500~0.4~9~r.1~2
S~~K.BOTHK.-~0.0~0.0~300~600~0.5~3~r2.7.7.3~3
P~C~?
P~B~?
S~~R.BOTHK.-~0.0~0.0~300~600~0.5~3~r2.7.7.3~3
&S~~K.ONEK.T~10~9000~r2~2
P~Reverse_D~1
S~U~K.FAKEK.T~1~0.9~100~100~1~9~r2~2
""".replace("~", "\t")


def read(path, **options):
    assert recognise(path, ReadOptions()) == "census"
    export = read_special("census", path, ReadOptions(**options))
    assert export.removals[0].kept - sum(each.removed for each in export.removals) == len(export.features)
    return export


def written(tmp_path, text=TEXT):
    (path := tmp_path / "census-out.txt").write_text(text)
    return path


def test_measurements(tmp_path):
    export = read(written(tmp_path))
    assert export.features[["feature", "protein", "peptide"]].to_numpy().tolist() == [
        ["AM*K/2#1", "A", "AMK"],
        ["AM*K/2#2", "A", "AMK"],
        ["BOTHK/3#1", "A;B;C", "BOTHK"],
        ["ONEK/2#1", "B;C", "ONEK"],
    ]
    assert export.columns["run"].tolist() == ["r.1"] * 3 + ["r2"] * 3
    assert export.columns["channel"].tolist() == ["light", "heavy", "heavy/light"] * 2
    expected = [
        [1000, 2500, 2, NA, NA, NA],
        [100, 500, 4, NA, NA, NA],
        [NA] * 3 + [300, 600, NA],
        [NA] * 4 + [9000, NA],
    ]
    np.testing.assert_allclose(2**export.values, expected)
    assert export.layers["ratio_fit"][:2, 2].tolist() == [0.9, 0.7]
    assert export.layers["signal_to_noise"][:2, 2].tolist() == [9, 5]


def test_area_ratio_and_summed_repeats(tmp_path):
    assert 2 ** read(written(tmp_path), quantity="area_ratio").values[:2, 2] == pytest.approx([2.5, 5])
    assert 2 ** read(written(tmp_path), repeats="sum").values[0, :3] == pytest.approx([1100, 3000, 8**0.5])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT[:-12], "line 16"),
        (TEXT.replace("r2\t2\n", "r2.7\t\n"), "does not end in scans"),
        (TEXT.replace("P\tA\t0.5\n", ""), "line 6"),
        (TEXT.replace("RATIO", "X"), "no column"),
        (TEXT.replace("\t2500", "\t25x0"), "line 8"),
        (TEXT[: TEXT.index("P\tA")], 'no "S" lines'),
    ],
    ids=range(6),
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(written(tmp_path, text))


def test_real_file():
    export = read(shared("formats", "census", "census-out.txt"))
    assert export.removals[0].kept == 329 + 25 and export.removals[3].removed == 183
    assert export.columns["run"].nunique() == 35 and export.features["protein"].nunique() == 3
    light, heavy, ratio = (export.values[:, start::3] for start in range(3))
    first_line = np.isclose(2**light, 9936963.0)
    assert [*2 ** heavy[first_line], *2 ** -ratio[first_line]] == pytest.approx([1.8379794e7, 0.53])
    by_area = read(export.path, quantity="AREA_RATIO").values[:, 2::3]
    assert np.nanmax(np.abs(2**-by_area - 2 ** (light - heavy))) < 0.0051  # the file has two decimals
    of_protein = ratio[export.features["protein"] == "YER177W"]
    assert np.nanmean(2**-of_protein) == pytest.approx(0.62, abs=0.05)
