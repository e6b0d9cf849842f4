from dataclasses import replace

import numpy as np
import pytest

from pepweave.analyses.metaprotein.projection import Parameters, project


def parameters_of(rng, slots, draws=1):
    arrays = (
        np.array([rng.permutation(6)[:slots] for _ in range(40)]),
        rng.normal(0.5, 0.5, (40, slots)),
        rng.normal(20, 1, 40),
        rng.normal(0, 0.4, (40, 2)),
        rng.uniform(2, 10, 40),
    )
    return Parameters(*(np.repeat(array[None], draws, axis=0) for array in arrays))


@pytest.mark.parametrize("slots", [1, 3])
def test_the_posterior_is_that_of_a_dense_solver(slots):
    rng = np.random.default_rng(slots)
    given = parameters_of(rng, slots, draws=300)
    values = np.where(rng.random((40, 3)) < 0.3, np.nan, rng.normal(20, 1, (40, 3)))
    result = project(values, given, factors=7, own_means=False)
    design = np.column_stack([np.zeros((40, 7)), given.dense_loadings[0], np.full(40, 100)])
    np.put_along_axis(design, given.members[0], given.loadings[0], axis=1)
    for sample, column in enumerate(values.T):
        weighted = design.T * given.precisions[0] * ~np.isnan(column)
        covariance = np.linalg.inv(np.eye(10) + weighted @ design)
        mean = covariance @ weighted @ np.nan_to_num(column - given.means[0])
        np.testing.assert_allclose(result.mean[:, sample], mean[:7], atol=1e-4)
        np.testing.assert_allclose(result.sd[:, sample], np.sqrt(np.diag(covariance))[:7], rtol=0.15)
        np.testing.assert_allclose(result.dense[..., sample].mean(axis=0), mean[7:9], atol=0.1)


def test_the_intervals_need_no_more_than_one_draw():
    rng = np.random.default_rng(0)
    given, values = parameters_of(rng, 1), rng.normal(20, 1, (40, 12))
    given = replace(given, dense_loadings=given.dense_loadings[..., :0])
    precisions = 1 + np.bincount(given.members.ravel(), given.loadings.ravel() ** 2 * given.precisions.ravel())
    np.testing.assert_allclose(project(values, given, factors=6, own_means=True).sd[:, 0], precisions**-0.5)


def test_a_shift_of_each_feature_or_of_a_sample_changes_nothing():
    rng = np.random.default_rng(0)
    given, values = parameters_of(rng, 1), rng.normal(20, 1, (40, 12))
    for own_means, shift in ((True, rng.normal(0, 2, (40, 1))), (False, rng.normal(0, 2, 12))):
        one, other = (project(each, given, factors=6, own_means=own_means).mean for each in (values, values + shift))
        np.testing.assert_allclose(one, other, atol=0.01)


def test_a_sample_that_lacks_all_members_scores_low_only_if_gaps_are_low():
    rng = np.random.default_rng(0)
    ones, truth = np.ones((1, 8)), np.sort(rng.standard_normal(60))
    given = Parameters(np.zeros((1, 8, 1), dtype=int), ones[..., None], 20 * ones, np.zeros((1, 8, 0)), 10 * ones)
    values = 20 + truth + rng.normal(0, 0.3, (8, 60))
    values[values < 19.5], values[:, 0] = np.nan, np.nan
    low, random = (project(values, given, factors=1, own_means=True, gaps=each).mean[0] for each in ("low", "random"))
    assert low[0] < -0.8
    assert random[0] == 0
    assert np.corrcoef(low, truth)[0, 1] > 0.95
