"""Enrichment among labelled ratios, whose design has no intercept and turns with the labels."""

import numpy as np
import pytest

from pepweave import prepare
from pepweave.assessment.enrichment.listings import listings
from pepweave.assessment.enrichment.table import enrichment_table
from tests.analyses.ratio.studies import labelled
from tests.assessment.enrichment.test_table import MODULE, MODULES, PROTEINS

# For each replicate, the conditions in the labels of each of its runs, from light to heavy.
DESIGNS = {
    "swaps": [["ab"], ["ba"]] * 3,
    "repeated runs": [["ab", "ba", "ab"]] * 6,
    "three labels": [["abc"], ["bca"], ["cab"]] * 2,
    "loop": [["ab", "bc", "ca"]] * 5,
}
NAMES = [f"f{row}" for row in range(PROTEINS)]


def study(rng, design, shift):
    """Cultures in which modules of proteins share 30% of their variance, and a tenth of the runs' values missing."""
    runs, cultures = [], []
    for replicate, labellings in enumerate(DESIGNS[design]):
        common = np.repeat(rng.normal(size=(3, PROTEINS // MODULE)), MODULE, axis=1)
        levels = dict(zip("abc", np.sqrt(0.3) * common + np.sqrt(0.7) * rng.normal(size=common.shape), strict=True))
        levels["b"] = levels["b"] + shift
        runs += [(str(replicate), *carried) for carried in labellings]
        cultures += [[levels[each] for each in carried] for carried in labellings]
    labels = ["light", "medium", "heavy"] if design == "three labels" else ["light", "heavy"]
    values = 20 + np.transpose(cultures, (1, 2, 0))
    values = np.where(rng.random(values.shape[1:]) < 0.1, np.nan, values + rng.normal(0, 0.4, values.shape))
    sheet = dict(zip(["replicate", *labels], zip(*runs, strict=True), strict=True))
    return labelled(dict(zip(labels, values, strict=True)), proteins=NAMES, **sheet)


def rank_tests(rng, design, shift=0.0):
    matrix = study(rng, design, shift)
    keys = {"type": "ratio", "normalization": "median", "contrasts": {"b_a": {"numerator": "b", "denominator": "a"}}}
    result = prepare(matrix, **keys, block="replicate" if design in ("repeated runs", "loop") else None)
    tested, model = result.steps["tested"], result.analysis.steps["fit"].settings["model"]
    found = listings(result.tables["differential"], tested, kind="ratio", model=model)
    return enrichment_table(found, MODULES, tested.features).query("test == 'rank'")


def null_rate(design, rounds):
    rng = np.random.default_rng(1)
    p_values = np.concatenate([rank_tests(rng, design)["p_value"] for _ in range(rounds)])
    assert np.isfinite(p_values).sum() == rounds * len(MODULES)
    return (p_values < 0.05).mean()


@pytest.mark.parametrize("design", DESIGNS)
def test_correlated_sets_with_no_change_are_called_at_the_nominal_rate(design):
    assert 0.01 <= null_rate(design, rounds=5) <= 0.07


@pytest.mark.parametrize("design", DESIGNS)
def test_planted_sets_come_first_in_their_direction(design):
    table = rank_tests(np.random.default_rng(2), design, np.repeat([4, -4, *[0] * 98], MODULE)).set_index("set")
    assert table["auc"].idxmax() == "m0" and table["auc"].idxmin() == "m20"
    assert table.loc[["m0", "m20"], "direction"].tolist() == ["up", "down"]
    assert (table.loc[["m0", "m20"], "p_value"] < 0.05).all()
