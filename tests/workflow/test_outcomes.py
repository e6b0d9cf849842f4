"""Slopes and hazard ratios reach the page, the workbook and the methods text with their units."""

import openpyxl
import pytest

from pepweave.io.storage.files import write_tsv
from pepweave.io.storage.results import read_table
from pepweave.output.figures.contrasts import change_axis
from tests.analyses.metaprotein.test_outcomes import FIRST, LATER, NUMERIC, QUICK, SURVIVAL
from tests.workflow.running import run, write_config, write_matrix_as_study


@pytest.mark.parametrize(
    ("contrast", "words"),
    [
        ({"factor": "Age"}, "log2 change per unit of Age"),
        ({"interaction": [{"numerator": "b", "denominator": "a"}, {"factor": "age"}]}, "difference in log2 change per"),
        ({"numerator": "b", "denominator": "a"}, "log2 fold change (b / a)"),
    ],
)
def test_an_axis_names_the_unit_of_a_slope(contrast, words):
    assert change_axis("c", {"numeric": ["age"], "contrasts": {"c": contrast}}).startswith(words)


@pytest.mark.slow
def test_a_run_with_a_number_survival_and_a_slope(tmp_path):
    write_matrix_as_study(FIRST, tmp_path)
    (tmp_path / "later").mkdir()
    write_matrix_as_study(LATER, tmp_path / "later")
    write_tsv(LATER.samples.drop(columns="value"), tmp_path / "later/samples.tsv")
    datasets = {
        name: {"path": f"{at}features.tsv", "samples": f"{at}samples.tsv"} for name, at in (("a", ""), ("b", "later/"))
    }
    cohort = QUICK | {"dataset": "a", "validation": ["b"], "covariates": ["age"], "numeric": ["age"]}
    analyses = {"number": cohort | {"outcome": NUMERIC}, "survival": cohort | {"outcome": SURVIVAL}}
    analyses["slope"] = {"dataset": "a", "numeric": ["age"], "contrasts": {"older": {"factor": "age"}}}
    write_config(tmp_path, analyses, datasets=datasets)
    run(tmp_path, "results/report.html", "results/results.xlsx", "results/methods.txt")  # with no page for each sample
    results = tmp_path / "results"
    page, methods = ((results / name).read_text() for name in ("report.html", "methods.txt"))
    contents = str(list(openpyxl.load_workbook(results / "results.xlsx")["Contents"].values))
    for text in (page, " ".join(methods.split()), contents):
        assert "log2 change per unit of age" in text
        assert "log2 change per unit of value" in text
    assert "Survival by predicted risk in a new cohort" in page
    assert "Cox regression" in methods
    assert list(read_table(results / "survival/performance.tsv")["dataset"]) == ["a", "a", "b"]
    assert read_table(results / "number/predictions.tsv")["prediction"].notna().sum() == 120
