"""Each refusal of a sheet proposes a remedy, and the study reads once that is applied."""

import pytest

from pepweave.errors import InputError
from tests.io.sheets.studies import thousands, wide

RUNS = (wide("r1", "r2", "r3", "r4"),)
TWO = (wide("r1", "r2"), wide("r1", "r3"))
_PSMS = "Spectrum File|Sequence|Master Protein Accessions|126|127"
TMT = (f"{_PSMS};;r1|AK|P|{thousands(2)};;r2|AK|P|{thousands(2)}",)
NUMBERED = (f"Protein IDs|Reporter intensity 1 r|Reporter intensity 2 r;;P|{thousands(2)}",)
PLEXES = "sample|run|channel|plex;;"
SDRF = "source name|comment[data file]|comment[fraction identifier]|factor value[x]"
MSSTATS = "Raw.file|Condition|BioReplicate|Fraction"


@pytest.mark.parametrize(
    ("advice", "exports", "refused", "mended"),
    [
        ('Name the column of names "sample"', RUNS, "name|x;;r1|1", "sample|x;;r1|1"),
        ("tabs or commas", RUNS, "sample condition;;r1 x", "sample,condition;;r1,x"),
        ("Add a row", RUNS, "sample|x", "sample|x;;r1|1"),
        ("Rename one", RUNS, "sample|x|x;;r1|1|2", "sample|x|y;;r1|1|2"),
        ("Name it", RUNS, "sample|x;;r1|1;;|2", "sample|x;;r1|1;;r2|2"),
        ("number them", RUNS, "sample|run;;a|r1;;a|r2", "sample|run|fraction;;a|r1|1;;a|r2|2"),
        ("number them", RUNS, "sample|run;;r1|x;;r1|y", "sample|run|technical_replicate;;r1|x|1;;r1|y|2"),
        ("number them", RUNS, "sample;;r1;;r1", "sample|fraction;;r1|1;;r1|2"),
        ("number them", RUNS, f"{SDRF};;a|r1|1|x;;a|r2|1|x", f"{SDRF}|technical_replicate;;a|r1|1|x|1;;a|r2|1|x|2"),
        ("Delete one", RUNS, "sample|run;;a|r1;;a|r1", "sample|run;;a|r1"),
        ("Delete one", RUNS, f"{SDRF};;a|r1|1|x;;a|r1|1|y", f"{SDRF};;a|r1|1|x"),
        ("correct the cell", RUNS, f"{SDRF};;a|r1|1|x;;a|r2|2|y", f"{SDRF};;a|r1|1|x;;a|r2|2|x"),
        (
            "column `technical_replicate`",
            RUNS,
            f"{MSSTATS};;r1|x|1|1;;r2|x|1|2;;r3|x|1|1",
            f"{MSSTATS}|technical_replicate;;r1|x|1|1|1;;r2|x|1|2|1;;r3|x|1|1|2",
        ),
        ("Keep one", RUNS, f"{MSSTATS}|fraction;;r1|x|1|1|1", f"{MSSTATS};;r1|x|1|1"),
        ('closest is "r1"', RUNS, "sample;;r1x", "sample;;r1"),
        ("Make them agree", RUNS, "sample|run;;r1|r2", "sample|run;;r1|r1"),
        ("its own run", RUNS, "sample|run|fraction;;a|r1|1;;a|r1|2", "sample|run|fraction;;a|r1|1;;a|r2|2"),
        ("in full", (wide("x/r.raw", "y/r.raw"),), "sample|run;;a|r", "sample|run;;a|x/r.raw"),
        ("column `file`", TWO, "sample;;r1", "sample|file;;r1|other.tsv"),
        ("column `file`", TWO, f"{SDRF};;a|r1|1|x", f"{SDRF}|file;;a|r1|1|x|other.tsv"),
        ("column `file`", TWO, f"{MSSTATS};;r1|x|1|1", f"{MSSTATS}|File;;r1|x|1|1|other.tsv"),
        ("not in the dataset's `path`", TWO, "sample|file;;r1|othr.tsv", "sample|file;;r1|other.tsv"),
        ("a row for each", TMT, "sample;;r1", "sample|run|channel;;a|r1|126;;b|r1|127"),
        (
            "a row for each",
            TMT,
            "Name|Fraction|Experiment;;r1|1|e",
            "Name|Fraction|Experiment|run|channel;;r1|1|e|r1|126;;r1|1|f|r1|127",
        ),
        ("Choose from", TMT, "sample|run|channel;;a|r1|131", "sample|run|channel;;a|r1|127"),
        ("list every tag", NUMBERED, "sample|run|channel;;a|r|127", "sample|run|channel;;a|r|127;;|r|126"),
        ("Fill it in", TMT, f"{PLEXES}a|r1|126|A;;b|r1|127|", f"{PLEXES}a|r1|126|A;;b|r1|127|A"),
        ("correct the cell", TMT, f"{PLEXES}a|r1|126|A;;b|r1|127|B", f"{PLEXES}a|r1|126|A;;b|r1|127|A"),
        ("its own `plex`", TMT, f"{PLEXES}a|r1|126|A;;b|r2|126|A", f"{PLEXES}a|r1|126|A;;b|r2|126|B"),
        (
            "one `sample` name and number them",
            TMT,
            f"{PLEXES}a|r1|126|A;;b|r2|126|A",
            "sample|run|channel|plex|fraction;;a|r1|126|A|1;;a|r2|126|A|2",
        ),
    ],
)
def test_the_remedy_makes_the_study_read(study, advice, exports, refused, mended):
    with pytest.raises(InputError, match=advice):
        study(refused, *exports)
    assert study(mended, *exports).values.size


def test_two_columns_of_one_name_read_once_one_is_renamed(study):
    with pytest.raises(InputError, match="Rename or remove one"):
        study("sample;;r1", wide("r1", "r1"))
    assert study("sample;;r1", wide("r1", "r2")).values.shape == (1, 1)


def test_hidden_labels_read_once_they_are_named_or_merged(study):
    export = "File Name|Protein|Peptide|Precursor Charge|Precursor Mz|Area{};;r|P|AK|2|500|1000{};;r|P|AK|2|504|2000{}"
    with pytest.raises(InputError, match=r"Isotope Label Type.*`repeats`"):
        study("sample;;r", export.format("", "", ""))
    assert "heavy" in study("sample;;r", export.format("|Isotope Label Type", "|light", "|heavy")).layers
    assert study("sample;;r", export.format("", "", ""), repeats="sum").values.shape == (1, 1)
