"""What a reader takes from a lone copy of the report, and the evidence behind a row, checked against the tables."""

import io
import re
import time
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pytest
from matplotlib.image import imread

from pepweave.io.storage.results import read_abundances, read_sheet, read_table
from pepweave.simulate.label_free import simulate_study
from pepweave.simulate.time_course import simulate_time_course
from tests.helpers import ROOT
from tests.output.report.browser import opened, switch_to
from tests.output.report.firefox import firefox
from tests.workflow.running import run, write_config, write_matrix_as_study

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("take_away")]

GENES = ["=1+1", "SEPT2", "1-Mar", "007", "2310009E13", "肌动蛋白β", '<b>"&amp;', "_x0041_", "@SUM(A1)"]
NUMBERS = ["log2_fc", "p_value", "q_value", "ci_low", "ci_high", "n_numerator"]
ONE_SIDED, PICKED = "SIM00020", "SIM00002"


def awkward_study():
    """Genes that a spreadsheet would misread, a protein in one condition only, and a sample that was spoilt."""
    options = {"proteins": 120, "conditions": ("control", "treated"), "replicates": 5, "effect": 3, "changed": 0.2}
    matrix = simulate_study(np.random.default_rng(0), **options).matrix
    genes = matrix.features["gene"].replace({f"Gene{at:05}": gene for at, gene in enumerate(GENES, 1)})
    values, own = matrix.values.copy(), (matrix.features["protein"] == ONE_SIDED).to_numpy()
    values[:, 0] += np.random.default_rng(2).normal(0, 1.5, 120)[pd.factorize(matrix.features["protein"])[0]]
    values[own, :5] = np.nan
    values[own, 5:] = np.nanmean(values) + np.random.default_rng(1).normal(2, 0.2, (own.sum(), 5))
    return replace(matrix, values=values, features=matrix.features.assign(gene=genes))


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("take_away")
    course = simulate_time_course(np.random.default_rng(1), proteins=25, changed=0.4).matrix
    datasets = {}
    for name, matrix in {"study": awkward_study(), "course": course}.items():
        (folder / name).mkdir()
        write_matrix_as_study(matrix, folder / name)
        datasets[name] = {"path": f"{name}/features.tsv", "samples": f"{name}/samples.tsv"}
    example = ROOT / "resources/example/labelled"
    datasets["labelled"] = {"path": str(example / "features.tsv.gz"), "samples": str(example / "samples.tsv")}
    contrasts = {"cold_vs_warm": {"numerator": "cold", "denominator": "warm"}}
    analyses = {
        "diet": {"dataset": "study", "labels": [PICKED]},
        "swap": {"dataset": "labelled", "type": "ratio", "contrasts": contrasts},
        "course": {"dataset": "course", "type": "timecourse", "level": "feature"},
    }
    write_config(folder, analyses, datasets=datasets)
    run(folder, "results/report.html")
    (folder / "mailed").mkdir()
    (folder / "results/report.html").rename(folder / "mailed/report.html")
    return folder / "results"


@pytest.fixture
def page(browser, results):
    with opened(browser, results.parent / "mailed/report.html", width=1366, height=768) as shown:
        yield shown


@pytest.fixture
def table(results):
    return read_table(results / "diet/differential.tsv").set_index("id")


def saved(page, button):
    with page.expect_download() as waiting:
        button.click()
    return waiting.value.suggested_filename, waiting.value.path().read_bytes()


def workbook_rows(content):
    head, *rows = openpyxl.load_workbook(io.BytesIO(content))["Rows"].rows
    assert not any(cell.data_type == "f" for row in rows for cell in row)
    return pd.DataFrame([[cell.value for cell in row] for row in rows], columns=[cell.value for cell in head])


def assert_agrees(rows, table):
    expected = table.loc[rows["id"]]
    assert rows["gene"].tolist() == expected["gene"].tolist()
    assert rows["significant"].tolist() == expected["significant"].tolist()
    assert all(rows[name].dtype.kind in "fi" for name in NUMBERS)
    np.testing.assert_allclose(rows[NUMBERS], expected[NUMBERS].replace([np.inf, -np.inf], np.nan), rtol=1e-6)


def svg_texts(content):
    return ["".join(node.itertext()) for node in ElementTree.fromstring(content).findall(".//{*}text")]


def assert_is_picture(content):
    pixels = imread(io.BytesIO(content))
    assert pixels.shape[1] >= 1200 and (pixels[..., 3] == 1).all()
    assert 0.005 < (pixels[..., :3].min(axis=2) < 0.9).mean() < 0.9


def choose(part, name):
    part.get_by_label("Search").fill(name)
    part.locator(".results tbody button", has_text=name).first.click()
    part.locator(".detail h3", has_text=name).wait_for()
    plot = part.locator(".detail .plot").first
    plot.locator(".point").first.wait_for(state="attached")
    return part.locator(".sentence").inner_text(), plot.evaluate("area => area.data")


