import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pepweave import prepare
from pepweave.analyses.similarity.compartments.clouds import Separations
from pepweave.analyses.similarity.compartments.probabilities import _log_densities
from pepweave.errors import InputError
from tests.benchmarks import compartment_accuracy as hyperlopit
from tests.helpers import small_matrix
from tests.output.report.test_pages import MARKUP, OWN_SCRIPTS, Page
from tests.workflow.running import run, write_config, write_matrix_as_study

NAMES = ["007", "golgi", "nucleus", MARKUP, "unlisted"]


def fractions(spread=0.25, each=120, markers=25, plexes=1):
    """Five simulated compartments in six fractions, with 2 to 4 spectra a protein. The last has no markers."""
    rng = np.random.default_rng(0)
    truth = pd.Series(NAMES * each, [f"P{number:04}" for number in range(5 * each)], name="compartment")
    centres = np.tile(2 * np.eye(5, 6), (each, plexes)) + rng.normal(0, spread, (5 * each, 6 * plexes))
    owners = np.repeat(np.arange(5 * each), rng.integers(2, 5, 5 * each))
    values = 20 + centres[owners] + 0.2 * rng.standard_t(4, (len(owners), 6 * plexes))
    matrix = small_matrix(values, proteins=truth.index[owners], plex=np.repeat(list("ab")[:plexes], 6))
    return matrix, truth, truth[: 5 * markers].loc[lambda listed: listed != "unlisted"]


@pytest.fixture
def mapped(tmp_path):
    def result(matrix, markers, **keys):
        markers.rename_axis("protein").rename("compartment").to_csv(tmp_path / "markers.tsv", sep="\t")
        return prepare(matrix, type="similarity", compartments=str(tmp_path / "markers.tsv"), **keys)

    return result


def calls(result, truth):
    table = result.tables["compartments"].set_index("protein").loc[truth.index]
    return table.assign(right=table["compartment"] == truth)


def told(result):
    return " ".join(result.tables["messages"]["text"])


def test_the_density_is_students_t():
    point, variances = np.array([1.0, -2, 0.5]), np.array([0.5, 2, 3])
    apart = Separations(np.array([[point**2 @ (1 / variances)]]), np.log([[variances.prod()]]), np.array([[3.0]]))
    expected = stats.multivariate_t.logpdf(point, None, np.diag(1.5 * variances), 6)
    assert _log_densities(apart, 6, 1.5).item() == pytest.approx(expected)


def test_planted_compartments_are_found_despite_wrong_markers_and_an_unlisted_one_gets_none(mapped):
    matrix, truth, markers = fractions()
    markers = markers.mask(markers.index.isin(["P0000", "P0002"]), "golgi")
    table = calls(mapped(matrix, markers), truth)
    assert table.loc[truth != "unlisted", "right"].mean() > 0.96
    assert table.loc[truth == "unlisted", "probability"].isna().mean() > 0.95
    assert table.loc["P0002", ["compartment", "marker_of", "is_marker"]].tolist() == ["nucleus", "golgi", True]


def test_probabilities_are_calibrated_where_compartments_overlap(mapped):
    matrix, truth, markers = fractions(spread=0.9, each=300, markers=50)
    matrix = matrix.take_features((matrix.features["protein"].map(truth) != "unlisted").to_numpy())
    table = calls(mapped(matrix, markers), truth[truth != "unlisted"]).query("not is_marker")
    bins = table.groupby(pd.cut(table["probability"], [0, 0.7, 0.9, 1]))[["probability", "right"]].mean()
    assert bins["right"].tolist() == pytest.approx(bins["probability"].tolist(), abs=0.08)


def test_shuffled_markers_predict_neither_themselves_nor_anything_else(mapped):
    matrix, truth, markers = fractions(each=30, markers=8)
    rng = np.random.default_rng(1)
    results = [mapped(matrix, pd.Series(rng.permutation(markers), markers.index)) for _ in range(6)]
    assert np.mean([each.tables["compartment_scores"]["recall"] for each in results]) < 0.35  # chance is 0.25
    assert max(calls(each, truth)["probability"].max() for each in results) < 0.7
    assert all("predicted poorly" in told(each) for each in results)


