"""What a result shows, saves and hands on, for every type of analysis."""

import logging
import pickle
from xml.etree import ElementTree

import anndata
import numpy as np
import pandas as pd
import pytest

import pepweave
from pepweave import InputError
from pepweave.io.storage.results import read_table
from tests.helpers import ROOT
from tests.output.publishing.test_h5ad import write

RELEASE = ROOT / "tests/release/7c0b098"
COHORT = {"type": "metaprotein", "chains": 1, "sweeps": 20, "draws": 10}
COHORT |= {"outcome": {"column": "outcome", "positive": "responder"}}
COHORT |= {"predictor": {"folds": 2, "draws": 4, "permutations": 3, "steps": 5, "models": 10}}
ANALYSES = {
    "Differential": ("label_free", {}),
    "Ratio": ("labelled", {"type": "ratio", "block": "replicate"}),
    "Time course": ("time_course", {"type": "timecourse"}),
    "Similarity": ("cell_cycle", {"type": "similarity", "references": ["SIM00001", "SIM00002"], "resamples": 3}),
    "Metaprotein": ("cohort", COHORT),
    "Saved model": (
        "later_cohort",
        {"type": "metaprotein", "model": RELEASE / "stored/model.parquet", "normalization": "none"},
    ),
}
# The main table, its column of identifiers and the one that names a view, and a number to compare.
MAIN = {
    "Differential": ("differential", "id", "contrast", "log2_fc"),
    "Ratio": ("differential", "id", "contrast", "log2_fc"),
    "Time course": ("timecourse", "id", "test", "p_value"),
    "Similarity": ("similarity", "protein", "reference", "distance"),
    "Metaprotein": ("metaproteins", "metaprotein", None, "p_value"),
}


def frames(study):
    return [pd.read_csv(RELEASE / "data" / study / f"{name}.tsv", sep="\t") for name in ("features", "samples")]


@pytest.fixture(scope="module", params=ANALYSES)
def title(request):
    return request.param


@pytest.fixture(scope="module")
def result(title):
    study, keys = ANALYSES[title]
    return pepweave.analyze(*frames(study), **keys)


def test_it_shows_its_findings_as_text_and_as_html(result, title):
    page = ElementTree.fromstring(f"<div>{result._repr_html_()}</div>")
    assert len(page.findall("table/tbody/tr")) == 5
    for shown in (repr(result), "".join(page.itertext())):
        assert shown.startswith(f"{title} analysis of {len(result.tables['samples'])} samples")
        assert all(each.text in shown for each in result.messages if each.level == "warning")
        assert shown.endswith(", ".join(result.tables))


def test_the_users_text_is_escaped():
    table, sheet = frames("label_free")
    table["protein"] = "<script>" + table["protein"]
    sheet["condition"] = "<img>" + sheet["condition"]
    result = pepweave.analyze(table, sheet.assign(**{"<i>": sheet["condition"]}), statistics="welch_t", block="subject")
    page = ElementTree.fromstring(f"<div>{result._repr_html_()}</div>")
    assert not {"script", "img", "i"} & {element.tag for element in page.iter()}
    hits = result.tables["differential"]["significant"].sum()
    assert page.find("ul/li").text.startswith(f"<img>treated_vs_<img>control: {hits} hit")
    assert "Warning:" in (text := "".join(page.itertext())) and "<script>SIM" in text


def test_figures_show_and_save(result, tmp_path):
    *_, figure = result.figures.values()
    assert all(hasattr(each, "_repr_png_") for each in result.figures.values())
    assert figure._repr_png_().startswith(b"\x89PNG")
    figure.savefig(tmp_path / "figure.svg")
    assert "<text" in (tmp_path / "figure.svg").read_text(encoding="utf-8")  # our style, in which text stays text


def test_an_anndata_has_the_values_and_the_results_also_after_storage(result, title, tmp_path):
    result.to_anndata().write_h5ad(tmp_path / "result.h5ad")
    for data in (result.to_anndata(), anndata.read_h5ad(tmp_path / "result.h5ad")):
        sheet = result.tables["sheet"].set_index("sample")
        assert data.obs.astype(object).to_dict("index") == sheet.to_dict("index")
        if title == "Saved model":
            expected = result.tables["predictions"]["probability"]
            np.testing.assert_array_equal(data.uns["pepweave"]["predictions"]["probability"], expected)
            continue
        abundances = result.tables["abundances"]
        assert list(data.var_names) == abundances["id"].tolist()
        np.testing.assert_array_equal(data.X.T, abundances[list(data.obs_names)])
        name, identifier, view, number = MAIN[title]
        views = dict(list(result.tables[name].groupby(view))) if view else {name: result.tables[name]}
        assert set(data.varm) == set(views)
        for each, rows in views.items():
            expected = rows.set_index(identifier)[number].reindex(abundances["id"])
            assert expected.notna().any()
            np.testing.assert_array_equal(data.varm[each][number], expected)


