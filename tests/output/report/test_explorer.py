import pandas as pd

from pepweave.analyses.timecourse.report import timecourse_views
from pepweave.output.report.contrasts import differential_views
from pepweave.output.report.explorer import scripts
from pepweave.output.report.explorer.payload import _view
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


def page_view(contrast, **settings):
    counts = {"n_numerator": [3, 0, 2, 3], "n_denominator": [0, 3, 2, 3], "is_bound": [True, False, True, False]}
    rows = pd.DataFrame({"id": [*"abcd"], "log2_fc": [2, None, -1, 1], "p_value": [0.1, 0.2, 0.3, 0.4], **counts})
    tables = {"differential": rows.assign(contrast="c", significant=False), "means": rows[["id"]]}
    (view,) = differential_views(tables, {"contrasts": {"c": contrast}, **settings})
    return _view(view, "site")


def test_a_row_is_only_in_a_condition_if_the_other_never_saw_it_even_with_no_fold_change():
    view = page_view({"numerator": "B", "denominator": "A"}, level="feature")
    assert view["data"]["only_in"] == ["only in B", "only in A", "down, absent on one side", ""]
    assert view["data"]["only_side"] == [1, -1, -1, 0]
    assert view["columns"][0]["label"] == "Site"
    assert (view["change"]["up"], view["change"]["unit"]) == ("higher in B", "fold")


def test_a_slope_is_not_written_or_filtered_as_a_fold_change():
    view = page_view({"factor": "age"}, numeric=["age"])
    assert (view["change"]["is_fold"], view["change"]["unit"]) == (False, "log2 change per unit of age")
    assert not any(column.get("as_fold") for column in view["columns"])
