import base64
import datetime
import io
import json
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import parse_qsl, unquote
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy import nan
from numpy.testing import assert_allclose
from PIL import Image

from pepweave.assessment.qc.reference import sample_reference
from pepweave.assessment.qc.stored import read_reference, write_reference
from pepweave.io.storage.files import read_tsv
from pepweave.output.report.charts import HEIGHT, Scale, ma_chart
from pepweave.output.report.contrasts import differential_results
from pepweave.output.report.html import render, setting, with_noun
from pepweave.output.report.page import today
from pepweave.output.report.sample import sample_page, sample_values
from pepweave.simulate.label_free import simulate_study
from tests.helpers import ROOT, small_matrix
from tests.output.report.browser import chromium, opened
from tests.output.report.study import roc_table, write_study

MARKUP, FORMULA = "../<script>\"'#", "_$x^$ é对照"
CONTRAST = f"{FORMULA}_vs_{MARKUP}"
OWN_SCRIPTS = 4  # in a report of one analysis: two of data, plotly and ours


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.scripts, self.attributes, self.texts = 0, [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.scripts += tag == "script"
        self.attributes += attributes

    def handle_data(self, text):
        if text.strip():
            self.texts.append(text.strip())

    def values(self, attribute):
        return [value for name, value in self.attributes if name == attribute]

    def after(self, text, count):
        start = self.texts.index(text) + 1
        return self.texts[start : start + count]


def write_odd_study(folder):
    matrix = simulate_study(np.random.default_rng(1), proteins=80, conditions=[MARKUP, FORMULA], changed=0.3).matrix
    messages = [("info", "A note."), ("warning", f"Mind {MARKUP}")]
    return write_study(matrix, folder, pages=8, messages=messages, evaluation=roc_table(CONTRAST, [FORMULA, "b"]))


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return write_odd_study(tmp_path_factory.mktemp("results"))


@pytest.fixture(scope="module")
def report(results):
    return Page((results / "report.html").read_text(encoding="utf-8"))


def test_names_add_no_script_and_every_link_leads_somewhere_in_the_results(results):
    paths = list(results.rglob("*.html"))
    assert len(paths) == 9
    for path in paths:
        page = Page(path.read_text(encoding="utf-8"))
        assert page.scripts == (OWN_SCRIPTS if path.name == "report.html" else 0)
        assert all(source.startswith("data:image/") for source in page.values("src"))
        by_other_rules = {"results.xlsx", "methods.txt", "main/abundances.h5ad"}
        for link in set(page.values("href")) - by_other_rules:
            if link.startswith("#"):
                assert link[1:] in page.values("id")
            elif not link.startswith("data:"):
                target = (path.parent / unquote(link)).resolve()
                assert target.is_file() and target.is_relative_to(results.resolve())


def test_warnings_stand_by_the_calls_and_the_numbers_are_those_of_the_table(results, report):
    assert report.after("Quality: 1 warning to read before you trust these numbers", 1) == [f"Mind {MARKUP}"]
    assert report.after("Is the experiment sound?", 2) == ["Steps of the analysis", "warning"]
    table = read_tsv(results / "main" / "differential.tsv")
    calls, tested = table.loc[table["significant"], "log2_fc"], table["p_value"].notna()
    sentence = f"{len(calls)} of {tested.sum()} proteins differ significantly between {FORMULA} and {MARKUP}: "
    assert f"{sentence}{(calls > 0).sum()} higher and {(calls < 0).sum()} lower in {FORMULA}." in report.texts
    best = table.loc[table["p_value"].idxmin()]
    words = f"{2 ** abs(best['log2_fc']):.1f}-fold {'higher' if best['log2_fc'] > 0 else 'lower'} in {FORMULA}"
    seen = f"; seen in {best['n_numerator']} of 4 and {best['n_denominator']} of 4 samples"
    assert report.after("Top hits", 3) == [best["gene"], f"{words} than in {MARKUP}", seen]
    assert dict(parse_qsl(report.values("data-state")[0])) == {"view": CONTRAST, "id": best["id"]}
    change = f"{best['log2_fc']:.2f}".replace("-", "\N{MINUS SIGN}")
    assert report.after(f"Samples seen in: {FORMULA} / {MARKUP}", 4) == [
        "Significant",
        best["id"],
        best["gene"],
        change,
    ]


def test_the_answer_comes_first_and_no_filter_is_listed_that_removed_nothing(report):
    sections = [name for name in report.values("id") if re.fullmatch("a1-(summary|results|qc|files)", name)]
    assert sections == ["a1-summary", "a1-results", "a1-qc", "a1-files"]
    start = report.texts.index("What was filtered out")
    assert "0" not in report.texts[start : report.texts.index("Notes from the run")]


def test_the_date_is_todays_unless_it_is_fixed(monkeypatch):
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)
    assert datetime.date.today() <= today() <= datetime.date.today()
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    assert today() == datetime.date(1970, 1, 2)


