"""From simulated values, through the real fit, to the table."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import mannwhitneyu

from pepweave.analyses.differential.step import fit_step
from pepweave.assessment.enrichment.listings import listings
from pepweave.assessment.enrichment.table import enrichment_table
from pepweave.io.readers.gene_sets import GeneSet
from pepweave.io.storage.files import write_tsv
from pepweave.io.storage.results import read_tables
from pepweave.models.calls import call
from pepweave.models.design.contrasts import resolve_contrast
from pepweave.output.figures.canvas import house_style
from pepweave.output.figures.enrichment import enrichment_plots
from pepweave.output.report.enrichment import enrichment_results
from tests.helpers import small_matrix

PROTEINS, MODULE = 2000, 20
MODULES = [GeneSet(f"m{at}", "", tuple(f"f{at + row}" for row in range(MODULE))) for at in range(0, PROTEINS, MODULE)]
DESIGNS = {
    "3 v 3": {"each": 3},
    "2 v 2": {"each": 2},
    "10 v 10": {"each": 10},
    "gaps": {"each": 5, "gaps": 0.25},
    "technical replicates": {"each": 12, "blocks": np.arange(24) // 3},
    "pairs": {"each": 5, "blocks": np.arange(10) % 5},
}


def study(rng, *, each=5, gaps=0.0, blocks=None, shift=0.0, shared=0.3, proteins=None):
    """Modules of correlated proteins. With blocks they vary together between mice, or within them for pairs."""

    def noise(columns, share):
        common = np.repeat(rng.normal(size=(PROTEINS // MODULE, columns)), MODULE, axis=0)
        return np.sqrt(share) * common + np.sqrt(1 - share) * rng.normal(size=(PROTEINS, columns))

    nested = blocks is not None and blocks[0] != blocks[each]
    values = 20 + noise(2 * each, 0 if nested else shared)
    if blocks is not None:
        values += noise(blocks.max() + 1, shared if nested else 0)[:, blocks]
    values[:, each:] += np.reshape(shift, (-1, 1))
    values[rng.random(values.shape) < gaps] = np.nan
    mice = {} if blocks is None else {"mouse": blocks.astype(str)}
    return small_matrix(values, proteins=proteins, condition=["a"] * each + ["b"] * each, **mice)


def analyse(matrix, sets=MODULES, *, method="moderated_t", sides=(("numerator", "b"), ("denominator", "a"))):
    contrast = resolve_contrast({"factor": "condition", **dict(sides)}, matrix.samples, ())
    block = "mouse" if "mouse" in matrix.samples else None
    model = {"terms": [["condition"]], "contrasts": {"b_vs_a": contrast}, "block": block}
    results = call(fit_step(matrix, model=model, method=method))
    (listing,) = listings(results, matrix, kind="differential", model=model)
    return enrichment_table([listing], sets, matrix.features), listing.proteins


def null_rates(design, rounds=10):
    rng, rates = np.random.default_rng(1), []
    for _ in range(rounds):
        drawn = [rng.choice(PROTEINS, rng.integers(10, 100), replace=False) for _ in range(100)]
        random = [GeneSet(f"r{at}", "", tuple(f"f{row}" for row in rows)) for at, rows in enumerate(drawn)]
        table, proteins = analyse(study(rng, **DESIGNS[design]), MODULES + random)
        ranked = table[table["test"] == "rank"]
        assert ranked["p_value"].notna().sum() == 200
        small = (ranked["p_value"] < 0.05).groupby(ranked["set"].str[0]).mean()
        scores, module = proteins["score"].to_numpy(), proteins["row"].to_numpy() // MODULE
        plain = [mannwhitneyu(scores[module == at], scores[module != at]).pvalue < 0.05 for at in range(20)]
        rates.append({"random": small["r"], "modules": small["m"], "plain": np.mean(plain)})
    return pd.DataFrame(rates).mean()


@pytest.mark.parametrize(
    "design", ["gaps", *(pytest.param(each, marks=pytest.mark.slow) for each in DESIGNS if each != "gaps")]
)
def test_the_rank_test_holds_its_level_where_the_plain_one_fails(design):
    rates = null_rates(design)
    assert rates["random"] <= 0.07
    assert rates["modules"] <= 0.07
    assert rates["plain"] > 0.2


def planted():
    return study(np.random.default_rng(2), each=8, shared=0.05, shift=np.repeat([2.5, -2.5, *[0] * 98], MODULE))


def test_planted_sets_are_found_in_their_direction():
    table, _ = analyse(planted())
    found = table[table["significant"]]
    expected = {"rank": {"m0", "m20"}, "over_all": {"m0", "m20"}, "over_up": {"m0"}, "over_down": {"m20"}}
    assert {test: set(names) for test, names in found.groupby("test")["set"]} == expected
    assert found[found["test"] == "rank"].set_index("set")["direction"].to_dict() == {"m0": "up", "m20": "down"}
    assert (found["hit_names"].str.count(",") + 1).tolist() == found["hits"].tolist()


def test_the_order_of_rows_does_not_matter():
    shuffled = planted().take_features(np.random.default_rng(0).permutation(PROTEINS))
    pd.testing.assert_frame_equal(analyse(shuffled)[0], analyse(planted())[0])


def test_the_background_is_the_proteins_with_a_result():
    matrix = planted()
    values = matrix.values.copy()
    values[:5, :8] = np.nan
    table, _ = analyse(matrix.with_values(values))
    assert set(table["background"]) == {PROTEINS - 5}
    assert set(table.loc[table["set"] == "m0", "size"]) == {MODULE - 5}


def test_many_features_are_no_advantage():
    rng = np.random.default_rng(3)
    owners = [f"big{row // 15}" if row < 1500 else f"small{row}" for row in range(PROTEINS)]
    matrix = study(rng, shared=0, shift=rng.choice([0, 0, 0, 4, -4], PROTEINS), proteins=owners)
    table, _ = analyse(matrix, [GeneSet("big", "", tuple(set(owners[:1500])))])
    assert (table["size"] == 100).all()
    assert (table["background"] == 600).all()
    assert table["p_value"].min() > 0.01


@pytest.mark.parametrize(
    ("columns", "options", "reason"),
    [
        ([0, 1, 8], {}, "degrees of freedom"),
        (range(16), {"sides": ()}, "F-test"),
        (range(16), {"method": "fold_change"}, "no test statistic"),
    ],
)
def test_a_rank_test_that_cannot_be_valid_is_left_out(columns, options, reason):
    table, _ = analyse(planted().take_samples(np.array(columns)), **options)
    (note,) = table.loc[table["test"] == "rank", "note"]
    assert reason in note


@pytest.mark.parametrize(("kind", "background"), [("timecourse", 20), ("similarity", 19), ("metaprotein", 20)])
def test_other_analyses_get_over_representation(kind, background):
    matrix, rank = small_matrix(np.ones((20, 2))), np.arange(20)
    names, p_value = matrix.features["protein"], np.where(rank < 6, 0.001, 0.5)
    columns = dict.fromkeys(["id", "protein", "metaprotein", "main_protein"], names)
    columns |= {"test": "time", "reference": "f0", "rank": rank, "size": 3, "p_value": p_value, "q_value": p_value}
    results = pd.DataFrame(columns | {"significant": rank < 6, "shortlisted": rank < 6})
    sets = [GeneSet("first", "", tuple(names[1:6]))]
    table = enrichment_table(listings(results, matrix, kind=kind, model=None), sets, matrix.features)
    assert table["test"].tolist() == ["rank", "over_all"]
    assert table.loc[0, "note"]
    assert table.loc[1, ["hits", "background", "significant"]].tolist() == [5, background, True]


@pytest.mark.parametrize(("sets", "plots"), [(MODULES, 2), ([GeneSet("tiny", "", ("f1",))], 0)])
def test_the_plots_and_the_report_read_the_written_table(tmp_path, sets, plots):
    write_tsv(analyse(planted(), sets)[0], tmp_path / "enrichment.tsv")
    tables = read_tables({"enrichment": tmp_path / "enrichment.tsv"})
    with house_style():
        assert len(list(enrichment_plots(tables, {"enrichment": {"alpha": 0.05}}))) == plots
    first = enrichment_results(tables["enrichment"])[0]["tests"][0]
    assert first["significant"] == plots
    assert ("the largest has 1" in first["note"]) == (not plots)
