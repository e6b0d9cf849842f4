"""One report with all five kinds of analysis, explored as a reader would."""

from dataclasses import replace

import numpy as np
import pytest

from pepweave.io.storage.matrices import read_matrix
from pepweave.io.storage.results import read_abundances, read_tables
from pepweave.matrix import Matrix
from pepweave.simulate.label_free import simulate_study
from tests.helpers import ROOT
from tests.output.report.browser import opened, switch_to
from tests.workflow.running import run, write_config, write_matrix_as_study

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]

MARKUP = "</script><img src=x onerror=alert(1)><b>\"&amp;'%{x}"
EXAMPLES = ("labelled", "time_course", "cell_cycle", "cohort")
OUTCOME = {"column": "outcome", "positive": "responder"}
ANALYSES = {
    "diet": {"dataset": "study", "imputation": "downshift", "statistics": ["moderated_t", "welch_t"]},
    "swap": {"dataset": "labelled", "type": "ratio", "block": "replicate"},
    "course": {"dataset": "time_course", "type": "timecourse"},
    "screen": {"dataset": "cell_cycle", "type": "similarity", "references": ["SIM00001", "SIM00002"]},
    "cohort": {"dataset": "cohort", "type": "metaprotein", "outcome": OUTCOME, "sweeps": 60},
}
ANALYSES["diet"]["comparison_rounds"] = 2
ANALYSES["cohort"]["predictor"] = {"permutations": 5, "draws": 4}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    options = {"proteins": 200, "conditions": ("chow", "fat", MARKUP), "effect": 2, "batches": 2}
    matrix = simulate_study(np.random.default_rng(0), **options).matrix
    features = matrix.features.assign(gene=matrix.features["gene"].replace("Gene00001", MARKUP))
    write_matrix_as_study(replace(matrix, features=features), folder)
    datasets = {"study": {"path": "features.tsv", "samples": "samples.tsv"}}
    for name in EXAMPLES:
        example = ROOT / "resources/example" / name
        datasets[name] = {"path": str(example / "features.tsv.gz"), "samples": str(example / "samples.tsv")}
    write_config(folder, ANALYSES, datasets=datasets)
    run(folder, "results/report.html")
    mailed = folder / "results/report.html"
    (folder / "elsewhere").mkdir()
    mailed.rename(folder / "elsewhere/report.html")
    return folder / "results"


@pytest.fixture
def page(browser, results):
    with opened(browser, results.parent / "elsewhere/report.html") as shown:
        yield shown


def table_of(results, path):
    return read_tables({"table": results / f"{path}.tsv"})["table"]


def shown_rows(part):
    heads = part.locator(".results thead th").all_text_contents()
    rows = part.locator(".results tbody tr").evaluate_all("rows => rows.map(r => [...r.cells].map(c => c.textContent))")
    return [dict(zip(heads, row, strict=True)) for row in rows]


def number(text):
    return float(text.replace("\N{MINUS SIGN}", "-").replace(",", "").replace("\N{EN DASH}", "nan").split()[0])


def log2_of(text):
    size, _, side = text.partition("-fold ")
    return np.log2(float(size)) * {"up": 1, "down": -1}[side]


def assert_shows(rows, table, key, columns):
    assert rows
    for row in rows:
        expected = table.set_index(key).loc[next(iter(row.values()))]
        for head, column in columns.items():
            if head.startswith("Fold change") and row[head] != "\N{EN DASH}":
                if "-fold" in row[head]:
                    assert log2_of(row[head]) == pytest.approx(expected[column], abs=0.075)
                else:
                    assert expected["is_bound"] or 0 in (expected["n_numerator"], expected["n_denominator"])
                continue
            margin = {"rel": 0.05} if column.endswith("_value") else {"abs": 0.0051}
            assert number(row[head]) == pytest.approx(expected[column], nan_ok=True, **margin)


