import numpy as np
import pandas as pd
import pytest

import pepweave
from pepweave.io.readers.dispatch import read_export
from pepweave.io.readers.export import ReadOptions
from pepweave.matrix import Matrix
from pepweave.preprocessing.counts import holds_spectral_counts
from tests.helpers import shared

SAMPLES = [f"{condition}{at}" for condition in "ab" for at in range(3)]
SHEET = pd.DataFrame({"sample": SAMPLES, "condition": list("aaabbb"), "weight": "2", "pair": list("xyzxyz")})
BY_COUNT = {"method": "moderated_t", "by_count": True}
HEADERS = {
    "maxquant": ("Majority protein IDs", "Razor + unique peptides", "LFQ intensity a", "Reverse"),
    "fragpipe": ("Protein", "Combined Total Peptides", "a MaxLFQ Intensity", "Entry Name"),
    "diann": ("Protein.Group", "N.Sequences", "a.raw", "Genes"),
    "spectronaut": (
        "PG.ProteinGroups",
        "PG.NrOfStrippedSequencesIdentified (Experiment-wide)",
        "[1] a.PG.Quantity",
        "x",
    ),
    "discoverer": ("Accession", "# Peptides", "Abundance: F1: Sample", "# PSMs"),
    "discoverer for R": ("Accession", "Number of Peptides", "Abundance F1 Sample", "Number of PSMs"),
}


def proteins(rows=600):
    """No protein changes, and the noise falls with the count."""
    rng = np.random.default_rng(1)
    counts = rng.geometric(0.15, rows)
    values = rng.normal(22, 2, (rows, 1)) + rng.normal(size=(rows, 6)) * 0.6 / np.sqrt(counts)[:, None]
    names = [f"P{row}" for row in range(rows)]
    return pd.DataFrame(2**values, columns=SAMPLES).assign(feature=names, protein=names, n_peptides=counts)


def results(table, **settings):
    return pepweave.prepare(table, SHEET, **settings).tables["differential"].set_index("id").loc[table["feature"]]


def told(table, **settings):
    return " ".join(each.text for each in pepweave.prepare(table, SHEET, **settings).messages)


@pytest.mark.parametrize("engine", HEADERS)
def test_an_engines_counts_are_read_and_odd_cells_are_unknown(engine, tmp_path):
    cells = ["12", "0", "", "n/a", "3;1", "-2", "4,00", "1,203", "1 203", "5.000"]
    lines = [HEADERS[engine], *((f"P{at}", cell, f"{at + 1}000000", "") for at, cell in enumerate(cells))]
    (path := tmp_path / "proteins.tsv").write_text("".join("\t".join(line) + "\n" for line in lines))
    export = read_export(path, ReadOptions())
    assert export.features["n_peptides"].fillna(-1).tolist() == [12, -1, -1, -1, 3, -1, 4, 1203, 1203, 5]
    assert len(export.columns) == 1


@pytest.mark.parametrize(
    "name",
    [
        "maxquant/proteinGroups_lfq.txt",
        "diann/pg_matrix_2.x.tsv",
        "progenesis/proteins_2runs.csv",
        "mztab/labelfree_CQI.mzTab",
    ],
)
def test_real_protein_tables_have_counts(name):
    assert read_export(shared("formats", name), ReadOptions()).features["n_peptides"].min() >= 1


@pytest.mark.parametrize("settings", [{}, {"statistics": BY_COUNT}, {"statistics": BY_COUNT, "level": "feature"}])
def test_the_prior_follows_the_counts(settings):
    table = proteins()
    truth = 0.6 * np.sqrt(2 / 3 / table["n_peptides"].to_numpy())
    table["n_peptides"] = table["n_peptides"].mask(table.index < 3, 0).mask(table.index == 4)
    counted, uncounted = results(table, **settings), results(table.drop(columns="n_peptides"), **settings)
    assert np.log(counted["se"] / truth).std() < 0.5 * np.log(uncounted["se"] / truth).std()
    assert counted["p_value"].notna().all() and (counted["n_features"] == 1).all()
    assert "no effect" not in told(table, **settings)


def test_counts_that_say_nothing_change_nothing():
    table = proteins()
    plain = results(table.drop(columns="n_peptides"))
    for count in (0, 3):
        pd.testing.assert_frame_equal(results(table.assign(n_peptides=count)), plain)
    peptides = table.assign(protein=(table.index // 3).astype(str))
    pd.testing.assert_frame_equal(
        *(results(each, level="feature") for each in (peptides, peptides.drop(columns="n_peptides")))
    )


@pytest.mark.parametrize(
    ("settings", "text"),
    [
        ({"statistics": BY_COUNT}, "`by_count` has no effect, since every protein has one row"),
        ({"rollup": "maxlfq"}, "`rollup: maxlfq` changes no value"),
        ({"statistics": {"method": "linear", "sample_weights": "weight"}}, "`sample_weights` has no effect"),
        ({"statistics": {"method": "linear", "correlation": "pooled"}}, "no effect, since there is no `block`"),
        (
            {"statistics": {"method": "linear", "correlation": "pooled"}, "design": "~ condition + (1 | pair)"},
            "no effect, since the design has random terms",
        ),
    ],
)
def test_a_setting_with_no_effect_says_so(settings, text):
    assert text in told(proteins(50).drop(columns="n_peptides"), **settings)


@pytest.mark.parametrize(
    ("draw", "counted"),
    [
        pytest.param(lambda rng, level: rng.poisson(4 * level), True, id="counts"),
        pytest.param(lambda rng, level: rng.poisson(0.3 * level), True, id="mostly zeros"),
        pytest.param(lambda rng, level: rng.poisson(30 * level), True, id="deep counts"),
        pytest.param(lambda rng, level: np.round(1e6 * level), False, id="whole intensities"),
        pytest.param(lambda rng, level: np.round(200 * level), False, id="whole reporter signals"),
        pytest.param(lambda rng, level: np.round(4 * level, 1), False, id="small and rounded"),
        pytest.param(lambda rng, level: 0 * level, False, id="empty"),
    ],
)
def test_spectral_counts_are_told_from_intensities(draw, counted):
    rng = np.random.default_rng(1)
    amounts = draw(rng, rng.lognormal(0, 1.2, (300, 1)) * rng.lognormal(0, 0.2, (300, 6)))
    values = np.log2(np.where(amounts > 0, amounts, np.nan))
    assert holds_spectral_counts(Matrix.of(values, proteins(300)[["feature", "protein"]], SHEET)) is counted
