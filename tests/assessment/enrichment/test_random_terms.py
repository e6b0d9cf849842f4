"""The rank test where the design has random terms."""

import numpy as np
import pandas as pd
import pytest

from pepweave import prepare
from pepweave.assessment.enrichment.listings import listings
from pepweave.assessment.enrichment.residuals import residuals_by_contrast
from pepweave.assessment.enrichment.table import enrichment_table
from pepweave.models.design.model import build_model
from tests.assessment.enrichment.test_table import MODULE, MODULES, PROTEINS
from tests.helpers import small_matrix

SAMPLE = np.arange(32)
SHEET = {"mouse": SAMPLE // 4, "biopsy": SAMPLE // 2 % 2, "condition": SAMPLE // 16, "side": SAMPLE % 2}
SHEET |= {"batch": SAMPLE % 4}
AS_GIVEN = {"normalization": "none", "rollup": "mean", "statistics": "moderated_t"}


def study(rng):
    """Modules of proteins that vary together between mice, and not between their biopsies or samples."""
    modules = np.repeat(rng.normal(size=(PROTEINS // MODULE, 8)), MODULE, axis=0)
    values = (modules + rng.normal(size=modules.shape))[:, SAMPLE // 4]
    values += rng.normal(0, 0.7, (PROTEINS, 16))[:, SAMPLE // 2] + rng.normal(20, 0.7, values.shape)
    values[rng.random(values.shape) < 0.1] = np.nan
    return small_matrix(values, **{name: [f"{name[0]}{code}" for code in codes] for name, codes in SHEET.items()})


def set_tests(matrix, **keys):
    result = prepare(matrix, **AS_GIVEN | keys)
    tested, model = result.steps["tested"], result.analysis.steps["fit"].settings["model"]
    found = listings(result.tables["differential"], tested, kind="differential", model=model)
    return enrichment_table(found, MODULES, tested.features)


def test_a_term_gives_the_strata_that_a_block_does():
    matrix = study(np.random.default_rng(0))
    tables = [set_tests(matrix, **keys) for keys in ({"block": "mouse"}, {"design": "~ condition + (1 | mouse)"})]
    pd.testing.assert_frame_equal(
        *(each.query("test == 'rank'").set_index("set").sort_index()[["correlation", "df"]] for each in tables)
    )


@pytest.mark.parametrize(("factor", "df"), [("condition", 6), ("biopsy", 7), ("side", 15)])
def test_a_contrast_gets_the_stratum_that_it_compares(factor, df):
    matrix, first = study(np.random.default_rng(0)), factor[0]
    keys = {"contrasts": {"c": {"factor": factor, "numerator": f"{first}1", "denominator": f"{first}0"}}}
    spec = prepare(matrix, design="~ condition + biopsy + side + (1 | mouse/biopsy)", **keys).analysis.model
    values = np.random.default_rng(0).normal(size=(3, 32))
    (stratum,) = residuals_by_contrast(values, build_model(matrix.samples, **spec))["c"]
    assert stratum.df.tolist() == [df] * 3


def test_correlated_sets_hold_their_level_with_nested_terms():
    rng = np.random.default_rng(1)
    tables = [set_tests(study(rng), design="~ condition + (1 | mouse/biopsy)") for _ in range(4)]
    p_values = pd.concat(tables).query("test == 'rank'")["p_value"]
    assert p_values.notna().sum() == 400 and 0.01 <= (p_values < 0.05).mean() <= 0.07


@pytest.mark.parametrize("terms", ["(1 | mouse) + (1 | batch)", "(1 + side | mouse)"])
def test_crossed_terms_and_slopes_leave_a_note_and_no_rank_test(terms):
    table = set_tests(study(np.random.default_rng(0)), design=f"~ condition + {terms}")
    assert "slopes or crossed random terms" in table.query("test == 'rank'")["note"].item()
    assert "over_all" in set(table["test"])