def test_search_sort_and_switch_show_the_tables_numbers(page, results):
    part, columns = page.locator("#a1"), {"Fold change": "log2_fc", "p-value": "p_value", "q-value": "q_value"}
    table = table_of(results, "diet/differential").query("contrast == 'fat_vs_chow'")
    assert_shows(shown_rows(part), table, "id", columns)
    part.get_by_role("button", name="Fold change", exact=True).press("Enter")
    assert [row["Protein"] for row in shown_rows(part)] == table.nsmallest(12, "log2_fc")["id"].tolist()
    part.get_by_label("Only hits").check()
    assert part.locator(".pager [role=status]").inner_text().endswith(f"of {table['significant'].sum()}")
    part.get_by_label("Only hits").uncheck()
    part.get_by_label("Search").fill("gene00007, SIM00009")
    assert {row["Protein"] for row in shown_rows(part)} == {"SIM00007", "SIM00009"}

    part.get_by_label("Comparison", exact=True).select_option(index=1)
    page.wait_for_function("document.querySelectorAll('#a1 .results tbody tr').length === 2")
    assert_shows(
        shown_rows(part), table_of(results, "diet/differential").query("contrast != 'fat_vs_chow'"), "id", columns
    )
    part.get_by_label("Comparison", exact=True).select_option(label="fat_vs_chow, variant welch_t")
    page.wait_for_function("document.querySelectorAll('#a1 .results tbody tr').length === 2")
    variant = table_of(results, "diet/variants/welch_t/differential").query("contrast == 'fat_vs_chow'")
    assert_shows(shown_rows(part), variant, "id", columns)


def test_a_volcano_point_leads_to_its_peptides_with_imputed_values_marked(page, results):
    part = page.locator("#a1")
    table = table_of(results, "diet/differential").query("contrast == 'fat_vs_chow'")
    protein = table.nlargest(1, "log2_fc")["id"].item()
    volcano = part.get_by_role("group", name="Volcano plot")
    volcano.scroll_into_view_if_needed()
    boxes = volcano.locator(".scatterlayer .point").evaluate_all("all => all.map(p => p.getBoundingClientRect())")
    box = max(boxes, key=lambda each: each["x"])
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    volcano.locator(".hovertext").wait_for()
    page.mouse.down()
    page.mouse.up()
    part.locator(".detail h3", has_text=protein).wait_for()
    assert part.locator(".results tr[aria-current] th").inner_text() == protein

    part.get_by_text("The numbers behind this plot").click()
    values = part.get_by_role("region", name="Values in each sample")
    values.wait_for()
    head, summary, *rows = values.locator("tr").evaluate_all(
        "rows => rows.map(r => [...r.cells].map(c => c.textContent))"
    )
    tested = read_abundances(results / "diet/abundances.tsv").loc[protein, head[1:]]
    assert list(map(number, summary[1:])) == pytest.approx(tested.tolist(), abs=0.0051, nan_ok=True)
    matrix = read_matrix(next(results.glob("steps/impute/study-downshift*")))
    own = matrix.features.query("protein == @protein")["feature"]
    assert sorted(row[0] for row in rows) == sorted(own)
    columns = [matrix.sample_names.index(name) for name in head[1:]]
    for name, *cells in rows:
        row = own.index[own == name][0]
        assert list(map(number, cells)) == pytest.approx(matrix.values[row, columns], abs=0.0051)
        assert ["imputed" not in cell for cell in cells] == matrix.observed[row, columns].tolist()
    assert any("imputed" in cell for row in rows for cell in row)


