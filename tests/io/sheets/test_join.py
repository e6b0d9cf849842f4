import numpy as np
import pandas as pd
import pytest

from pepweave.errors import InputError
from pepweave.io.readers.export import Export
from pepweave.io.sheets.dataset import read_dataset
from pepweave.io.sheets.join import join_sheet
from pepweave.io.sheets.sheet import read_sheet
from pepweave.matrix import Removal
from tests.helpers import shared

GAP = np.nan


def export(intensities, runs, channels=None, *, path="e.tsv", features=None, **hints):
    names = features or [f"f{row}" for row in range(len(intensities))]
    table = pd.DataFrame({"feature": names, "protein": "P", "gene": ""})
    columns = pd.DataFrame({"run": runs, "channel": channels or "", **hints})
    return Export(
        path, "wide", table, columns, np.log2(intensities), {}, (Removal("read", "rows read", 0, len(names)),)
    )


@pytest.fixture
def join(tmp_path):
    def join(text, *exports):
        (tmp_path / "s.csv").write_text(text.replace(" ", "\n") + "\n")
        return join_sheet(exports, read_sheet(tmp_path / "s.csv", [each.path for each in exports]))

    return join


def linear(values):
    return np.exp2(values).round(6).tolist()


def test_the_join_is_by_name_and_names_what_it_leaves_out(join):
    matrix = join("sample,condition ko_AB,x ko_A,y", export([[1, 2, 4]], ["ko_A", "ko_AB", "blank"]))
    assert linear(matrix.values) == [[2, 1]]
    assert matrix.messages[-1].text == 'The sheet leaves out "blank".'


def test_runs_are_used_only_when_the_export_lacks_the_sample_names(join):
    assert linear(join("sample,run b,x.raw a,y.raw", export([[1, 2]], ["a", "b"])).values) == [[2, 1]]
    assert linear(join("sample,run b,x.raw a,y.raw", export([[1, 2]], ["/d/x.mzML", "/d/y.mzML"])).values) == [[1, 2]]
    with pytest.raises(InputError, match="Make them agree"):
        join("sample,run 1,2 2,1", export([[1, 2]], ["1", "2"]))


def test_a_missing_sample_and_a_run_used_twice_are_refused(join):
    with pytest.raises(InputError, match=r'line 3: sample "WT_3" is not in e.tsv. The closest is "WT3"'):
        join("sample WT1 WT_3", export([[1, 2]], ["WT1", "WT3"]))
    with pytest.raises(InputError, match=r'line 3: "r1" is taken by line 2'):
        join("sample,run a,r1 b,r1.raw", export([[1, 2]], ["r1", "r2"]))


def test_fractions_are_summed_and_then_replicates_averaged(join):
    sheet = "sample,run,fraction,technical_replicate a,r1,1,1 a,r2,2,1 a,r3,1,2 a,r4,2,2 b,r5,1,1"
    values = [[3, 1, 8, 8, 5], [4, GAP, GAP, 16, 6], [2, 2, 8, 8, GAP], [GAP, GAP, 16, GAP, 7]]
    matrix = join(sheet, export(values, ["r1", "r2", "r3", "r4", "r5"]))
    # The second injection is four times the first, so the last feature, seen only there, is brought down to match.
    np.testing.assert_allclose(np.exp2(matrix.values), [[8, 5], [8, 6], [8, GAP], [8, 7]])
    assert matrix.sample_names == ["a", "b"]


def test_an_experiments_runs_are_its_fractions(join):
    matrix = join("sample e1 e2", export([[1, 2, 4]], ["r1", "r2", "r3"], alias=["e1", "e1", "e2"]))
    assert linear(matrix.values) == [[3, 4]]


def test_a_gap_in_one_run_of_a_plex_does_not_change_a_ratio(join):
    sheet = "sample,run,channel,technical_replicate a,r1,126,1 b,r1,127,1 a,r2,126,2 b,r2,127,2"
    values = [[1, 2, 1, 2]] * 3 + [[64, 128, 1, GAP]]
    matrix = join(sheet, export(values, ["r1", "r1", "r2", "r2"], ["126", "127N"] * 2))
    assert matrix.values[3, 1] - matrix.values[3, 0] == pytest.approx(1, abs=1e-4)


def test_channels_must_be_named_and_tags_map_to_numbers_only_when_all_are_listed(join):
    numbered = export([[1, 2, 4]], ["r"] * 3, ["0", "1", "2"])
    matrix = join("sample,channel c,TMT127C a,TMT126 b,TMT127N", numbered)
    assert linear(matrix.values) == [[4, 1, 2]]
    assert "order of mass" in matrix.messages[0].text
    with pytest.raises(InputError, match=r'no channel "127C". Choose from "0", "1", "2"'):
        join("sample,channel c,127C a,126", numbered)
    with pytest.raises(InputError, match="has the channels"):
        join("sample r", numbered)


def test_several_files_are_united_by_feature(join):
    first, second = (
        export([[1], [2]], ["F1"], path="a.txt"),
        export([[4], [8]], ["F1"], path="b.txt", features=["f1", "f9"]),
    )
    matrix = join("sample,file x,b.txt y,a.txt", first, second)
    np.testing.assert_allclose(np.exp2(matrix.values), [[GAP, 1], [4, 2], [8, GAP]])
    assert [(each.removed, each.kept) for each in matrix.removals] == [(0, 4), (1, 3)]
    with pytest.raises(InputError, match="Say which in a column `file`"):
        join("sample F1", first, second)


