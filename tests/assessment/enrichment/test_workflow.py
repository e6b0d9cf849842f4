import pandas as pd
import pytest

from tests.workflow.running import rules_run, run, small_study, write_config


@pytest.mark.slow
def test_gene_sets_reach_the_report_and_never_redo_the_fit(tmp_path):
    small_study(tmp_path, {"a": {"gene_sets": "sets.gmt"}})
    proteins = pd.read_csv(tmp_path / "features.tsv", sep="\t")["protein"].unique()
    (tmp_path / "sets.gmt").write_text("\t".join(["<b>set", "", *proteins[:30]]))
    run(tmp_path, "results/report.html")
    page = (tmp_path / "results/report.html").read_text(encoding="utf-8")
    assert '<th scope="row" class="set">&lt;b&gt;set</th>' in page

    (tmp_path / "other.gmt").write_text("\t".join(["other", "", *proteins[30:60]]))
    write_config(tmp_path, {"a": {"gene_sets": "other.gmt", "enrichment": {"min_size": 3}}})
    redone = rules_run(run(tmp_path, "tables"))
    assert "enrich" in redone
    assert "fit" not in redone

    write_config(tmp_path, {"a": {}})
    run(tmp_path, "tables")
    assert not (tmp_path / "results/a/enrichment.tsv").exists()