@pytest.mark.parametrize(
    ("name", "path", "first", "key", "columns"),
    [
        ("swap", "differential", None, "id", {"Fold change": "log2_fc", "q-value": "q_value"}),
        ("course", "timecourse", None, "id", {"p-value": "p_value", "q-value": "q_value"}),
        ("screen", "similarity", "reference == 'SIM00001'", "protein", {"Rank": "rank", "Distance": "distance"}),
        ("cohort", "metaproteins", None, "metaprotein", {"Difference (SD)": "difference", "q-value": "q_value"}),
    ],
)
def test_every_kind_of_analysis_can_be_explored(page, results, name, path, first, key, columns):
    part, table = switch_to(page, name), table_of(results, f"{name}/{path}")
    assert not page.locator("#a1").is_visible()
    rows = shown_rows(part)
    assert_shows(rows, table.query(first) if first else table, key, columns)
    chosen = next(iter(rows[2].values()))
    part.locator(".results tbody button").nth(2).press("Enter")
    part.locator(".detail h3", has_text=chosen).wait_for()
    part.locator(".detail .scatterlayer .point").first.wait_for(state="attached")
    part.locator(".heatmaplayer image").wait_for()
    views = part.locator(".explorer select").first
    for index in range(1, views.locator("option").count()):
        views.select_option(index=index)
        part.locator(".explorer .plots .point").first.wait_for(state="attached")


def test_rows_are_filtered_by_direction_and_size(page, results):
    part, table = page.locator("#a1"), table_of(results, "diet/differential").query("contrast == 'fat_vs_chow'")
    part.get_by_label("Direction").select_option(label="higher in chow")
    lacking = (table["n_numerator"] == 0) & (table["n_denominator"] > 0)
    table = table[(table["n_denominator"] > 0) | (table["n_numerator"] == 0)]
    assert part.locator(".pager [role=status]").inner_text().endswith(f"of {((table['log2_fc'] < 0) | lacking).sum()}")
    part.get_by_label("Least change").fill("2")
    assert (
        part.locator(".pager [role=status]").inner_text().endswith(f"of {((table['log2_fc'] <= -1) | lacking).sum()}")
    )


def count_of(part):
    return int(part.locator(".pager [role=status]").inner_text().split()[-1].replace(",", ""))


def names_in(part):
    return part.locator(".results tbody th").all_text_contents()


def paste(page, text):
    field = page.locator("#a1").get_by_label("Search")
    field.fill("")
    field.evaluate(
        """(field, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text", text);
          field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
        }""",
        text,
    )


def test_a_search_selects_its_match_takes_any_list_and_says_what_is_missing_or_hidden(page, results):
    part, table = page.locator("#a1"), table_of(results, "diet/differential").query("contrast == 'fat_vs_chow'")
    part.get_by_label("Search").fill("gene00007")
    part.locator(".detail h3", has_text="SIM00007").wait_for()
    for separator in (" ", ",", "; ", "\t", "\n", "\r\n"):
        paste(page, separator.join(["Gene00007", "sim00009", "Gene0001", "NOSUCH", ""]))
        assert sorted(names_in(part)) == ["SIM00007", "SIM00009"]
        assert part.locator(".missing").inner_text() == "Not found in this table: Gene0001, NOSUCH."

    unchanged = table.loc[~table["significant"], "id"].iloc[-1]
    part.get_by_label("Only hits").check()
    part.get_by_label("Search").fill(unchanged)
    assert names_in(part) == [] and unchanged in part.locator(".hidden-matches").inner_text()
    part.get_by_role("button", name="Clear the filters").click()
    assert names_in(part) == [unchanged] and not part.get_by_label("Only hits").is_checked()


