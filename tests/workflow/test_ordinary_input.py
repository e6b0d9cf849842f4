"""Names, orders and spellings that must change no result."""

import numpy as np
import pandas as pd
import pytest

from pepweave import prepare, read
from pepweave.errors import InputError
from pepweave.simulate.examples import wide_table
from pepweave.simulate.label_free import simulate_study
from tests.workflow.running import run, small_study, tables_in

STUDY = simulate_study(np.random.default_rng(5), proteins=80, replicates=6, batches=3).matrix
NUMBERS = ["log2_fc", "ci_low", "p_value", "q_value", "n_numerator", "df"]


def results(folder, table=None, sheet=None, *, levels=("treated", "control"), dataset=None, **keys):
    (wide_table(STUDY) if table is None else table).to_csv(folder / "t.tsv", sep="\t", index=False)
    (STUDY.samples if sheet is None else sheet).to_csv(folder / "s.tsv", sep="\t", index=False)
    contrasts = {"c": dict(zip(("numerator", "denominator"), levels, strict=True))}
    data = read(folder / "t.tsv", folder / "s.tsv", **(dataset or {}))
    result = prepare(data, **{"design": "~ condition + batch", "contrasts": contrasts} | keys)
    return result.tables["differential"].set_index("id").sort_index()


def assert_same_numbers(one, other):
    pd.testing.assert_frame_equal(one[NUMBERS], other[NUMBERS], rtol=1e-7)


@pytest.mark.parametrize("levels", [("NA", "1"), ("ko_A", "ko_AB"), ("0.5 µM", "wt/é-2")])
def test_renaming_changes_no_number(tmp_path, levels):
    names = ["1", "01", "1.0", "2nd", "a b", "a-b", "a/b", "é", "ko_A", "ko_AB", "NA", "-1"]
    renamed = dict(zip(STUDY.sample_names, names, strict=True))
    sheet = STUDY.samples.replace(renamed | dict(zip(("treated", "control"), levels, strict=True)))
    table = wide_table(STUDY).rename(columns=renamed)
    assert_same_numbers(results(tmp_path, table, sheet, levels=levels), results(tmp_path))


@pytest.mark.parametrize("keys", [{}, {"normalization": "quantile", "rollup": "median_polish", "imputation": "knn"}])
def test_shuffled_rows_and_columns_change_no_result_and_no_label(tmp_path, keys):
    table = wide_table(STUDY).sample(frac=1, axis=1, random_state=1).sample(frac=1, random_state=2)
    shuffled = results(tmp_path, table, STUDY.samples.sample(frac=1, random_state=3), **keys)
    pd.testing.assert_frame_equal(shuffled, results(tmp_path, **keys), rtol=1e-7)


def test_overlapping_groups_and_repeated_or_empty_genes_keep_their_rows(tmp_path):
    table = wide_table(STUDY).replace({"protein": {"SIM00001": "P1", "SIM00002": "P1;P2", "SIM00003": "P2"}})
    table["gene"] = table["protein"].map({"P1": "G", "P1;P2": "G"})
    found = results(tmp_path, table)
    assert found.loc[["P1", "P1;P2", "P2"], "gene"].tolist() == ["G", "G", ""]
    assert len(found) == len(results(tmp_path))


def test_logarithms_are_not_logged_twice(tmp_path):
    logged = wide_table(STUDY)
    logged[STUDY.sample_names] = np.log2(logged[STUDY.sample_names])
    with pytest.raises(InputError, match="scale"):
        results(tmp_path, logged)
    assert_same_numbers(results(tmp_path, logged, dataset={"scale": "log2"}), results(tmp_path))


def test_numbered_batches_are_a_factor(tmp_path):
    numbered = STUDY.samples.replace({"b1": "1", "b2": "2", "b3": "3"})
    assert_same_numbers(results(tmp_path, sheet=numbered), results(tmp_path))


def test_technical_replicates_of_some_subjects_never_count_as_biological(tmp_path):
    again = STUDY.samples[:2].assign(technical_replicate="2", run=["again1", "again2"])
    sheet = pd.concat([STUDY.samples.assign(technical_replicate="1", run=STUDY.sample_names), again])
    table = wide_table(STUDY).assign(again1=lambda t: t["control_1"], again2=lambda t: t["control_2"])
    assert_same_numbers(results(tmp_path, table, sheet), results(tmp_path))
    with pytest.raises(InputError, match="would count as biological"):
        results(tmp_path, table, sheet.assign(sample=sheet["run"]))


def test_a_config_saved_on_windows_gives_the_same_tables(tmp_path):
    small_study(tmp_path)
    text = "Datasets:\n  d:\n    Path: features.tsv  \n    samples: samples.tsv\n"
    text += "results: {}\nanalyses:\n  é:\n    alpha: {}\n"
    (tmp_path / "clean.yaml").write_text(text.lower().format("clean", "0.01"), encoding="utf-8")
    (tmp_path / "windows.yaml").write_text(text.format("windows", "0,01"), encoding="utf-16", newline="\r\n")
    for name in ("clean", "windows"):
        run(tmp_path, "--configfile", f"{name}.yaml", "tables")
    assert tables_in(tmp_path / "windows") == tables_in(tmp_path / "clean") != {}