def test_messages_name_the_rows_but_leave_names_and_settings_alone():
    text = (
        'Features drift in "features", features.tsv and `level: feature`; see a feature\'s min_features, or features.'
    )
    expected = 'Sites drift in "features", features.tsv and `level: feature`; see a site\'s min_features, or sites.'
    assert with_noun(text, "site") == expected


@pytest.mark.slow
def test_the_first_screen_answers_and_a_mailed_copy_explains_its_links(results, tmp_path):
    mailed = Path(shutil.copy(results / "report.html", tmp_path))
    with chromium() as browser, opened(browser, mailed, width=1366, height=768) as page:
        for selector in ("h1", ".finding", ".card", ".top ol"):
            box = page.locator(selector).bounding_box()
            assert box["y"] >= 0 and box["y"] + box["height"] <= 768
        assert page.locator(".top li a").first.get_attribute("href").startswith("#a1-results?view=")
        assert not any(page.locator(f"[data-name^={name}]").is_visible() for name in ("volcano_", "ma_", "pca"))
        page.locator("nav [aria-current]", has_text="Summary").wait_for()
        third = page.locator(".top li a").nth(2)
        third.click()
        page.locator(".detail h3", has_text=third.inner_text()).wait_for()
        page.locator(".checklist").get_by_role("link", name="Missing values").click()
        page.locator("nav [aria-current]", has_text="Quality").wait_for()
        assert page.locator("nav").bounding_box()["y"] == 0
        page.get_by_role("link", name="results.xlsx").click()
        assert "results.xlsx is a separate file" in page.locator(".elsewhere").inner_text()
        assert page.url.startswith(mailed.as_uri())


def test_every_figure_is_indexed_embedded_and_keeps_names_as_text(results, report):
    folder = results / "main" / "figures"
    index = json.loads((folder / "index.json").read_text(encoding="utf-8"))
    assert len(index) == len(report.values("src")) == 13
    assert {path.name for path in folder.iterdir()} == {"index.json", *(e[k] for e in index for k in ("file", "png"))}
    assert {MARKUP, FORMULA} <= set(ElementTree.parse(folder / "pca.svg").getroot().itertext())


def test_a_second_run_gives_the_same_bytes(results, tmp_path):
    def contents(folder):
        files = (path for path in folder.rglob("*.*") if path.is_file())
        return {path.relative_to(folder): path.read_bytes() for path in files}

    assert contents(write_odd_study(tmp_path)) == contents(results)


@pytest.mark.parametrize(
    ("changes", "shown", "hidden"),
    [
        ({"log2_fc": nan, "ci_low": nan}, "p-value", "log2 fold change"),
        ({"p_value": nan, "p_adjusted": nan}, "No test was run", "p-value"),
        ({"call_share": 0.97, "p_binomial": 1e-9}, "97%", "No test was run"),
        ({"log2_fc": nan, "p_value": nan, "significant": False, "note": "too few"}, "too few", "The strongest results"),
    ],
)
def test_results_show_only_the_numbers_that_the_method_gives(results, changes, shown, hidden):
    table = read_tsv(results / "main" / "differential.tsv").assign(**changes)
    analysis = {"anchor": "a1", "noun": "peptide", "of_ratios": False, "figures": []}
    analysis |= {"dataset": "d", "template": "contrasts.html", "settings": {}, "matrix": "normalized matrix"}
    analysis |= {name: [] for name in ("samples", "files", "checks", "conditions", "filtered", "notes")}
    analysis["payload"] = {"left_out": []}
    analysis["methods"] = {"paragraph": "", "references": []}
    analysis["results"] = differential_results({"differential": table}, {})
    text = " ".join(Page(render("analysis.html", analysis=analysis, sample_pages={})).texts)
    assert shown in text and hidden not in text
    assert not re.search(r"\b(nan|None)\b", text)


