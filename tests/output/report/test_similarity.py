from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from markupsafe import escape

from pepweave import prepare
from pepweave.analyses.similarity.figures.screens import similarity_plots
from pepweave.analyses.similarity.plan import SIMILARITY_TABLES
from pepweave.analyses.similarity.report import similarity_results
from pepweave.io.storage.files import write_tsv
from pepweave.io.storage.results import read_tables
from pepweave.output.figures.canvas import house_style
from pepweave.simulate.examples import wide_table
from tests.analyses.similarity.test_screen import study
from tests.analyses.similarity.test_unusual_input import two_plexes
from tests.output.report.test_pages import MARKUP, OWN_SCRIPTS, Page
from tests.workflow.running import run, write_config


def stored(tables, folder):
    for name in SIMILARITY_TABLES:
        write_tsv(tables[name], folder / f"{name}.tsv")
    return read_tables({name: folder / f"{name}.tsv" for name in SIMILARITY_TABLES})


def drawn(tables):
    with house_style():
        return {plot.name: plot for plot in similarity_plots(tables, {})}


def test_plexes_are_drawn_apart_with_the_means_of_the_table(tmp_path):
    tables = stored(
        prepare(two_plexes(), type="similarity", marker_sets={"007": ["SIM00001"]}, resamples=20).tables, tmp_path
    )
    plots = drawn(tables)
    assert set(plots) == {"profiles_1", "distances_1", "stability_1", "rankings_1"}
    assert {plot.contrast for plot in plots.values()} == {"007"}
    line = plots["profiles_1"].figure.axes[0].lines[0].get_ydata()
    assert np.isnan(line[4])
    assert np.delete(line, 4) == pytest.approx(tables["profiles"].query("protein == 'SIM00001'")["share"].to_numpy())


def test_a_set_of_all_proteins_has_nothing_to_rank(tmp_path):
    matrix = study(proteins=8).matrix
    everything = {"all": matrix.features["protein"].unique().tolist()}
    tables = stored(prepare(matrix, type="similarity", marker_sets=everything, min_profiles=1).tables, tmp_path)
    assert set(drawn(tables)) == {"profiles_1"}
    assert similarity_results(tables, {})["shown"][0]["rows"] == []


@pytest.mark.slow
def test_the_page_shows_six_screens_and_lists_all(tmp_path):
    matrix = study(proteins=100, regulated=0.2, amplitude=1.5).matrix
    matrix = replace(matrix, features=matrix.features.assign(gene=MARKUP))
    write_tsv(wide_table(matrix), tmp_path / "features.tsv")
    write_tsv(matrix.samples[["sample"]], tmp_path / "samples.tsv")
    sets = {MARKUP: ["SIM00001"]} | {f"set{number}": [f"SIM0000{number}"] for number in range(2, 8)}
    keys = {"marker_sets": sets, "positives": ["SIM00005", "SIM00009"], "min_profiles": 1, "full_matrix": True}
    write_config(tmp_path, {"screen": {"type": "similarity", **keys}}, title=MARKUP)
    run(tmp_path, "all")
    text = (tmp_path / "results/report.html").read_text(encoding="utf-8")
    assert Page(text).scripts == OWN_SCRIPTS
    assert text.count("<h3>Proteins like") == 6
    assert "7 screens" in text and "like that of one of 7 references" in text
    assert f"<h1>{escape(MARKUP)}</h1>" in text
    assert len(Page(text).values("datetime")) == 1
    first = pd.read_csv(tmp_path / "results/screen/recovery.tsv", sep="\t").iloc[0]
    assert Page(text).after("whitened", 4)[-1] == f"{first['average_precision']:.3f}"
