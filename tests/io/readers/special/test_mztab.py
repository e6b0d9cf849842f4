import numpy as np
import pytest

from pepweave.errors import InputError
from pepweave.io.readers.export import ReadOptions
from pepweave.io.readers.special import read_special, recognise
from tests.helpers import shared

TEXT = """MTD~mzTab-version~1.0.0
MTD~peptide_search_engine_score[1]~[MS, MS:1001868, distinct peptide-level q-value, ]
MTD~ms_run[1]-location~file:///data/run%201.mzML
MTD~ms_run[2]-location~file:///data/run2.mzML
MTD~assay[1]-ms_run_ref~ms_run[1]
MTD~assay[1]-quantification_reagent~[MS, MS:1002038, unlabeled sample, ]
MTD~assay[2]-ms_run_ref~ms_run[2]
MTD~assay[2]-quantification_reagent~[MS, MS:1002038, label free sample, ]
MTD~study_variable[1]-assay_refs~assay[1], assay[2]
MTD~study_variable[1]-description~wt

PRH~accession~ambiguity_members~protein_abundance_assay[1]~protein_abundance_assay[2]
PRT~A~B, C~1000~null

PEH~sequence~accession~modifications~charge~retention_time~best_search_engine_score[1]~\
opt_global_cv_MS:1002217_decoy_peptide~peptide_abundance_study_variable[1]~\
peptide_abundance_stdev_study_variable[1]~peptide_abundance_assay[2]~peptide_abundance_assay[1]
PEP~AMK~A~2-UNIMOD:35~2~60|66~0.001~0~150~1~100~200
PEP~AMK~A~null~2~120~0.001~0~150~1~300~null
PEP~AMK~A~null~2~180~0.001~0~150~1~50~0
PEP~BOTHK~B~null~2~60~0.001~0~150~1~400~500
PEP~BOTHK~A~null~2~60~0.001~0~150~1~400~500
PEP~POORK~A~null~2~60~0.2~0~150~1~100~100
PEP~FAKEK~D~null~2~60~0.001~1~150~1~100~100
""".replace("~", "\t")


def read(path, **options):
    assert recognise(path, ReadOptions()) == "mztab"
    export = read_special("mztab", path, ReadOptions(**options))
    assert export.removals[0].kept - sum(each.removed for each in export.removals) == len(export.features)
    return export


def written(tmp_path, text=TEXT):
    (path := tmp_path / "a.mzTab").write_text(text)
    return path


def test_peptide_assays_come_first(tmp_path):
    export = read(written(tmp_path))
    assert export.features[["feature", "protein", "rt"]].to_numpy().tolist() == [
        ["AMK/2", "A", 2],
        ["AMK[2-UNIMOD:35]/2", "A", 1],
        ["BOTHK/2", "A;B", 1],
    ]
    np.testing.assert_allclose(2**export.values, [[350, np.nan], [100, 200], [400, 500]])
    assert export.columns.to_numpy().tolist() == [["/data/run2.mzML", "", "wt"], ["/data/run 1.mzML", "", "wt"]]


@pytest.mark.parametrize(("unit", "rt"), [("UO:0000031, minute", 120), ("UO:0000010, second", 2), (", hour", 7200)])
def test_retention_time_is_in_the_stated_unit(tmp_path, unit, rt):
    units = f"MTD~colunit-peptide~retention_time=[UO, {unit}, ]\nMTD~colunit-peptide~mass=[UO, UO:0000221, dalton, ]\n"
    text = TEXT.replace("\n", "\n" + units.replace("~", "\t"), 1)
    assert read(written(tmp_path, text)).features["rt"][0] == pytest.approx(rt)


def test_an_optional_q_value_is_applied_and_an_absent_one_is_told(tmp_path):
    without = TEXT.replace("q-value", "score")
    export = read(written(tmp_path, without))
    assert "POORK" in set(export.features["peptide"]) and "not applied" in export.messages[-1].text
    export = read(written(tmp_path, without.replace("best_search_engine_score[1]", "opt_global_q-value")))
    assert "POORK" not in set(export.features["peptide"])


def test_other_quantities(tmp_path):
    assert read(written(tmp_path), quantity="protein").features["protein"].tolist() == ["A;B;C"]
    export = read(written(tmp_path), quantity="peptide_abundance_study_variable")
    assert export.columns["run"].tolist() == ["wt"] and export.messages[-1].level == "warning"
    with pytest.raises(InputError, match="no quantity"):
        read(written(tmp_path), quantity="area")


@pytest.mark.parametrize(
    ("first", "second", "channels"),
    [
        ("TMT reagent 126", "TMT6plex-127N", ["127N", "126"]),
        ("iTRAQ reagent 114", "iTRAQ4plex-117", ["117", "114"]),
        ("unlabeled sample", "SILAC heavy", ["heavy", "light"]),
    ],
)
def test_labelled_assays(tmp_path, first, second, channels):
    text = TEXT.replace("ref\tms_run[2]", "ref\tms_run[1]").replace("unlabeled sample", first)
    columns = read(written(tmp_path, text.replace("label free sample", second))).columns
    assert columns["channel"].tolist() == channels and columns["run"].nunique() == 1


def test_semicolons_and_decimal_commas(tmp_path):
    export = read(written(tmp_path, TEXT.replace("\t", ";").replace("0.001", "0,001").replace(";0.2;", ";0,2;")))
    np.testing.assert_array_equal(export.values, read(written(tmp_path)).values)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT.replace("1.0.0", "2.0.0-M"), "small molecules"),
        (TEXT.replace("abundance", "count"), "identifications only"),
        (TEXT[:-9], "line 22"),
        (TEXT.replace("PEH", "COM"), "one PEH"),
        (TEXT.replace("PEP\tPOORK", "EP\tPOORK"), "line 21"),
    ],
    ids=range(5),
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(written(tmp_path, text))


def test_real_files():
    export = read(shared("formats", "mztab", "labelfree_CQI.mzTab"))
    assert export.values.shape == (5, 6) and export.columns["condition"].nunique() == 2
    assert 2 ** export.values[export.features["protein"] == "P63017", 0] == pytest.approx([34.3])
    with pytest.raises(InputError, match="identifications only"):
        read(shared("formats", "mztab", "maxquant.mzTab"))


def test_real_draft():
    path = shared("formats", "mztab", "progenesis_draft.mzTab")
    peptides, proteins = read(path), read(path, quantity="protein")
    assert [(each.removals[0].kept, each.removals[1].removed) for each in (peptides, proteins)] == [
        (1087, 2),
        (1092, 39),
    ]
    assert len(peptides.columns) == 12 and peptides.columns["run"][0] == "mam_042408o_CPTAC_study6_6B011"
    assert 2 ** peptides.values[peptides.features["feature"] == "DPAATSVAAAR/2", 0] == pytest.approx([3161.025])
    assert np.isnan(read(path, decoys="keep", repeats="keep").values).sum() == 164
