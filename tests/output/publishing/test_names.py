"""Awkward names, through the whole workflow and into Snakemake's own report."""

import html
import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from docutils.core import publish_parts
from snakemake.assets import Assets

from pepweave.output.publishing.captions import as_rst
from pepweave.paths import unique_name
from pepweave.simulate.label_free import simulate_study
from tests.workflow.running import run, write_config, write_matrix_as_study

ANALYSIS = "../../</script><b>{x}*a*`b`_"
DATASET = "../../d '$x$'"
CONDITIONS = {"control": "$\\frac{a$ <i>", "treated": '=1+1 & "b"'}
CONTRASTS = ["../../../up", "../../../UP", "x" * 300 + "1", "x" * 300 + "2", "</script>{y} |z| $a_b$"]
SAMPLES = ["../../../s", "=A1", "<b>s</b>", "$s_1$", "/s", "007"]


def test_names_that_differ_in_letter_case_get_files_of_their_own():
    taken = set()
    assert [unique_name(name, taken) for name in ("a", "A", "a", "a~2")] == ["a", "A~2", "a~3", "a%7E2"]


@pytest.mark.parametrize("text", [ANALYSIS, ".. include:: x", "1. a_ [1]_ |b| :raw:`c` http://d.org e@f.org \\ g::"])
def test_rst_holds_no_markup(text):
    body = publish_parts(as_rst(text), writer="html")["body"].strip()
    assert body.count("<") == 2 and html.unescape(body) == f"<p>{text}</p>"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("names") / "a/b/c/study"
    folder.mkdir(parents=True)
    matrix = simulate_study(np.random.default_rng(3), proteins=80, replicates=3, effect=3).matrix
    samples = matrix.samples.assign(sample=SAMPLES, condition=matrix.samples["condition"].map(CONDITIONS))
    names = "=$<i>" + matrix.features["protein"].str[-3:] + "$"
    write_matrix_as_study(
        replace(matrix, samples=samples, features=matrix.features.assign(protein=names, gene=names)), folder
    )
    contrast = {"numerator": CONDITIONS["treated"], "denominator": CONDITIONS["control"]}
    analyses = {ANALYSIS: {"contrasts": {name: dict(contrast) for name in CONTRASTS}}}
    write_config(folder, analyses, datasets={DATASET: {"path": "features.tsv", "samples": "samples.tsv"}})
    run(folder)
    return folder


@pytest.mark.slow
def test_no_file_leaves_the_results_or_takes_another_s_place(study):
    files = [path for path in study.parents[3].rglob("*") if path.is_file()]
    outside = [path for path in files if not {study / "results", study / ".snakemake"} & set(path.parents)]
    assert sorted(path.name for path in outside) == ["config.yaml", "features.tsv", "samples.tsv"]
    assert len({str(path).casefold() for path in files}) == len(files)
    (index,) = study.glob("results/*/figures/index.json")
    figures = json.loads(index.read_text(encoding="utf-8"))
    assert [each["contrast"] for each in figures if each["title"] == "Volcano plot"] == CONTRASTS
    assert len(list(index.parent.glob("*.svg"))) == len(list(index.parent.glob("*.png"))) == len(figures)


@pytest.mark.slow
def test_names_are_text_in_the_figures_the_workbook_and_the_methods(study):
    elements = [each for path in study.glob("results/*/figures/*.svg") for each in ElementTree.parse(path).iter()]
    assert not {each.tag.rpartition("}")[2] for each in elements} & {"script", "b", "i"}
    shown = "\n".join(each.text or "" for each in elements if each.tag.endswith("text"))
    assert [name for name in (*SAMPLES, *CONDITIONS.values(), "=$<i>") if name not in shown] == []
    book = openpyxl.load_workbook(study / "results/results.xlsx")
    assert book["Contents"]["B2"].value == ANALYSIS
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert [cell.value for cell in book.worksheets[2][1][3:]] == SAMPLES
    text = (study / "results/methods.txt").read_text(encoding="utf-8")
    assert [name for name in (ANALYSIS, *CONTRASTS, *CONDITIONS.values()) if name not in text] == []
    assert 'read as a wide table, taking the quantity "intensity"' in text and "6 samples" in text


@pytest.mark.slow
def test_snakemake_s_report_has_captions_categories_and_labels(study, tmp_path):
    if not all((Assets.base_path() / asset).exists() for asset in Assets.spec):
        pytest.skip("this Snakemake lacks its report's scripts, and would download them")
    run(study, "--report", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    results, categories = (
        json.loads(re.search(rf"id=.{name}.>\s*var {name} = (.*?);\s*</script>", page, re.DOTALL)[1])
        for name in ("results", "categories")
    )
    assert set(categories) == {"Summary", "Tables", "Figures"}
    assert [name.replace("\N{WORD JOINER}", "") for name in categories["Figures"]] == [ANALYSIS]
    assert "</script><b>" not in page and "</script>{y}" not in page and "system-message" not in page
    assert all(each["labels"] and each["caption"].count("<") == 2 for each in results.values())
    figures = [each for each in results.values() if each["name"].endswith(".svg")]
    assert len(figures) == len(list(study.glob("results/*/figures/*.svg")))
    assert all(ANALYSIS in html.unescape(each["caption"]) for each in figures)
