import pandas as pd
import pytest
import yaml

import pepweave
from pepweave.io.sheets.sheet import FIXED_COLUMNS
from pepweave.io.storage.files import read_tsv
from pepweave.plan.starter.annotations import column_names, condition_column
from pepweave.plan.starter.project import start_project
from tests.helpers import shared
from tests.io.readers.special.panel_files import ADAT, GCT, WIDE, explore, written


def started(folder, *paths):
    """The sheet, the analysis's keys, and what the user was told."""
    told = " ".join(start_project(list(map(str, paths)), folder, {}))
    analyses = yaml.safe_load((folder / "config/config.yaml").read_text()).get("analyses", {})
    return read_tsv(folder / "config/samples.tsv"), analyses.get("differential", {}), told


def test_an_adat_gives_conditions_and_subjects(tmp_path):
    sheet, keys, told = started(tmp_path, written(tmp_path, ADAT))
    assert sheet[["sample", "condition", "subject"]].agg(" ".join, axis=1).tolist() == [
        *("s2 baseline ann", "s4 baseline bob", "s1 after ann", "s3 after bob")
    ]
    assert keys == {"normalization": "none", "level": "feature", "design": "~ condition + (1 | subject)"}
    assert "control wells: 3" in told and "`RowCheck`: 1" in told


def test_an_adat_that_is_not_levelled_keeps_its_normalization(tmp_path):
    assert "normalization" not in started(tmp_path, written(tmp_path, ADAT.replace("anmlSMP", "")))[1]


def test_annotations_stay_text_and_take_no_fixed_name(tmp_path):
    path = written(tmp_path, GCT)
    started(tmp_path, path)
    samples = pepweave.read(path, samples=tmp_path / "config/samples.tsv").samples
    assert samples["condition"].tolist() == ["DMSO", "DMSO", "drug", "drug"] and "channel" not in samples
    assert samples["dose_uM"].tolist() == ["", "", "01", "01"] and samples["export_Channel"][0] == "128"


def test_column_names():
    assert not set(map(str.lower, column_names(name.title() for name in FIXED_COLUMNS))) & set(FIXED_COLUMNS)
    assert column_names(["CD4+", "CD4", "cd4", "=1", "%"]) == ["CD4_plus", "CD4", "export_cd4", "export_1", "column"]


@pytest.mark.parametrize(
    ("columns", "chosen"),
    [
        ({"PlateId": "a a b b", "Sex": "m m f f", "weight": "1 1 2 2", "Patient": "x x y y"}, None),
        ({"colour": "r r g g", "Diabetes": "T2 T2 control control"}, "Diabetes"),
        ({"Diabetes": "T2 T2 control control", "SampleGroup": "a b a b"}, "SampleGroup"),
        ({"Treatment": "a a NA NA", "Group": "a b c d", "colour": "r r g g"}, "colour"),
    ],
)
def test_the_column_of_conditions(columns, chosen):
    assert condition_column(pd.DataFrame({name: cells.split() for name, cells in columns.items()})) == chosen


def test_npx_reaches_the_table_as_it_is(tmp_path):
    path = written(tmp_path, WIDE)
    _, keys, _ = started(tmp_path, path)
    table = pepweave.analyze(path, tmp_path / "config/samples.tsv", statistics="welch_t", **keys).tables["differential"]
    assert table.set_index("id").loc["OID00001", ["contrast", "log2_fc"]].tolist() == ["sick_vs_healthy", 1]


def test_a_file_for_each_panel_gives_each_sample_once(tmp_path):
    paths = [tmp_path / "Heart.csv", tmp_path / "Immune.csv"]
    for path in paths:
        explore().query("Panel == @path.stem").to_csv(path, index=False)
    started(tmp_path, *paths)
    matrix = pepweave.read(paths, samples=tmp_path / "config/samples.tsv").matrix
    assert matrix.samples["sample"].tolist() == ["s2", "s3", "s0", "s1"]
    assert matrix.values[:, 2].tolist() == pytest.approx([-0.75, 0, -0.25])


def test_a_name_that_recurs_is_never_two_independent_samples(tmp_path):
    rows = explore()
    again = rows[rows["SampleID"].isin(["s0", "s1", "s2"])].assign(WellID="B1")
    again.loc[again["SampleID"] == "s1", "Treatment"] = "placebo"
    again.loc[again["SampleID"] == "s2", "Treatment"] = "drug"
    pd.concat([rows, again]).to_csv(tmp_path / "npx.csv", index=False)
    sheet, keys, _ = started(tmp_path, tmp_path / "npx.csv")
    assert sorted(sheet["sample"]) == ["s0", "s0", "s1_drug", "s1_placebo", "s2_drug", "s2_placebo", "s3"]
    assert sheet["subject"].tolist().count("s1") == 2 and "(1 | subject)" in keys["design"]


def test_a_name_at_two_visits_is_not_averaged(tmp_path):
    pd.concat([explore().assign(Visit=visit, PlateID=visit) for visit in "12"]).to_csv(tmp_path / "a.csv", index=False)
    sheet, _, _ = started(tmp_path, tmp_path / "a.csv")
    assert sheet["sample"].is_unique and sheet.query("subject == 's0'")["sample"].tolist() == ["s0_1", "s0_2"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "rows", "contrasts"),
    [("olink/npx.xlsx", 184, 1), ("somascan/plasma.adat", 19, 3), ("gct/p100.gct", 96, 31)],
)
def test_real_files_go_from_init_to_tables(tmp_path, name, rows, contrasts):
    path = shared("new-formats", name)
    _, keys, _ = started(tmp_path, path)
    table = pepweave.analyze(path, tmp_path / "config/samples.tsv", **keys).tables["differential"]
    assert table.groupby("contrast")["log2_fc"].count().tolist() == [rows] * contrasts
