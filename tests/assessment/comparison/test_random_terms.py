"""The copies of a study whose design has random terms."""

import numpy as np
import pytest

from pepweave import prepare
from pepweave.assessment.comparison.spaces import Spaces
from tests.assessment.comparison.test_copies import copies_of, simulated
from tests.helpers import small_matrix

SAMPLE = np.arange(24)
SHEET = {"mouse": SAMPLE // 4, "biopsy": SAMPLE // 2 % 2, "condition": SAMPLE // 12, "batch": SAMPLE % 4}
NESTED = "~ condition + (1 | mouse/biopsy)"


def study(*, proteins=800, gaps=0.0, **more):
    """Each protein has its own SD between mice, between their biopsies, and between samples."""
    rng = np.random.default_rng(0)
    values = rng.normal(20, 2, (proteins, 1)) + np.zeros(24)
    for sd, size in ((0.5, 4), (0.3, 2), (0.15, 1)):
        values += sd * rng.lognormal(0, 0.4, (proteins, 1)) * rng.normal(size=(proteins, 24))[:, SAMPLE // size]
    values[rng.random(values.shape) < gaps] = np.nan
    sheet = {name: [f"{name[0]}{code}" for code in codes] for name, codes in (SHEET | more).items()}
    return small_matrix(values, **sheet)


def spaces_of(matrix, **keys):
    return Spaces.of(matrix.samples, prepare(matrix, **keys).analysis.steps["fit"].settings["model"])


def mean_squares(matrix):
    """Of each protein: between mice, between their biopsies, and between samples."""
    order = np.argsort([int(name[1:]) for name in matrix.sample_names])
    cells = matrix.values[:, order].reshape(-1, 2, 3, 2, 2)
    means = (cells.mean(axis=(3, 4)), cells.mean(axis=4), cells)
    return np.array([each.var(axis=-1, ddof=1).reshape(len(cells), -1).mean(axis=1) for each in means])


def test_a_term_gives_the_copies_that_a_block_does():
    matrix = simulated(proteins=150, technical_replicates=3).matrix
    both = [copies_of(matrix, **keys) for keys in ({"block": "subject"}, {"design": "~ condition + (1 | subject)"})]
    np.testing.assert_allclose(*(each.null.values for each in both), atol=1e-6)


def test_the_null_keeps_the_variance_of_each_stratum():
    real, null = mean_squares(study()), mean_squares(copies_of(study(), design=NESTED).null)
    np.testing.assert_allclose(null.mean(axis=1), real.mean(axis=1), rtol=0.1)
    np.testing.assert_allclose(np.log(null).std(axis=1), np.log(real).std(axis=1), rtol=0.15)


def test_gaps_add_no_more_variance_between_mice_than_with_a_block():
    real = mean_squares(study()).mean(axis=1)
    nested, blocked = (
        np.nanmean(mean_squares(copies_of(study(gaps=0.1), **keys).null), axis=1)
        for keys in ({"design": NESTED}, {"block": "mouse"})
    )
    np.testing.assert_allclose(nested, [blocked[0], *real[1:]], rtol=0.2)


def test_the_coarsest_term_counts_the_replicates():
    spaces = spaces_of(study(proteins=20), design=NESTED)
    assert (spaces.df, spaces.replicate_df) == (22, 4)


def test_plexes_that_the_copies_keep_do_not_count_as_crossed():
    spaces = spaces_of(study(proteins=20, plex=SAMPLE % 2), design="~ condition + (1 | mouse) + (1 | plex)")
    assert [levels.max() + 1 for levels in spaces.groupings] == [6]


@pytest.mark.parametrize("terms", ["(1 | mouse/biopsy)", "(1 | mouse) + (1 | batch)", "(1 + biopsy | mouse)"])
def test_variants_are_scored_with_nested_terms_and_else_get_a_reason(terms):
    keys = {"statistics": ["joint", "moderated_t"], "comparison_rounds": 2}
    table = prepare(study(proteins=200), design=f"~ condition + {terms}", **keys).tables["comparison"]
    if "/" in terms:
        assert table["recommended"].sum() == 1 and table["null_p_share"].between(0.02, 0.09).all()
    else:
        assert table["reason"].str.contains("slopes or crossed random terms").all()
        assert not table["recommended"].any() and table["null_p_share"].isna().all()