def test_reload_back_and_a_shared_link_show_what_was_chosen(page, browser, results):
    part, steps = page.locator("#a1"), page.evaluate("history.length")
    part.get_by_label("Search").press_sequentially("Gene000")
    assert page.evaluate("history.length") == steps + 1
    part.get_by_label("Comparison", exact=True).select_option(index=1)
    part.get_by_label("Least change").fill("1.2")
    part.get_by_role("button", name="q-value").click()
    part.get_by_role("button", name="q-value").click()
    part.locator(".results tbody input").nth(1).check()
    names = names_in(part)
    part.locator(".results tbody button").nth(2).click()

    def assert_restored(shown):
        shown.locator("#a1 .detail h3", has_text=names[2]).wait_for()
        assert names_in(shown.locator("#a1")) == names
        assert shown.locator("#a1").get_by_label("Least change").input_value() == "1.2"
        assert shown.locator("#a1 .plots .annotation-text").all_text_contents() == [names[1].replace("SIM", "Gene")]

    with opened(browser, results.parent / "elsewhere/report.html") as other:
        other.goto(page.url)
        assert_restored(other)
    page.locator("nav a[href='#a1-qc']").first.click()
    page.wait_for_function("() => location.hash.startsWith('#a1-qc?')")
    page.reload()
    assert_restored(page)
    page.evaluate("(steps) => history.go(steps - history.length)", steps)
    page.wait_for_function("() => !document.querySelector('#a1 [type=search]').value")
    assert count_of(part) == len(table_of(results, "diet/differential").query("contrast == 'fat_vs_chow'"))
    assert part.locator(".results input:checked").count() == 0


def test_a_time_course_is_filtered_by_its_drawn_shapes_by_peak_and_by_fold(page, results):
    part, shapes = switch_to(page, "course"), table_of(results, "course/shapes")
    assert part.locator(".shapes polyline").count() == shapes["shape"].nunique()
    part.get_by_role("button", name="Shape 1").click()
    own = shapes[shapes["shape"] == 1]
    assert count_of(part) == len(own)
    peak = own["peak_time"].mode()[0]
    part.get_by_label("Peak at").select_option(label=f"{peak:g}")
    own = own[own["peak_time"] == peak]
    assert count_of(part) == len(own)
    part.get_by_label("Least change (fold)").fill("2")
    assert count_of(part) == (own["amplitude"].abs() >= 1).sum() > (own["amplitude"].abs() >= 2).sum()


def test_a_change_that_is_no_fold_change_is_filtered_in_its_own_unit(page, results):
    part, table = switch_to(page, "cohort"), table_of(results, "cohort/metaproteins")
    part.get_by_label("Least change (SD)").fill("0.3")
    assert count_of(part) == (table["difference"].abs() >= 0.3).sum()


def test_two_comparisons_are_plotted_against_each_other_with_their_shared_hits(page, results):
    part, table = page.locator("#a1"), table_of(results, "diet/differential")
    here, there = (rows.set_index("id") for _, rows in table.groupby(table["contrast"] != "fat_vs_chow"))
    part.get_by_role("button", name="Compare", exact=True).click()
    plot = part.get_by_role("group", name="Two comparisons", exact=True)
    plot.locator(".scatterlayer .point").first.wait_for(state="attached")
    both = here["significant"] & there["significant"]
    caption = part.locator(".plots figcaption").inner_text()
    assert f"Hits in both: {both.sum()}," in caption
    assert f"Only in fat_vs_chow: {here['significant'].sum() - both.sum()}." in caption
    drawn = plot.evaluate("(plot) => plot.data.flatMap(({ x, y }) => x.map((each, at) => [each, y[at]]))")
    expected = here[["log2_fc"]].assign(other=there["log2_fc"]).dropna().sort_values("log2_fc")
    assert np.array(sorted(point for point in drawn if None not in point)) == pytest.approx(expected.to_numpy())


def test_table_plot_and_evidence_fit_a_laptop_screen(browser, results):
    with opened(browser, results.parent / "elsewhere/report.html", width=1366, height=768) as page:
        for name in reversed(ANALYSES):
            part = switch_to(page, name)
            part.locator(".detail .scatterlayer .point").first.wait_for(state="attached")
            for selector in (".explorer > .controls", ".results", ".plots", ".detail"):
                box = part.locator(selector).bounding_box()
                assert box["y"] >= 40 and box["y"] + box["height"] <= 768, (name, selector)
                assert box["x"] >= 0 and box["x"] + box["width"] <= 1366, (name, selector)