def test_settings_are_spelled_out():
    assert setting([{"method": "knn", "neighbors": 5}, {"method": "none"}]) == "knn (neighbors: 5); none"
    assert setting({"method": "reference_channel", "references": []}).endswith("(references: found in the sheet)")


def one_sample(name, folder):
    read = small_matrix([[1, 2, 3, nan], [4, nan, 7, nan], [7, 8, 8, nan], [9, 9, 12, nan]], condition="aabb")
    normalized = read.with_values(read.values + 10).take_features(np.array([2, 0, 1])).take_samples(np.array([3, 1, 0]))
    write_reference(sample_reference(read, normalized), folder / "reference")
    reference = read_reference(folder / "reference")
    own = [matrix.take_samples((matrix.samples["sample"] == name).to_numpy()) for matrix in (read, normalized)]
    table = sample_values(*own, reference)
    page = sample_page(table, reference, sample=name, dataset="d", analysis="x", in_analysis=bool(own[1].sample_names))
    assert not re.search(r"\bnan\b", re.sub(r'"data:[^"]*"', "", page))
    return table, Page(page)


def test_a_samples_normalized_values_return_to_their_rows(tmp_path):
    table, page = one_sample("s1", tmp_path)
    assert_allclose(table[["log2_read", "log2_normalized"]], [[2, 12], [nan, nan], [8, 18], [9, nan]])
    assert page.after("Peptides seen, of 4", 2) == ["3", "4"]
    assert page.after("s0", 2) == ["(a)", f"{np.corrcoef([2, 8, 9], [1, 7, 9])[0, 1]:.3f}"]


def test_a_sample_that_the_analysis_leaves_out_still_has_its_page(tmp_path):
    table, page = one_sample("s2", tmp_path)
    assert table["log2_normalized"].isna().all()
    assert any("leaves this sample out" in text for text in page.texts)


def test_a_sample_with_no_values_has_a_page(tmp_path):
    assert one_sample("s3", tmp_path)[1].after("Missing", 1) == ["100.0%"]


def test_the_ma_trend_lies_at_a_planted_shift():
    rng = np.random.default_rng(1)
    chart = ma_chart("", rng.uniform(15, 25, 5000), rng.normal(1, 0.1, 5000), edges=np.array([15, 25]), reach=2)
    heights = [float(point.split(",")[1]) for point in dict(chart.lines)["trend"].split()]
    assert_allclose(heights, HEIGHT / 4, atol=1.5)


def test_the_density_image_is_a_png_with_a_pixel_for_each_cloud():
    chart = ma_chart("", np.array([15.0, 25, 25]), np.array([2.0, -2, -2]), edges=np.array([15, 25]), reach=2)
    pixels = np.asarray(Image.open(io.BytesIO(base64.b64decode(chart.image.partition(",")[2]))))
    assert np.argwhere(pixels[..., 3]).tolist() == [[0, 0], [94, 179]]
    assert pixels[-1, -1].tolist() == [16, 42, 67, 255]


def test_ticks_are_round_and_in_place():
    assert Scale("", 0, 2600, 260, 0).ticks == [(260 - n / 10, f"{n:,}") for n in range(0, 2501, 500)]


def test_pages_need_neither_matplotlib_nor_scipy():
    check = "import sys, pepweave.output.report.sample, pepweave.output.report.page\n"
    check += "assert not {'matplotlib', 'scipy'} & {*sys.modules}"
    subprocess.run([sys.executable, "-c", check], cwd=ROOT / "scripts", check=True)
