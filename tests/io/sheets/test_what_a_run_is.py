"""The sheet helps to tell what a run is."""

import pytest

from pepweave.errors import InputError
from pepweave.io.readers.dispatch import read_export
from pepweave.io.readers.export import ReadOptions
from pepweave.io.sheets.names import Names
from pepweave.plan.starter.sheet import draft_sheet
from tests.io.sheets.studies import by_sample, thousands

MAXQUANT = ("Protein IDs", "P")
FRAGPIPE = ("Peptide Sequence|Protein|Mapped Proteins", "AK|P|")


def table(start, pattern, names):
    return f"{start[0]}|{'|'.join(map(pattern.format, names))};;{start[1]}|{thousands(len(names))}"


def drafted(tmp_path, text):
    (path := tmp_path / "e.tsv").write_text(text.replace("|", "\t").replace(";;", "\n") + "\n")
    return draft_sheet([read_export(path, ReadOptions())], ["e.tsv"])


@pytest.mark.parametrize(
    ("start", "pattern", "names"),
    [
        (MAXQUANT, "LFQ intensity {}", ["A", "H", "L"]),
        (MAXQUANT, "Intensity {}", ["L", "M", "H"]),
        (MAXQUANT, "Intensity {}", ["H", "H 2", "L", "L 2"]),
        (MAXQUANT, "iBAQ {}", ["peptides", "proteins"]),
        (("Sequence|Proteins", "AK|P"), "Intensity {}", ["H", "L"]),
        (("Protein|Amino acid|Position", "P|S|5"), "Intensity {}", ["H", "L"]),
        (FRAGPIPE, "{} Intensity", ["wt Light", "wt Heavy"]),
        (FRAGPIPE, "{} Intensity", ["Total", "wt Total", "Nuclear"]),
        (FRAGPIPE, "{} Spectral Count", ["Combined", "Single"]),
        (("Protein|Peptide", "P|AK"), "{} Total Area", ["Min", "Max", "Mid"]),
        (("peptide|proteins|q_value", "AK|P|0"), "{}", ["score", "other"]),
        (("feature|protein", "f|P"), "{}", ["light", "heavy"]),
    ],
)
def test_experiments_named_like_the_engines_words_are_samples(study, start, pattern, names):
    matrix = study(";;".join(["sample", *names]), table(start, pattern, names))
    assert by_sample(matrix) == {name: 1000 * number for number, name in enumerate(names, 1)}
    assert not matrix.layers


def test_a_report_of_tmt_integrator_may_have_samples_named_start_and_end(study):
    matrix = study("sample;;Start;;End", "Index|ReferenceIntensity|Start|End;;P|20|10|11")
    assert by_sample(matrix) == {"Start": 1024, "End": 2048}


def test_labelled_experiments_named_h_and_l_keep_their_labels(study):
    matrix = study("sample;;H;;L", table(MAXQUANT, "Intensity {}", ["L H", "H H", "L L", "H L", "L", "H"]))
    assert by_sample(matrix) == {"H": 3000, "L": 7000}
    assert "heavy/light" in matrix.layers


@pytest.mark.parametrize(
    ("start", "pattern", "names", "samples", "labels"),
    [
        (MAXQUANT, "Intensity {}", ["A", "H", "L"], ["A", "H", "L"], []),
        (("Protein IDs|Peptides H|Peptides L", "P|2|2"), "Intensity {}", ["H", "L"], ["H", "L"], []),
        (MAXQUANT, "Intensity {}", ["H", "L"], ["e"], ["light", "heavy"]),
        (MAXQUANT, "Intensity {}", ["L", "H", "x", "L x", "H x"], ["x"], ["light", "heavy"]),
        (FRAGPIPE, "{}", ["Total Intensity", "a Intensity", "Total MaxLFQ Intensity"], ["Total", "a"], []),
        (FRAGPIPE, "x {}", ["Light Intensity", "Heavy Intensity", "Light Spectral Count"], ["x"], ["light", "heavy"]),
    ],
)
def test_without_a_sheet_the_other_columns_decide(tmp_path, start, pattern, names, samples, labels):
    draft = drafted(tmp_path, table(start, pattern, names))
    assert (draft.rows["sample"].tolist(), draft.labels) == (samples, labels)


PATHS = (r"D:\ctl\raw\rep1.raw", r"D:\trt\raw\rep1.raw")
DIANN = "File.Name|Run|Protein.Group|Precursor.Id|{0};;{1}|rep1|P|AK2|1000;;{2}|rep1|P|AK2|2000"


@pytest.mark.parametrize(
    "export",
    [
        DIANN.format("Precursor.Quantity", *PATHS),
        DIANN.format("PG.MaxLFQ", *PATHS),
        "File Path|File Name|Protein|Peptide|Area;;{}|rep1.raw|P|AK|1000;;{}|rep1.raw|P|AK|2000".format(*PATHS),
        "Protein.Group|Genes|{}|{};;P|G|1000|2000".format(*PATHS),
    ],
)
def test_runs_of_one_name_in_two_folders_are_two(study, tmp_path, export):
    for first, second in (PATHS, ("ctl/raw/rep1", "trt/raw/rep1"), ("/new/ctl/raw/rep1.raw", "/new/trt/raw/rep1.raw")):
        assert by_sample(study(f"sample|run;;b|{second};;a|{first}", export)) == {"a": 1000, "b": 2000}
    assert drafted(tmp_path, export).rows["sample"].tolist() == ["ctl_rep1", "trt_rep1"]


@pytest.mark.parametrize(
    ("header", "first", "second", "names"),
    [
        ("Spectrum File|File ID|Sequence|Master Protein Accessions|Intensity", "F1", "F2", ["F1", "F2"]),
        ("Run|Condition|BioReplicate|PeptideSequence|ProteinName|Intensity", "a|1", "b|2", ["a_1", "b_2"]),
    ],
)
def test_without_paths_the_exports_own_design_tells_namesakes_apart(study, header, first, second, names):
    export = f"{header};;rep1|{first}|AK|P|1000;;rep1|{second}|AK|P|2000"
    assert list(by_sample(study(";;".join(["sample", *names]), export)).values()) == [1000, 2000]


def test_the_labels_of_one_run_may_have_their_own_conditions(study):
    header = "Run|Condition|BioReplicate|IsotopeLabelType|PeptideSequence|ProteinName|Intensity"
    assert by_sample(study("sample;;r", f"{header};;r|a|1|L|AK|P|1000;;r|b|2|H|AK|P|2000")) == {"r": 3000}


def test_a_folder_that_fits_neither_namesake_is_refused():
    with pytest.raises(InputError, match="could be any of"):
        Names(PATHS).find("E:/other/raw/rep1.raw")