def test_all_the_filtered_rows_are_saved_in_the_tables_order(page, table):
    part = page.locator("#a1")
    name, content = saved(page, part.get_by_role("button", name="Save rows"))
    rows = workbook_rows(content)
    assert name == "diet_treated_vs_control.xlsx"
    assert sorted(rows["id"]) == sorted(table.index) and set(GENES) <= set(
        rows["gene"].replace("_x005f_x0041_", GENES[7])
    )
    assert_agrees(rows.replace("_x005f_x0041_", GENES[7]), table)  # openpyxl leaves a workbook's own escape as it is

    part.get_by_label("Direction").select_option(index=2)
    part.locator(".results thead").get_by_role("button", name=re.compile("fold change", re.IGNORECASE)).click()
    rows = workbook_rows(saved(page, part.get_by_role("button", name="Save rows"))[1])
    assert rows["id"].tolist() == table.query("log2_fc < 0").sort_values("log2_fc").index.tolist()


def test_copied_rows_mark_their_text_as_text(page, table):
    page.locator("#a1").get_by_role("button", name="Copy rows").click()
    page.get_by_text(f"Copied {len(table)} rows.").wait_for()
    page.evaluate("""() => addEventListener("paste", (event) => {
        const { rows } = new DOMParser().parseFromString(event.clipboardData.getData("text/html"), "text/html")
          .querySelector("table");
        const cells = [...rows].map((row) => [...row.cells].map((c) => [c.textContent, c.getAttribute("style")]));
        window.pasted = [cells, event.clipboardData.getData("text/plain")];
    })""")
    page.keyboard.press("Control+V")
    (head, *cells), plain = page.wait_for_function("() => window.pasted").json_value()
    rows = pd.DataFrame(cells, columns=[text for text, _ in head])
    expected = table.loc[rows["id"].str[0]]
    assert rows["gene"].tolist() == [[gene, 'mso-number-format:"\\@"'] for gene in expected["gene"]]
    assert rows["log2_fc"].str[1].isna().all()
    np.testing.assert_allclose(pd.to_numeric(rows["log2_fc"].str[0]), expected["log2_fc"], rtol=1e-6)
    lines = pd.read_csv(io.StringIO(plain), sep="\t", quoting=3, dtype={"gene": str})
    assert lines["gene"].tolist() == expected["gene"].replace({"=1+1": "'=1+1", "@SUM(A1)": "'@SUM(A1)"}).tolist()
    np.testing.assert_allclose(lines["q_value"], expected["q_value"], rtol=1e-6)


def test_a_saved_volcano_has_every_point_and_the_picked_name(page, table):
    explorer = page.locator("#a1 .explorer")
    name, content = saved(page, explorer.get_by_role("button", name="Save as SVG: Volcano plot"))
    assert name == "diet_Volcano_plot.svg"
    assert table["gene"][PICKED] in svg_texts(content)
    layer = ElementTree.fromstring(content).find(".//{*}g[@class='scatterlayer mlayer']")
    places = {node.get("transform") for node in layer.findall(".//{*}g[@class='points']/{*}path")}
    drawn = np.sort([float(re.search(r"\(([^,]+)", place)[1]) for place in places])
    assert np.corrcoef(drawn, np.sort(table.dropna(subset="p_value")["log2_fc"]))[0, 1] > 0.99999
    assert_is_picture(saved(page, explorer.get_by_role("button", name="Save as PNG: Volcano plot"))[1])


def test_every_plot_has_its_buttons_and_a_printed_one_is_its_file(page, results):
    page.locator("#a1 .heatmaplayer image").wait_for(state="attached")
    assert page.locator("figure:has(.plot, img):not(:has(.save-plot))").count() == 0
    assert_is_picture(saved(page, page.locator("#a1 figure:has(.heatmaplayer)").get_by_text("PNG", exact=True))[1])
    figure = page.locator("#a1 figure[data-name]:visible").first
    stem = figure.get_attribute("data-name")
    file = (results / f"diet/figures/{stem}.svg").read_bytes()
    assert saved(page, figure.get_by_text("SVG", exact=True)) == (f"diet_{stem}.svg", file)
    assert_is_picture(saved(page, figure.get_by_text("PNG", exact=True))[1])


def test_the_evidence_opens_with_a_sentence(page, table):
    part, whole = page.locator("#a1"), table.query("n_numerator == 5 and n_denominator == 5")
    for row, word in (
        (whole.loc[whole["log2_fc"].idxmax()], "higher"),
        (whole.loc[whole["log2_fc"].idxmin()], "lower"),
    ):
        sentence = choose(part, row.name)[0]
        found = re.match(
            rf"([\d.]+)-fold {word} in treated than in control; seen in 5 of 5 and 5 of 5 samples; ", sentence
        )
        assert float(found[1]) == pytest.approx(2 ** abs(row["log2_fc"]), rel=0.05)
        assert ("not significant" in sentence) != row["significant"]
    only = "Only in treated; seen in 5 of 5 samples of treated and 0 of 5 of control"
    assert choose(part, ONE_SIDED)[0].startswith(only)