def test_a_labelled_run_keeps_its_labels_and_takes_ratios_only_within_a_run(join):
    labelled = export([[1, 4, 2, 8], [2, GAP, GAP, 8]], ["r1", "r1", "r2", "r2"], ["light", "heavy"] * 2)
    matrix = join("sample,run,fraction a,r1,1 a,r2,2", labelled)
    assert linear(matrix.layers["heavy"]) == [[12], [8]]
    np.testing.assert_allclose(matrix.layers["heavy/light"], [[2], [GAP]])
    assert linear(join("sample,run,channel a,r1,heavy b,r1,light", labelled).values)[0] == [4, 1]


def test_a_real_annotation_joins_its_evidence():
    folder = shared("formats", "maxquant")
    matrix = read_dataset([str(folder / "evidence_tmt.txt")], str(folder / "annotation_tmt.txt"))
    assert matrix.values.shape[1] == 50
    assert matrix.samples["reference"].value_counts().to_dict() == {"false": 40, "true": 10}
    assert matrix.observed.any(axis=0).all()


def test_a_real_sdrf_joins_its_export(tmp_path):
    table, sdrf = (
        shared("formats", "msstats/quantms_lfq_msstats_in.csv"),
        shared("formats", "sdrf/PXD040438_lfq.sdrf.tsv"),
    )
    with pytest.raises(InputError, match=r'line 4: run "06COVID.raw" is not in'):  # the export has 2 of the 24 runs
        read_dataset([str(table)], str(sdrf))
    header, first, second, *_ = sdrf.read_text().splitlines()
    (tmp_path / "sdrf.tsv").write_text(f"{header}\n{second}\n{first}\n")
    matrix = read_dataset([str(table)], str(tmp_path / "sdrf.tsv"), contaminants="keep")
    assert matrix.sample_names == ["PXD040438-Sample-2", "PXD040438-Sample-1"]
    assert matrix.samples["disease"].tolist() == ["COVID-19"] * 2

    rows = pd.read_csv(table)
    rows["feature"] = rows["PeptideSequence"] + "/" + rows["PrecursorCharge"].astype(str)
    expected = rows.pivot_table("Intensity", "feature", "Reference", aggfunc="max")
    assert sorted(matrix.features["feature"]) == sorted(expected.index)
    expected = expected.loc[matrix.features["feature"], ["05COVID.mzML", "03COVID.mzML"]]
    np.testing.assert_allclose(np.exp2(matrix.values), expected.where(expected > 0), rtol=1e-12)


@pytest.mark.parametrize("name", ["PXD003772_tmt", "PXD004684_lfq"])
def test_a_real_sdrf_joins_a_made_up_export(name):
    """Plexes in one, repeated injections in the other. A column's value is the number of its source."""
    path = shared("formats", "sdrf", f"{name}.sdrf.tsv")
    rows = pd.read_csv(path, sep="\t").sample(frac=1, random_state=0)
    runs = rows["comment[data file]"].str.replace(".raw", ".mzML").tolist()
    tags = rows["comment[label]"].str.extract(r"TMT(\d+)")[0].fillna("").tolist()
    numbers = rows["source name"].str.extract(r"(\d+)$")[0].astype(float)
    matrix = join_sheet([export([numbers], runs, tags)], read_sheet(path))
    assert sorted(matrix.sample_names) == sorted(set(rows["source name"]))
    assert linear(matrix.values) == [matrix.samples["sample"].str.extract(r"(\d+)$")[0].astype(float).tolist()]


def test_a_pool_in_two_channels_keeps_its_ratio_when_a_run_lacks_it(join):
    tags = ["126", "127", "128", "131"]
    rows = [
        f"{name},r{n},{tag},{n}" for n in (1, 2) for name, tag in zip(["pool", "a", "b", "pool"], tags, strict=True)
    ]
    values = [[1.0] * 8] * 5 + [[1, 2, 4, 1, GAP, 32, 64, GAP]]
    matrix = join(
        "sample,run,channel,technical_replicate " + " ".join(rows), export(values, ["r1"] * 4 + ["r2"] * 4, tags * 2)
    )
    np.testing.assert_allclose(matrix.values[-1, 1:] - matrix.values[-1, 0], [1, 2], atol=1e-4)


def test_unused_tags_count_towards_the_order_of_numbered_channels(join):
    numbered = export([[1, 2, 4]], ["r"] * 3, ["1", "2", "3"])
    assert linear(join("sample,channel a,126 ,127N b,127C", numbered).values) == [[1, 4]]
    with pytest.raises(InputError, match="list every tag"):
        join("sample,channel a,126 b,127C", numbered)


def test_one_mistyped_run_does_not_void_the_others(join):
    with pytest.raises(InputError, match="Make them agree"):
        join("sample,run 1,2 2,1 3,33", export([[1, 2, 4]], ["1", "2", "3"]))


def test_an_experiment_may_keep_only_some_of_its_runs(join):
    evidence = export([[1, 2, 4]], ["r1", "r2", "r3"], alias=["a", "a", "b"])
    assert linear(join("sample,run a,r2 b,r3", evidence).values) == [[2, 4]]


def test_a_users_column_specimen_is_only_a_column(join):
    assert linear(join("sample,specimen a,b b,a", export([[1, 2]], ["a", "b"])).values) == [[1, 2]]
