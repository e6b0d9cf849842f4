import random

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pepweave.errors import InputError
from pepweave.io.readers.dispatch import read_export
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.special import recognise
from pepweave.io.tables.frames import NamedFrame
from tests.helpers import shared
from tests.io.readers.special.panel_files import ADAT, GCT, OLD_GCT, WIDE, explore, workbook, written
from tests.io.readers.special.test_damaged import damaged

TEXTS = {"olink": WIDE, "somascan": ADAT, "gct": GCT}


def read(path, **options):
    return read_export(path, ReadOptions(**options))


def long(rows, **options):
    return read(NamedFrame.of(rows, "data"), **options)


def warnings(export):
    return " ".join(each.text for each in export.messages if each.level == "warning")


def test_wide_npx_keeps_zeros_negatives_and_values_below_the_limit(tmp_path):
    export = read(written(tmp_path, WIDE))
    assert_array_equal(export.values[:, :2], [[1.5, 1.75], [-0.25, -0.5], [2.5, np.nan], [0, 0]])
    assert export.features["protein"].tolist() == ["P05231", "P29459;P29460", "P05231", "OID00004"]
    assert export.columns["run"].tolist()[2::3] == ["CONTROL_SAMPLE_AS 1 #1", "CONTROL_SAMPLE_AS 1 #2"]
    assert export.panel.set_aside == ["", "", "control wells"] * 2
    assert export.panel.annotations["QC Warning Heart"].tolist()[:2] == ["Pass", "Warning"]
    assert warnings(export).endswith('(1): "sick_2".') and "exactly 0" not in warnings(export)
    assert any("20.0% of the values" in each.text and "OID00002 IL12" in each.text for each in export.messages)


def test_a_control_group_is_not_taken_for_control_wells(tmp_path):
    export = read(written(tmp_path, WIDE.replace("healthy", "Control_sample")))
    assert export.panel.set_aside.count("") == 4


def test_values_replaced_by_their_limit_get_a_warning():
    rows = explore().assign(LOD=1.0)
    assert "replaced" not in warnings(long(rows))
    assert "replaced" in warnings(long(rows.assign(NPX=rows["NPX"].clip(lower=1))))


@pytest.mark.parametrize("kind", ["csv", "parquet", "xlsx"])
def test_long_npx(tmp_path, kind):
    path, rows = tmp_path / f"npx.{kind}", explore()
    {"csv": lambda: rows.to_csv(path, sep=";", index=False), "parquet": lambda: rows.to_parquet(path)}.get(
        kind, lambda: rows.to_excel(path, index=False)
    )()
    export = read(path)
    assert_array_equal(export.values, np.arange(5) - np.array([[0], [0.25], [0.75]]))
    assert export.features["protein"].tolist() == ["P05231", "P29459;P29460", "P01375"]
    assert export.panel.set_aside == [""] * 4 + ["control wells"] and not warnings(export)
    described = {"SampleType": "SAMPLE", "WellID": "A1", "Treatment": "drug", "PlateID": "p;q", "SampleQC": "PASS"}
    assert export.panel.annotations.iloc[0].to_dict() == described


def test_failed_values_are_gaps_and_warned_ones_are_kept():
    rows = explore()
    rows.loc[0, "SampleQC"], rows.loc[4, "SampleQC"], rows.loc[7, "AssayQC"] = "FAIL", "WARN", "WARN"
    export = long(rows)
    assert np.argwhere(np.isnan(export.values)).tolist() == [[0, 0]]
    assert all(name in warnings(export) for name in ('"s0"', '"s1"', '"OID4 TNF"'))
    assert not np.isnan(long(rows, identifications="all").values).any()
    assert "no `QC Warning`" in warnings(long(rows.drop(columns="SampleQC")))


def test_a_sample_on_two_plates_is_two_runs():
    rows = explore()
    again = rows[rows["SampleID"] == "s1"].assign(PlateID=["r", "r", "r", "s"], NPX=7.0)
    export = long(pd.concat([rows, again], ignore_index=True))
    assert export.columns["run"].tolist() == ["s0", "s1 #1", "s2", "s3", "pool", "s1 #2"]
    assert_array_equal(export.values[:, [1, 5]], [[1, 7], [0.75, 7], [0.25, 7]])