def test_a_variants_name_opens_its_table_and_an_interval_is_one_fact(page, results):
    part = page.locator("#a1")
    table = table_of(results, "diet/variants/welch_t/differential").query("contrast == 'fat_vs_chow'")
    part.get_by_role("link", name="welch_t").press("Enter")
    part.get_by_role("region", name="fat_vs_chow, variant welch_t").wait_for()
    rows = shown_rows(part)
    assert_shows(rows, table, "id", {"p-value": "p_value"})
    ends = part.locator(".facts div", has_text="95% interval").locator("dd").inner_text().split(" to ")
    expected = table.set_index("id").loc[rows[0]["Protein"], ["ci_low", "ci_high"]].tolist()
    assert list(map(number, ends)) == pytest.approx(expected, abs=0.0051)
    assert "the first variant's values" in part.locator(".detail figcaption").inner_text()


def test_predictions_are_coloured_by_the_true_outcome(page, results):
    part = switch_to(page, "cohort")
    part.get_by_label("Table", exact=True).select_option(label="Predictions for cohort")
    legend = part.get_by_role("group", name="Predictions").locator(".legendtext")
    legend.first.wait_for()
    counts = table_of(results, "cohort/predictions")["outcome"].value_counts()
    assert set(legend.all_text_contents()) == {f"{count} {outcome}" for outcome, count in counts.items()}


def test_the_arrow_keys_step_through_the_analyses(page):
    page.get_by_label("Analysis", exact=True).focus()
    for anchor in ("a2", "a3"):
        page.keyboard.press("ArrowDown")
        page.wait_for_selector(f"#{anchor}[data-ready]")
    assert page.locator("[data-analysis]:not(.away)").get_attribute("id") == "a3"


def test_components_take_the_colours_of_any_column(page):
    page.locator("#a1").get_by_label("Colour by").select_option(label="batch")
    page.wait_for_function("document.querySelectorAll('#a1 .pca .legendtext').length === 2")
    assert page.locator("#a1 .pca .scatterlayer .point").count() == 12


def test_markup_in_a_name_stays_text(page):
    part = page.locator("#a1")
    part.get_by_label("Search").fill("onerror")
    assert [row["Gene"] for row in shown_rows(part)] == [MARKUP]
    part.locator(".results tbody tr").click()
    assert part.locator(".detail h3", has_text="onerror").inner_text() == f"{MARKUP} (SIM00001)"
    part.locator(".pca .legendtext").first.wait_for()
    assert any(text.startswith("</script><img") for text in part.locator(".pca .legendtext").all_text_contents())
    assert page.locator("img[src=x]").count() == 0


def test_a_page_that_is_ready_has_its_table_and_linked_plots(browser, results):
    with opened(browser, results.parent / "elsewhere/report.html") as page:
        page.add_init_script("""
            const count = (selector) => document.querySelectorAll(selector).length;
            new MutationObserver(() => {
              window.whenReady ??= [count(".results tbody tr"), count(".explorer .plots .scatterlayer .point")];
            }).observe(document, { subtree: true, attributeFilter: ["data-ready"] });""")
        page.reload()
        page.wait_for_selector("#a1[data-ready]")
        table = table_of(results, "diet/differential").query("contrast == 'fat_vs_chow'")
        assert page.evaluate("whenReady") == [12, table["p_value"].count()]


def test_a_print_has_the_figures_that_were_never_scrolled_to(page):
    unloaded = "[...document.images].filter((image) => !image.naturalWidth).length"
    assert page.evaluate(unloaded) > 0
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.wait_for_function(f"() => {unloaded} === 0")


def test_a_long_axis_title_stays_inside_its_plot(page):
    part = page.locator("#a1")
    part.get_by_label("Comparison", exact=True).select_option(index=1)
    part.get_by_role("button", name="MA plot", exact=True).click()
    plot = part.get_by_role("group", name="MA plot")
    title, area = plot.locator(".ytitle", has_text="…").bounding_box(), plot.bounding_box()
    assert area["y"] <= title["y"] and title["y"] + title["height"] <= area["y"] + area["height"]


