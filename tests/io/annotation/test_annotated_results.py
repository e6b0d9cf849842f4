import pandas as pd
import pytest
from openpyxl import load_workbook

import pepweave
from pepweave.io.storage.results import read_table
from tests.helpers import ROOT
from tests.workflow.running import rules_run, run, small_study, write_config

TYPES = {
    "label_free": ({}, "differential"),
    "pulldown": ({"type": "pulldown", "control": "IgG"}, "interactors"),
    "labelled": ({"preset": "ting2009"}, "differential"),
    "time_course": ({"type": "timecourse", "time": "time", "replicate": "replicate"}, "timecourse"),
    "cell_cycle": ({"type": "similarity", "references": ["gSIM00001"]}, "similarity"),
    "cohort": ({"type": "metaprotein", "heat_maps": ["gSIM00001"]}, "memberships"),
}


def annotation_of(proteins):
    names = proteins.dropna().drop_duplicates()
    return pd.DataFrame({"protein": names, "gene": "g" + names, "description": "=1+1 " + names})


@pytest.mark.parametrize(
    "example", [pytest.param(name, marks=[pytest.mark.slow] * (name in ("cohort", "time_course"))) for name in TYPES]
)
def test_every_types_results_have_genes_and_end_in_descriptions(example):
    folder, (keys, main) = ROOT / "resources/example" / example, TYPES[example]
    table = pd.read_csv(next(folder.glob("features.tsv*")), sep="\t")
    table = table[table["protein"].isin(sorted(table["protein"].dropna().unique())[:60])]
    data = pepweave.read(table, folder / "samples.tsv", annotation=annotation_of(table["protein"]))
    tables = pepweave.prepare(data, **keys).tables
    for rows in (tables[name] for name in tables if not name.startswith("abundances")):
        assert "gene" not in rows or rows.columns[-1] == "description"
    rows = tables[main].query("protein != ''")
    assert len(rows) and rows["gene"].eq("g" + rows["protein"]).all()
    assert rows["description"].eq("=1+1 " + rows["protein"]).all()
    assert "description" not in tables["abundances"]


@pytest.mark.slow
def test_a_run_carries_the_annotation_to_gene_sets_workbook_and_methods(tmp_path):
    names = annotation_of(small_study(tmp_path).matrix.features["protein"])
    names.to_csv(tmp_path / "names.tsv", sep="\t", index=False)
    (tmp_path / "sets.gmt").write_text("\t".join(["first", "its own words", *names["gene"][:30]]) + "\n")
    datasets = {"study": {"path": "features.tsv", "samples": "samples.tsv", "annotation": "names.tsv"}}
    write_config(tmp_path, {"a": {"gene_sets": "sets.gmt"}}, datasets=datasets)
    results = tmp_path / "results"
    run(tmp_path, "results/results.xlsx", "results/methods.txt")
    table = read_table(results / "a/differential.tsv")
    assert table["description"].eq("=1+1 " + table["protein"]).all()
    assert set(read_table(results / "a/enrichment.tsv")["description"]) == {"its own words"}
    cell = load_workbook(results / "results.xlsx")["a differential"].cell(2, table.shape[1])
    assert (cell.value, cell.data_type) == (table["description"][0], "s")
    assert '"names.tsv"' in (results / "methods.txt").read_text()
    assert not rules_run(run(tmp_path, "results/results.xlsx"))