def test_suspects_are_ringed_and_named_in_the_components(page, results):
    samples = read_table(results / "diet/qc/samples.tsv")
    suspects = samples.loc[samples["suspect"] != "", "sample"].tolist()
    assert "control_1" in suspects
    page.locator("#a1 .pca .legendtext", has_text="suspect").wait_for(state="attached")
    assert sorted(page.locator("#a1 .pca .annotation-text").all_text_contents()) == sorted(suspects)
    assert "swapped labels" in switch_to(page, "swap").locator(".pca figcaption").text_content()


def test_a_ratios_peptides_support_its_call_whichever_way_the_labels_lie(page, results):
    best = read_table(results / "swap/differential.tsv").query("n_features > 3").nsmallest(1, "p_value").iloc[0]
    sentence, traces = choose(switch_to(page, "swap"), best["id"])
    assert f"in cold than in warm; a ratio in {best['n_numerator']} of 20 runs" in sentence
    *peptides, protein = np.array([each["y"][:-1] for each in traces if len(each["y"]) > 1], dtype=float)
    sheet, tested = read_sheet(results / "swap/qc/sheet.tsv"), read_abundances(results / "swap/abundances.tsv")
    turned = tested.loc[best["id"], sheet["sample"]].to_numpy(float) * np.where(sheet["heavy"] == "cold", 1, -1)
    assert sheet["heavy"].nunique() == 2
    np.testing.assert_allclose(np.sort(protein), np.sort(turned), atol=0.0051)
    assert np.nanmedian(np.abs(peptides - protein)) < 0.3
    assert np.nanmedian(peptides) == pytest.approx(best["log2_fc"], abs=0.25)


def test_a_site_shows_its_own_replicates_and_band_against_time(page, results):
    best = read_table(results / "course/timecourse.tsv").nsmallest(1, "p_value").iloc[0]
    part = switch_to(page, "course")
    sentence, (band, *replicates, course) = choose(part, best["id"])
    assert "at its peak" in sentence and f"seen in {best['n_observed']} of" in sentence
    changes = read_table(results / "course/time_changes.tsv").loc[lambda rows: rows["id"] == best["id"]]
    sheet = read_sheet(results / "course/qc/sheet.tsv")
    assert course["x"] == sorted(set(sheet["time"].astype(float)))
    assert course["y"] == pytest.approx([0, *changes["log2_fc"]], abs=0.0051)
    assert band["y"] == pytest.approx([0, *changes["ci_high"], *changes["ci_low"][::-1], 0], abs=0.0051)
    own = read_abundances(results / "course/abundances.tsv").loc[best["id"]]
    for trace, (_, samples) in zip(replicates, sheet.groupby("replicate", sort=False), strict=True):
        values = own[samples.sort_values("time", key=pd.to_numeric)["sample"]].to_numpy(float)
        moved = np.array(trace["y"], dtype=float) - values
        assert np.nanmax(moved) - np.nanmin(moved) < 0.011


# Marionette leaves a socket open for each try at reaching a Firefox that is still starting.
@pytest.mark.filterwarnings("ignore:unclosed <socket:ResourceWarning")
def test_firefox_searches_reloads_and_saves(results, table, tmp_path):
    def download(selector, name):
        session.find_element("css selector", selector).click()
        file, limit = tmp_path / name, time.monotonic() + 30
        while not (file.exists() and file.stat().st_size) or any(tmp_path.glob("*.part")):
            assert time.monotonic() < limit, f"{name} was not saved"
            time.sleep(0.05)
        return file.read_bytes()

    def heading(text):
        session.find_element(
            "xpath", f"//*[@id='a1'][@data-ready]//*[contains(@class, 'detail')]//h3[contains(., '{text}')]"
        )

    with firefox(tmp_path) as session:
        session.navigate((results.parent / "mailed/report.html").as_uri())
        heading("SIM")
        svg = download("#a1 .explorer [aria-label='Save as SVG: Volcano plot']", "diet_Volcano_plot.svg")
        assert table["gene"][PICKED] in svg_texts(svg)
        assert_is_picture(download("#a1 .explorer [aria-label='Save as PNG: Volcano plot']", "diet_Volcano_plot.png"))
        printed = session.find_elements("css selector", "#a1 figure[data-name]")
        stem = next(figure for figure in printed if figure.is_displayed()).get_attribute("data-name")
        assert_is_picture(download(f"#a1 [data-name='{stem}'] [aria-label^='Save as PNG']", f"diet_{stem}.png"))

        session.find_element("css selector", "#a1 [aria-label=Search]").send_keys("SEPT2, 1-Mar")
        heading("SEPT2" if table["p_value"]["SIM00002"] < table["p_value"]["SIM00003"] else "1-Mar")
        session.refresh()
        heading("SIM0000")
        rows = workbook_rows(download("#a1 [aria-label^='Save rows']", "diet_treated_vs_control.xlsx"))
        assert sorted(rows["gene"]) == ["1-Mar", "SEPT2"]
        assert_agrees(rows, table)
        session.find_element("css selector", "#a1 [aria-label^='Copy rows']").click()
        session.find_element("xpath", "//*[text()='Copied 2 rows.']")