def test_a_predicted_sample_is_not_said_to_lack_values(page):
    part = switch_to(page, "cohort")
    part.get_by_label("Table", exact=True).select_option(label="Predictions for cohort")
    part.locator(".facts", has_text="Fold").wait_for()
    assert "not in this page" not in part.locator(".detail").inner_text()


def test_a_phone_needs_no_sideways_scrolling(browser, results):
    with opened(browser, results.parent / "elsewhere/report.html", width=375, height=700) as page:
        for name in ANALYSES:
            switch_to(page, name).locator(".heatmaplayer image").wait_for()  # the last to be drawn
            assert page.evaluate("document.documentElement.scrollWidth") <= 375, name


def test_without_scripts_and_in_print_every_analysis_shows_its_top_hits(browser, results):
    best = table_of(results, "course/timecourse")["id"][0]
    for scripts in (False, True):
        with opened(browser, results.parent / "elsewhere/report.html", scripts=scripts) as page:
            page.emulate_media(media="print" if scripts else "screen")
            assert page.locator("#a3-figures table").get_by_text(best).first.is_visible()


@pytest.fixture(scope="module")
def annotated(tmp_path_factory):
    """A report of proteins with FASTA names, of which the first condition lacks one."""
    folder = tmp_path_factory.mktemp("annotated")
    matrix = simulate_study(np.random.default_rng(0), proteins=60, effect=2).matrix
    lacking = np.outer(
        matrix.features["protein"] == "SIM00003", matrix.samples["condition"] == matrix.samples["condition"][0]
    )
    matrix = Matrix.of(np.where(lacking, np.nan, matrix.values), matrix.features, matrix.samples)
    names = matrix.features["protein"].str.replace(r"SIM(\d+)", r"sp|P\1|E\1_HUMAN", regex=True)
    write_matrix_as_study(replace(matrix, features=matrix.features.assign(protein=names, gene="")), folder)
    (folder / "search.fasta").write_text(f">sp|P00007|E00007_HUMAN Pyruvate kinase {MARKUP} OS=Homo sapiens\nMK\n")
    dataset = {"path": "features.tsv", "samples": "samples.tsv", "annotation": "search.fasta"}
    write_config(folder, {"main": {"labels": ["P00007"]}}, datasets={"study": dataset})
    run(folder, "results/report.html")
    return folder / "results/report.html"


def test_fasta_names_are_short_and_descriptions_are_shown_and_searched(browser, annotated):
    with opened(browser, annotated) as shown:
        part = shown.locator("#a1")
        part.get_by_label("Search").fill("pyruvate")
        (row,) = shown_rows(part)
        assert (row["Protein"], row["Description"]) == ("E00007_HUMAN", f"Pyruvate kinase {MARKUP}")
        part.get_by_role("button", name="E00007_HUMAN").click()
        part.locator(".detail dd", has_text="sp|P00007|E00007_HUMAN").wait_for()


def test_a_protein_of_one_condition_is_named_so_marked_and_kept_by_a_least_change(browser, annotated):
    with opened(browser, annotated) as shown:
        part = shown.locator("#a1")
        assert part.locator(".plots .annotation-text").all_text_contents() == ["E00007_HUMAN"]  # from `labels`
        part.get_by_label("Least change").fill("1000")
        assert {row["Protein"]: row["Fold change"] for row in shown_rows(part)}["E00003_HUMAN"] == "only in treated"
        part.locator(".plots .legendtext", has_text="only in treated").wait_for()
        marks = part.locator(".plots .plot").evaluate(
            "(plot) => plot.data.flatMap(({ text = [], marker }) => text.map((each, at) => [each, marker.symbol[at]]))"
        )
        assert dict(marks)["E00003_HUMAN<br>only in treated"] == "triangle-up-open"