def test_only_npx_is_read_from_olink(tmp_path):
    for title in ("Ct data", "Quantified data"):
        with pytest.raises(InputError, match="Export the NPX values"):
            read(written(tmp_path, WIDE.replace("NPX data", title)))
    with pytest.raises(InputError, match="not a column of NPX"):
        long(explore(), quantity="Count")
    rows = explore().drop(columns="NPX")
    with pytest.raises(InputError, match=r"`quantity`.*PCNormalizedNPX"):
        long(rows)
    assert long(rows, quantity="PCNormalizedNPX").values[0, 0] == 1


def test_adat_without_its_controls(tmp_path):
    path = written(tmp_path, ADAT)
    export = read(path)
    assert export.features.to_numpy().tolist() == [
        ["1001-11", "P01024", "C3"],
        ["1002-22", "P01024", "C3"],
        ["1003-33", "P0C0L4;P0C0L5", "C4A;C4B"],
    ]
    assert export.values[0, :2].tolist() == [10, 11] and [each.removed for each in export.removals] == [0, 1, 1, 1]
    assert export.panel.set_aside[4:] == ["", "flagged by `RowCheck`", "control wells", "control wells"]
    assert '(1): "s5"' in warnings(export) and '"1003-33 C4"' in warnings(export)
    assert len(read(path, contaminants="keep", identifications="all").features) == 5


@pytest.mark.parametrize(
    ("step", "levelled"), [("anmlSMP", True), ("medNormSMP", True), ("MedNorm([SampleType])", True), ("", False)]
)
def test_only_a_step_on_the_samples_counts_as_normalization(tmp_path, step, levelled):
    assert bool(read(written(tmp_path, ADAT.replace("anmlSMP", step))).panel.normalized) == levelled


def test_gct(tmp_path):
    export = read(written(tmp_path, GCT))
    assert_array_equal(export.values[:2], [[-1.5, 0, 0.5, 1.25], [np.nan, 0.75, np.nan, 2.5]])
    assert export.features.to_numpy().tolist()[1:] == [["P1_T9", "P1", "AAA"], ["other", "other", ""]]
    assert export.panel.annotations["dose (uM)"].tolist() == ["01", "01", "", ""]
    assert "taken as log2" in warnings(export)
    stated = read(written(tmp_path, GCT), scale="log10")
    assert_allclose(stated.values, export.values * np.log2(10))
    assert not warnings(stated)


def test_old_gct_with_intensities(tmp_path):
    export = read(written(tmp_path, OLD_GCT))
    assert_array_equal(export.values[:, 1], [np.nan, 12])
    assert export.features["gene"].tolist() == ["AAA", ""] and not warnings(export)


@pytest.mark.parametrize("name", TEXTS)
def test_saved_by_a_spreadsheet(tmp_path, name):
    text = TEXTS[name]
    plain = read(written(tmp_path, text))
    german = text.replace(".", ",").replace("#1,3", "#1.3")
    for path in (written(tmp_path, german, delimiter=";"), workbook(tmp_path, text)):
        export = read(path)
        assert export.format == name and export.columns.equals(plain.columns)
        assert_array_equal(export.values, plain.values)


ADVICE = {
    "row deleted": (GCT.rsplit("other", 1)[0], "correct this line", ("3|4|2|3", "2|4|2|3")),
    "column deleted": (OLD_GCT.replace("2|2\n", "2|3\n"), "correct this line", ("2|3\n", "2|2\n")),
    "nameless": (GCT.replace("|a|b|", "||b|"), "Give it one", ("||b|", "|a|b|")),
    "text": (ADAT.replace("512.5", "high"), 'line 17, column "1002-22".*empty the cell', ("high", "")),
    "moved": (ADAT.replace("PASS||1024.0", "PASS|1024.0|"), "Move the cells back", ("|1024.0|", "||1024.0")),
    "under the footer": (WIDE + "mean|1|2|3|4||||\n", "delete the row", ("mean|1|2|3|4||||\n", "")),
    "twice": (GCT.replace("P1_T9", "P1_S5"), "Name the rows apart", ("P1_S5|AAA|P1|NA", "x|AAA|P1|NA")),
}


