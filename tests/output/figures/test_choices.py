"""What the figures name, mark and leave out, and what the user is told of it."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

import pepweave
from pepweave.output.figures.folder import write_figures
from pepweave.paths import RESOURCES
from pepweave.simulate.label_free import simulate_study


def study(conditions="ab", replicates=4, proteins=80):
    matrix = simulate_study(
        np.random.default_rng(1), proteins=proteins, conditions=conditions, replicates=replicates
    ).matrix
    return replace(matrix, features=matrix.features.assign(gene="G" + matrix.features["protein"].str[-3:]))


def bold(figure):
    return {text.get_text() for text in figure.findobj(Text) if text.get_fontweight() == "bold"}


def write(result, folder):
    job = result._drawing
    write_figures(
        result._runner.inputs(job)["tables"],
        folder,
        analysis_type=result.analysis.kind,
        settings=job.settings["settings"],
    )
    told = folder / "index.messages.tsv"
    return " ".join(pd.read_csv(told, sep="\t")["text"]) if told.exists() else ""


def test_labels_are_named_in_the_crowd_and_an_unknown_one_is_warned_of():
    plain = pepweave.prepare(study())
    dull = plain.tables["differential"].dropna(subset="p_value").nlargest(2, "p_value")
    asked = [dull["gene"].iloc[0].lower(), dull["protein"].iloc[1], "NOSUCH"]
    result = pepweave.prepare(study(), labels=asked)
    for name in ("volcano_b_vs_a", "ma_b_vs_a"):
        assert bold(result.figures[name]) == set(dull["gene"])
    (warning,) = (message.text for message in result.messages if "`labels`" in message.text)
    assert '"NOSUCH", which' in warning and asked[0] not in warning
    assert result.analysis.steps["fit"].name == plain.analysis.steps["fit"].name
    assert result._made["differential"].job.stamp == plain._made["differential"].job.stamp


def test_many_comparisons_get_a_stated_cap_on_their_figures(tmp_path):
    contrasts = {f"{name}_vs_a": {"numerator": name, "denominator": "a"} for name in "bcd"}
    result = pepweave.prepare(study("abcd", 3), contrasts=contrasts, max_plotted_comparisons=1)
    told = write(result, tmp_path)
    index = json.loads((tmp_path / "index.json").read_text())
    assert {entry["contrast"] for entry in index} == {"", "b_vs_a"}
    assert not [entry for entry in index if "c_vs_a" in entry["name"]]
    assert '"c_vs_a", "d_vs_a"' in told.replace(" and ", ", ") and "max_plotted_comparisons: 3" in told
    assert result.tables["differential"]["contrast"].nunique() == 3


def test_swapped_samples_are_marked_in_the_table_the_pca_and_their_pages():
    from pepweave.plan.result_jobs import sample_check_job

    matrix = study(proteins=400)
    matrix = matrix.with_values(matrix.values[:, [4, 1, 2, 3, 0, 5, 6, 7]])
    result = pepweave.prepare(replace(matrix, observed=~np.isnan(matrix.values)))
    samples, warnings = result.tables["samples"], result.tables["warnings"]
    assert samples["sample"][samples["suspect"] != ""].tolist() == ["a_1", "b_1"]
    assert bold(result.figures["pca"]) == {"a_1", "b_1"}
    found = result._runner.value(sample_check_job(result.analysis)["warnings"])
    assert found["text"].tolist() == warnings["text"][warnings["sample"] != ""].tolist()
    pages = [own_page(result, name, found) for name in ("a_1", "a_2")]
    assert ["probably swapped" in page for page in pages] == [True, False]


def own_page(result, sample, warnings):
    from pepweave.assessment.qc.reference import sample_reference
    from pepweave.output.report.sample import sample_files

    steps = {role: result.steps[role] for role in ("read", "normalized")}
    names = {"sample": sample, "dataset": "d", "analysis": "a", "references": []}
    return sample_files(kind="differential", warnings=warnings, reference=sample_reference(**steps), **steps, **names)[
        "page"
    ]


def test_a_batch_warning_gives_the_share_that_the_plot_shows():
    folder = RESOURCES / "example/label_free"
    tables = pepweave.prepare(folder / "features.tsv", samples=folder / "samples.tsv").tables
    share = tables["variance"].set_index("factor")["share"]["batch"]
    assert f'"batch" explains {share:.0%} of the variance' in tables["warnings"]["text"].iloc[0]


def example(name, **keys):
    folder = RESOURCES / "example" / name
    return pepweave.prepare(folder / "features.tsv.gz", samples=folder / "samples.tsv", **keys)


def test_a_heat_map_of_ratios_does_not_flip_with_the_labels():
    result = example("labelled", preset="ting2009", contrasts={"c": {"numerator": "cold", "denominator": "warm"}})
    cells = result.tables["heatmap"].dropna().merge(result.tables["differential"][["id", "log2_fc"]], on="id")
    agrees = (np.sign(cells["value"]) == np.sign(cells["log2_fc"])).groupby(cells["sample"]).mean()
    assert agrees.min() > 0.7
    removed = result.tables["filtered"].set_index("reason")["removed"]
    assert removed["no ratio left: signal-to-noise below 5"] == 0
    assert any("below 5. No whole row went" in message.text for message in result.messages)


def test_a_screen_has_checks_that_suit_profiles_and_draws_its_labels():
    result = example("cell_cycle", type="similarity", references=["SIM00001"], labels=["SIM00100"])
    assert result.tables["correlations"]["correlation"].min() > 0
    assert "gather" not in result.analysis.traits.checks.pca_caption
    assert all(len(bold(result.figures[name])) == 1 for name in ("distances_1", "stability_1"))


@pytest.mark.parametrize("with_fonts", [True, False])
def test_chinese_names_get_a_font_or_a_warning(with_fonts, monkeypatch, caplog):
    from pepweave.output.figures import fonts

    if not with_fonts:
        monkeypatch.setattr(fonts, "_system_fonts", list)
    fonts._family_for.cache_clear()
    try:
        family = fonts._family_for("对")
        figure = pepweave.prepare(study(["对照", "处理"]), max_plotted_comparisons=0).figures["pca"]
    finally:
        fonts._family_for.cache_clear()
    assert ("No font on this machine" in caplog.text) == (family is None)
    assert with_fonts or family is None
    assert figure.legends[0].get_texts()[0].get_fontfamily() == ["sans-serif", *filter(None, [family])]
