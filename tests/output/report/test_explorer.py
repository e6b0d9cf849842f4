import pandas as pd

from pepweave.analyses.timecourse.report import timecourse_views
from pepweave.output.report.explorer import scripts
from pepweave.output.report.explorer.scripts import page_scripts, scatter_and_heatmap


def test_the_page_carries_only_the_part_of_plotly_that_it_uses():
    plotly = page_scripts()[0]["text"]
    assert 'name:"heatmap"' in plotly and 'name:"scatter3d"' not in plotly
    assert "Licensed under the MIT license" in plotly
    assert len(plotly) < 1.5e6


def test_a_release_that_was_not_tested_stays_whole(monkeypatch):
    monkeypatch.setattr(scripts, "TRIMMED_PLOTLY", "another")
    assert 'name:"scatter3d"' in page_scripts()[0]["text"]


def test_a_bundle_of_unknown_layout_stays_whole():
    bundle = 'Plotly.register([bar, {name:"heatmap"}]);'
    assert scatter_and_heatmap(bundle) == bundle


def test_a_feature_of_two_proteins_keeps_each_ones_shape():
    rows = pd.DataFrame({"id": "PEPTIDE", "protein": ["A", "B"]})
    tables = {
        "timecourse": rows.assign(test="time", significant=True),
        "shapes": rows.assign(group="", shape=[1, 2], peak_time=[5, 60], amplitude=[1.0, -3.0]),
        "means": pd.DataFrame({"id": ["PEPTIDE"], "mean_log2": 20.0}),
    }
    (view,) = timecourse_views(tables, {"level": "feature"})
    assert view.rows[["protein", "amplitude"]].to_numpy().tolist() == [["A", 1], ["B", -3]]
