import pytest

from pepweave.errors import InputError
from pepweave.io.sheets.names import Names, channel_key
from pepweave.io.sheets.sheet import read_sheet
from tests.helpers import shared


@pytest.fixture
def sheet(tmp_path):
    def sheet(text, exports=()):
        (tmp_path / "s.csv").write_text(text.replace(" ", "\n") + "\n", encoding="utf-8")
        return read_sheet(tmp_path / "s.csv", exports)

    return sheet


def test_cells_stay_text_and_fixed_columns_take_any_spelling(sheet):
    samples = sheet("Sample,CONDITION,Dose 007,NA,1.10 2,null,").samples
    assert samples.to_dict("list") == {"sample": ["007", "2"], "condition": ["NA", "null"], "Dose": ["1.10", ""]}


def test_rows_of_one_sample_become_one_and_keep_what_they_share(sheet):
    samples = sheet("sample,run,technical.replicate,day,sex a,r1,1,1,f a,r2,2,2,f b,r3,1,1,m").samples
    assert samples.to_dict("list") == {"sample": ["a", "b"], "run": ["", "r3"], "day": ["", "1"], "sex": ["f", "m"]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("name,condition a,x", 'no column "sample", only "name", "condition"'),
        ("sample,condition", "lists no sample"),
        ("sample,condition a,x ,y", "line 3: this row has no `sample`"),
        ("sample,run a,r1 a,r2", 'line 3: sample "a" is listed again'),
        ("sample,fraction,condition a,1,x a,2,y", "line 3: .* another `condition`"),
        ("sample,day,day a,1,2", 'two columns "day"'),
    ],
)
def test_unclear_sheets_are_refused_with_their_line(sheet, text, expected):
    with pytest.raises(InputError, match=f"s.csv.*{expected}"):
        sheet(text)


def test_plexes_follow_from_which_runs_carry_the_same_samples(sheet):
    rows = "pool,r1,126,1 a,r1,127,1 ,r1,128,1 pool,r2,126,2 a,r2,127,2 pool,r3,126,1 b,r3,127,1"
    samples = sheet(f"sample,run,channel,fraction {rows}").samples
    assert samples["sample"].tolist() == ["pool (plex1)", "a", "pool (plex2)", "b"]
    assert samples["name_in_sheet"].tolist() == ["pool", "a", "pool", "b"]


def test_rows_of_another_existing_export_are_left_out_but_a_wrong_name_is_refused(sheet, tmp_path):
    (tmp_path / "second.tsv").touch()
    text = "sample,file a,first.tsv b,second.tsv"
    assert sheet(text, ["data/first.tsv"]).rows["file"].tolist() == ["data/first.tsv"]
    with pytest.raises(InputError, match=r'line 3: the file "secnd.tsv" is not in'):
        sheet(text.replace("second", "secnd"), ["data/first.tsv"])


def test_a_small_sdrf(tmp_path):
    header = "Source Name\tcharacteristics[sex]\tcomment[label]\tcomment[technical replicate]\tcomment[data file]"
    label = "AC=MS:1002038;NT=label free sample"
    rows = [f"p1\tnot available\t{label}\t1\ta.raw\tsick", f"p1\tnot available\t{label}\t2\tb.raw\tsick"]
    (tmp_path / "s.tsv").write_text(
        "\n".join([f"{header}\tFactor Value[disease]", *rows, f"p2\tf\t{label}\t1\tc.raw\twell"])
    )
    samples = read_sheet(tmp_path / "s.tsv").samples
    assert samples[["sample", "sex", "disease", "condition", "channel"]].to_numpy().tolist() == [
        ["p1", "", "sick", "sick", ""],
        ["p2", "f", "well", "well", ""],
    ]


@pytest.mark.parametrize(
    ("name", "rows", "samples", "conditions", "plexes"),
    [
        ("sdrf/PXD040438_lfq.sdrf.tsv", 24, 24, [24], 0),
        ("sdrf/PXD004684_lfq.sdrf.tsv", 15, 8, [7, 8], 0),
        ("sdrf/PXD003772_tmt.sdrf.tsv", 12, 12, [4, 4, 4], 2),
        ("maxquant/annotation_tmt.txt", 150, 50, [30] * 5, 5),
    ],
)
def test_real_sheets(name, rows, samples, conditions, plexes):
    sheet = read_sheet(shared("formats", name))
    assert (len(sheet.rows), len(sheet.samples), len(set(sheet.samples.get("plex", ())))) == (rows, samples, plexes)
    assert sorted(sheet.rows["condition"].value_counts()) == conditions


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("a1", r"S:\data\a1.mzML.gz"),
        ("/other/a1.raw", r"S:\data\a1.mzML.gz"),
        ("a10.RAW", "a10"),
        ("ko_A", "ko_A"),
        ("KO_ab", "ko_AB"),
        ("1-x y", "X1.x.y"),
        ("0.125", "0.125"),
        ("CD4+", None),
        ("wt/1", None),
        ("a", None),
    ],
)
def test_runs_match_without_folder_and_extension(written, expected):
    names = Names([r"S:\data\a1.mzML.gz", "a10", "ko_A", "ko_AB", "X1.x.y", "0.125", "0.5", "CD4-", "ko/1"])
    assert names.find(written) == expected


def test_a_name_that_fits_two_runs_is_refused():
    names = Names(["day1/a.raw", "day2/a.raw"])
    assert names.find("day2/a") == "day2/a.raw"
    with pytest.raises(InputError, match="could be any of"):
        names.find("a")


def test_channels_in_their_usual_spellings():
    assert {channel_key(each) for each in ("127N", "TMT127N", "X127_N", "TMT10plex-127N", "tmtpro 127n")} == {"127n"}
    assert channel_key("131N") == channel_key("131") != channel_key("131C")
    assert channel_key("channel.0") == "0"


def test_cells_that_look_the_same_are_the_same(sheet):
    samples = sheet("sample,condition a,n\u00e9\u00a0x b,ne\u0301\u202fx c,n\u00e9\u00a0x\u200b").samples
    assert samples["condition"].tolist() == ["n\u00e9 x"] * 3


def test_a_row_that_looks_commented_out_is_warned_of(sheet):
    assert [message.level for message in sheet("sample,condition a,x #b,x c,y").messages] == ["warning"]
    assert not sheet("sample,condition #1,x #2,y").messages


def test_a_sheet_typed_with_spaces_is_told_so(tmp_path):
    (tmp_path / "s.tsv").write_text("sample condition\na x\n")
    with pytest.raises(InputError, match="not spaces"):
        read_sheet(tmp_path / "s.tsv")


def test_an_sdrf_label_may_name_its_isotopes():
    assert channel_key("SILAC light R:12C(6)14N(4)") == "light"