def test_a_protein_that_one_plex_lacks_is_assigned_by_the_other(mapped):
    matrix, truth, markers = fractions(each=40, markers=10, plexes=2)
    matrix.values[(matrix.features["protein"] > "P0150").to_numpy(), :6] = np.nan
    result = mapped(matrix, markers)
    assert calls(result, truth[truth != "unlisted"]["P0151":])["right"].mean() > 0.9
    assert {"compartment_map", "compartment_profiles"} <= set(result.figures)


def test_a_table_with_one_row_for_each_protein_and_a_screen_beside_the_map(mapped):
    matrix, truth, markers = fractions(each=40, markers=10)
    matrix = matrix.take_features(~matrix.features["protein"].duplicated().to_numpy())
    odd = pd.Series(["golgi", "golgi", "rare", "unknown", "GOLGI"], ["absent", "P0000", "P0104", "P0109", "P0101"])
    result = mapped(matrix, pd.concat([markers, odd]), references=["P0001"])
    assert calls(result, truth[truth != "unlisted"])["right"].mean() > 0.9
    counts = result.tables["compartment_scores"].set_index("compartment")["n_markers"].to_dict()
    assert counts == {"007": 9, "golgi": 11, "nucleus": 10, MARKUP: 10}
    assert len(result.tables["similarity"]) == 200
    assert all(text in told(result) for text in ('(1): "absent"', 'of none: "P0000"', 'left out: "rare"'))


def test_unusable_markers_are_refused(mapped, tmp_path):
    matrix, _, markers = fractions(each=10, markers=5)
    with pytest.raises(InputError, match=r'markers.tsv.*2 compartments.*"xP0000"'):
        mapped(matrix, markers.add_prefix("x")).tables["compartments"]
    with pytest.raises(InputError, match="need a reference"):
        mapped(matrix, markers, positives=["P0001"])
    (path := tmp_path / "other.tsv").write_text("protein\tgroup\nP0001\tgolgi\n", encoding="utf-8")
    with pytest.raises(InputError, match="columns `protein` and `compartment`"):
        prepare(matrix, type="similarity", compartments=str(path)).tables["compartments"]


@pytest.mark.slow
def test_hyperlopit_markers_in_five_folds():
    matrix, truth, _ = hyperlopit.study()
    found = hyperlopit.ours(matrix, truth)
    assert hyperlopit.macro_f1(truth, found["compartment"]) >= 0.85
    assert (found["compartment"] == truth)[found["probability"] > 0.9].mean() >= 0.9


@pytest.mark.slow
def test_the_workflow_reports_a_map_alone_and_beside_a_screen(tmp_path):
    matrix, _, markers = fractions(each=20, markers=8)
    write_matrix_as_study(matrix, tmp_path)
    markers.rename_axis("protein").to_csv(tmp_path / "markers.tsv", sep="\t")
    keys = {"type": "similarity", "compartments": "markers.tsv"}
    write_config(tmp_path, {"map": keys, "both": keys | {"references": ["P0001"], "resamples": 0}})
    run(tmp_path, "all")
    text = (tmp_path / "results/report.html").read_text(encoding="utf-8")
    assert Page(text).scripts == OWN_SCRIPTS + 2  # the data of the second analysis
    assert text.count("<h3>Compartments</h3>") == text.count("<b>Map of the compartments.</b>") == 2
    assert (tmp_path / "results/methods.txt").read_text(encoding="utf-8").count("assigned to compartments") == 2
    sheets = pd.read_excel(tmp_path / "results/results.xlsx", sheet_name=None, engine="calamine")
    assert {"map compartments", "both compartments", "both similarity"} <= set(sheets)