def test_the_workflows_h5ad_is_that_anndata(result, title, tmp_path):
    stored, direct = anndata.read_h5ad(write(result, tmp_path / "job.h5ad")), result.to_anndata()
    assert stored.shape == direct.shape and set(stored.varm) == set(direct.varm)
    if title != "Saved model":
        np.testing.assert_allclose(stored.X, direct.X)
    for ours, theirs in [(stored.var, direct.var), *((stored.varm[each], direct.varm[each]) for each in direct.varm)]:
        numbers = theirs.select_dtypes(["number", "bool"]).dropna(axis=1, how="all").columns
        assert (list(ours), list(ours.index)) == (list(theirs), list(theirs.index))
        np.testing.assert_allclose(ours[numbers].to_numpy(float), theirs[numbers].to_numpy(float), rtol=1e-9)


def test_an_anndata_can_be_analysed_again(result, title, tmp_path):
    result.to_anndata().write_h5ad(tmp_path / "result.h5ad")
    data = anndata.read_h5ad(tmp_path / "result.h5ad")
    if title == "Saved model":
        with pytest.raises(InputError, match="it has no `X`"):
            pepweave.read(data)
        return
    keys = {
        "Ratio": {"contrasts": {"swap": {"factor": "heavy"}}},  # ratios are values like any other now
        "Similarity": ANALYSES[title][1] | {"min_profiles": 1},
        "Metaprotein": {"contrasts": {"outcomes": {"factor": "outcome"}}},
    }.get(title, ANALYSES[title][1])
    again = pepweave.analyze(data, **keys, normalization="none")
    np.testing.assert_allclose(again.steps["read"].values, data.X.T)
    assert not again.tables[again.analysis.traits.listings[0]].empty


def test_features_keep_their_proteins_through_an_h5ad_file(tmp_path):
    table, sheet = frames("label_free")
    table["protein"] = table["protein"].str.replace(r"SIM0+", "P", regex=True)  # P2 and P10, which anndata reorders
    result = pepweave.prepare(table, sheet, level="feature")
    result.to_anndata().write_h5ad(tmp_path / "result.h5ad")
    found = pepweave.read(anndata.read_h5ad(tmp_path / "result.h5ad")).to_frame()
    assert found.index.tolist() == result.tables["abundances"].set_index(["id", "protein", "gene"]).index.tolist()


def test_the_same_test_of_an_anndata_gives_the_same_numbers():
    first = pepweave.analyze(*frames("label_free"), statistics="linear")
    again = pepweave.analyze(first.to_anndata(), statistics="linear", normalization="none")
    one, other = (each.tables["differential"].dropna(subset="p_value") for each in (first, again))
    pd.testing.assert_frame_equal(*(each[["id", "gene", "log2_fc", "p_value"]] for each in (one, other)))


def test_a_result_can_be_pickled(result):
    restored = pickle.loads(pickle.dumps(result))
    assert repr(restored) == repr(result)
    pd.testing.assert_frame_equal(restored.tables["pca"], result.tables["pca"])


def test_a_changed_table_changes_nothing_else(tmp_path):
    result = pepweave.analyze(*frames("label_free"))
    before = repr(result)
    result.tables["differential"].loc[:, "significant"] = False
    result.save("differential", tmp_path / "table.tsv")
    assert repr(result) == before and read_table(tmp_path / "table.tsv")["significant"].any()


def test_analyze_logs_its_warnings_and_prepare_nothing(caplog):
    keys = {"statistics": "welch_t", "block": "subject"}
    with caplog.at_level(logging.INFO, "pepweave"):
        pepweave.prepare(*frames("label_free"), **keys)
        assert not caplog.records
        result = pepweave.analyze(*frames("label_free"), **keys)
    assert [(each.levelname.lower(), each.message) for each in caplog.records] == [
        (each.level, each.text) for each in result.messages
    ]
    assert "WARNING" in caplog.text


def test_a_wrong_name_or_format_is_refused(tmp_path):
    result = pepweave.prepare(*frames("label_free"), normalization=["median", "none"])
    with pytest.raises(KeyError, match='The closest is "differential"'):
        result.tables["diferential"]
    with pytest.raises(InputError, match='The closest is "differential"'):
        result.save("diferential", tmp_path / "table.tsv")
    with pytest.raises(InputError, match='The closest is "median"'):
        result.save("differential", tmp_path / "table.tsv", variant="medain")
    for path in (tmp_path, tmp_path / "table.xlsx", tmp_path / "table.CSV"):
        with pytest.raises(InputError, match=r"one \.tsv file"):
            result.save("differential", path)
    assert not list(tmp_path.iterdir())
