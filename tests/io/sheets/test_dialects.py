"""Other tools' sheets work as they come."""

import pytest

from tests.io.sheets.studies import by_sample, wide

RUNS = wide("r1", "r2", "r3", "r4")
SDRF = "source name|comment[data file]|comment[fraction identifier]|characteristics[{}]|factor value[disease]"
BIOLOGICAL = SDRF.format("biological replicate")
FRACTIONS = {"a_1": 3000, "b_1": 7000}
APART = {"a_1": 1000, "a_2": 2000, "b_1": 3000, "b_2": 4000}
SPECTRONAUT = "#|Reference|Run Label|Condition|Fraction|Replicate|Label|Color|File Name"
OF_FRACTIONS = [
    r"file|sample|sample_name|condition|replicate;;D:\r1.raw|a_1|x|a|1;;D:\r2.raw|a_1|x|a|1;;"
    r"D:\r3.raw|b_1|y|b|1;;D:\r4.raw|b_1|y|b|1",
    "file|sample|condition|fraction;;r1.raw|a_1|a|1;;r2.raw|a_1|a|2;;r3.raw|b_1|b|1;;r4.raw|b_1|b|2",
    r"D:\r1.raw|a|1|DDA;;D:\r2.raw|a|1|DDA;;D:\r3.raw|b|1|DDA+;;D:\r4.raw|b|1|DDA;;D:\lib.raw|||DIA-Lib",
    "Name|Fraction|Experiment|PTM|Condition;;r1|1|a_1|False|a;;r2|2|a_1|False|a;;r3||b_1|False|b;;r4||b_1|False|b",
    "Fraction_Group|Fraction|Spectra_Filepath|Label|Sample|MSstats_Condition|MSstats_BioReplicate;;"
    "1|1|r1.mzML|1|1|a|1;;1|2|r2.mzML|1|1|a|1;;2|1|r3.mzML|1|2|b|1;;2|2|r4.mzML|1|2|b|1",
    "FileName|Condition|Biorep|Fraction|Techrep;;r1|a|1|1|1;;r2|a|1|2|1;;r3|b|1|1|1;;r4|b|1|2|1",
    f"{BIOLOGICAL};;a_1|r1.raw|1|1|a;;a_1|r2.raw|2|1|A;;b_1|r3.raw|1|1|b;;B_1|r4.raw|2|1|b",
    f"{BIOLOGICAL};;a_1|r1.raw|1|1|a;;a_1|r2.raw|2|2|a;;b_1|r3.raw|1|1|b;;b_1|r4.raw|2|2|b",
]


@pytest.mark.parametrize("export", [RUNS, "feature|protein|a_1|b_1;;f|P|3000|7000"], ids=["by run", "by sample"])
@pytest.mark.parametrize("sheet", OF_FRACTIONS)
def test_fractions_are_one_sample_whoever_sums_them(study, sheet, export):
    matrix = study(sheet, export)
    assert by_sample(matrix) == FRACTIONS
    assert matrix.samples["condition"].tolist() == ["a", "b"]


@pytest.mark.parametrize(
    "sheet",
    [
        f"{BIOLOGICAL};;a|r1.raw|1|1|x;;a|r2.raw|1|2|X;;b|r3.raw|1|1|y;;b|r4.raw|1|2|y",
        "r1.d|a|1|DIA;;r2.d|a|2|DIA;;r3.d|b|1|DIA;;r4.d|b|2|DIA",
        "Run|Condition|BioReplicate|IsotopeLabelType;;r1|a|1|L;;r1|a|1|H;;r2|a|2|L;;r3|b|1|L;;r4|b|2|L;;r4|b|2|L",
        "Run|Raw.file|Condition|BioReplicate;;1|r1|a|1;;2|r2|a|2;;3|r3|b|1;;4|r4|b|2",
        "Run|Raw.file|Condition|BioReplicate;;r1|w|a|1;;r2|x|a|2;;r3|y|b|1;;r4|z|b|2",
        "Raw.file|Run|Experiment|Condition|BioReplicate;;w|1|r1|a|1;;x|2|r2|a|2;;y|3|r3|b|1;;z|4|r4|b|2",
        f"{SPECTRONAUT};;1|False|r3.raw|b|NA|1|b|red|r3;;2|False|r4.raw|b|NA|2|b|red|r4;;"
        "3|True|r1.raw|a|NA|1|a|blue|r1;;4|True|r2.raw|a|NA|2|a|blue|r2",
    ],
)
def test_biological_replicates_stay_apart(study, sheet):
    matrix = study(sheet, RUNS)
    assert list(by_sample(matrix).items()) == list(APART.items())
    assert matrix.samples["condition"].value_counts().tolist() == [2, 2]


@pytest.mark.parametrize(
    "sheet",
    [
        "r1.d|a|NA|DIA;;r2.d|a|NA|DIA;;r3.d|b||DIA;;r4.d|b||DIA",
        "Run|Condition|BioReplicate;;r1|a|NA;;r2|a|NA;;r3|b|;;r4|b|",
    ],
)
def test_runs_without_a_replicates_number_are_not_merged(study, sheet):
    assert by_sample(study(sheet, RUNS)) == {"r1": 1000, "r2": 2000, "r3": 3000, "r4": 4000}


def test_an_sdrf_may_have_a_row_for_each_spiked_compound(study):
    rows = "a|r1.raw|1|NT=p|x;;a|r1.raw|1|NT=q|x;;b|r2.raw|1|NT=q|y;;b|r2.raw|1|NT=p|y"
    matrix = study(f"{SDRF.format('spiked compound')};;{rows}", RUNS)
    assert by_sample(matrix) == {"a": 1000, "b": 2000}
    assert matrix.samples["spiked compound"].tolist() == ["p + q"] * 2


def test_a_mixture_of_spiked_compounds_may_be_the_factor(study):
    sheet = "source name|comment[data file]|factor value[spiked compound];;a|r1|p;;a|r1|q;;b|r2|p"
    assert study(sheet, RUNS).samples["condition"].tolist() == ["p + q", "p"]


def test_raw_files_may_be_spread_over_several_exports(study):
    assert by_sample(study("sample|file;;a|r1.raw;;b|r2.raw", wide("r1"), wide("x", "r2"))) == {"a": 1000, "b": 2000}