@pytest.mark.parametrize("case", ADVICE)
def test_the_advice_of_a_refusal_works(tmp_path, case):
    text, advice, remedy = ADVICE[case]
    with pytest.raises(InputError, match=advice):
        read(written(tmp_path, text))
    assert read(written(tmp_path, text.replace(*remedy))).values.size


def test_advice_on_the_long_layout_and_on_formats_works(tmp_path):
    rows = explore()
    rows.loc[2, "SampleID"] = ""
    with pytest.raises(InputError, match="delete the row"):
        long(rows)
    assert long(rows.drop(index=2)).values.shape == (3, 5)
    for name in TEXTS:
        with pytest.raises(InputError, match="as it was exported"):
            read(written(tmp_path, "feature|protein|a\nf|P|1\n"), format=name)


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("count", [8, pytest.param(100, marks=pytest.mark.slow)])
def test_damage_gives_a_whole_export_or_our_error(tmp_path, name, count):
    path = written(tmp_path, TEXTS[name])
    data, rng = path.read_bytes(), random.Random(count)
    for _ in range(count):
        path.write_bytes(damaged(data, rng))
        try:
            export = read(path, format=name)
        except InputError:
            continue
        assert export.values.shape == (export.removals[-1].kept, len(export.panel.annotations))


@pytest.mark.slow
def test_real_files_agree_with_pandas():
    path = shared("new-formats", "olink", "npx.xlsx")
    cells = pd.read_excel(path, header=None, engine="calamine")
    export = read(path)
    assert_allclose(export.values, cells.iloc[7:167, 1:185].to_numpy(float).T, rtol=1e-14)
    assert export.features["feature"].tolist() == cells.iloc[5, 1:185].tolist()
    assert export.panel.set_aside.count("") == 156

    path = shared("new-formats", "somascan", "plasma.adat")
    cells = pd.read_csv(path, sep="\t", header=None, dtype=str, skiprows=27)
    human = cells.iloc[:, 22:].loc[:, cells.iloc[7, 22:] == "Human"]
    export = read(path)
    assert export.values.shape == (19, 67) and export.columns["run"].tolist() == cells.iloc[14:, 3].tolist()
    assert_allclose(export.values, np.log2(human.iloc[14:].to_numpy(float)).T)

    path = shared("new-formats", "gct", "p100.gct")
    table = pd.read_csv(path, sep="\t", skiprows=[0, 1, *range(3, 22)])
    export = read(path)
    assert export.values.shape == (96, 96) and export.features["protein"].tolist() == table["pr_uniprot_id"].tolist()
    assert_allclose(export.values, table.iloc[:, 12:].to_numpy(float))


def without_each_column(path):
    """The top of a real file, with each of its first columns left out in turn."""
    if path.suffix == ".xlsx":
        rows = pd.read_excel(path, header=None, engine="calamine", nrows=40, dtype=str).fillna("").to_numpy().tolist()
    elif path.suffix == ".parquet":
        rows = [pd.read_parquet(path).columns.tolist()]
    else:
        lines = path.read_bytes().decode("latin-1").splitlines()[:45]
        rows = [line.split("\t" if "\t" in "".join(lines) else ",") for line in lines]
    for at in range(min(45, max(map(len, rows)))):
        yield "".join("\t".join(row[:at] + row[at + 1 :]) + "\n" for row in rows)


@pytest.mark.slow
def test_no_real_file_is_taken_for_another(tmp_path):
    for path in [*shared("formats").glob("*/*"), *shared("new-formats").glob("*/*")]:
        own = path.parent.name if path.parent.name in TEXTS else None
        found = recognise(path, ReadOptions())
        assert (found if found in TEXTS else None) == own
        for text in without_each_column(path):
            (less := tmp_path / "less.txt").write_text(text)
            found = recognise(less, ReadOptions())
            assert found in (own, None) if own else found not in TEXTS
            if own and not found:
                with pytest.raises(InputError) as refusal:
                    read(less)
                assert "looks like" not in str(refusal.value)
