import numpy as np
from numpy.testing import assert_allclose

from pepweave.analyses.timecourse.reconstruction import even_grid, reconstruct, scale
from pepweave.models.design.grid import fill_gaps
from pepweave.simulate.time_course import HOURS

NAN = np.nan


def test_scaling_spans_all_replicates_of_a_peptide():
    # K = 1 / (10 - 2) and B = 1 - 10 K
    scaled = scale(np.array([[[2, 4, 6], [4, NAN, 10]], [[7, 7, 7], [7, 7, NAN]]]))
    assert_allclose(scaled, [[[0, 0.25, 0.5], [0.25, NAN, 1]], [[0.5, 0.5, 0.5], [0.5, 0.5, NAN]]])


def test_gaps_are_filled_by_the_real_times():
    filled = fill_gaps(np.array([0.0, 1, 2, 5, 6]), np.array([[NAN, 0, NAN, 4, NAN], [NAN] * 5]))
    assert_allclose(filled, [[0, 0, 1, 4, 4], [NAN] * 5])


def test_the_papers_times_give_its_hourly_grid():
    assert_allclose(even_grid(np.array(HOURS)), np.arange(19))


def test_a_constant_does_not_ring():
    assert_allclose(reconstruct(HOURS, np.full(10, 20.0), np.arange(18) + 0.5), 20)


def test_a_sine_is_recovered_between_its_samples():
    times, halfway = np.arange(25.0), np.arange(2, 22) + 0.5
    phases = np.linspace(0, np.pi, 7)[:, None]
    found = reconstruct(times, np.sin(np.pi * times / 4 + phases), halfway)
    assert_allclose(found, np.sin(np.pi * halfway / 4 + phases), atol=0.02)


def test_the_curve_is_the_sinc_sum_of_the_mirrored_series():
    values, at = np.array([0, 1, -2, 0.5, 3, 0]), np.linspace(0, 5, 23)
    places = np.arange(-20000, 20000)
    mirrored = np.r_[values, -values[-2:0:-1]][places % 10]
    assert_allclose(reconstruct(np.arange(6), values, at), np.sinc(at[:, None] - places) @ mirrored, atol=1e-3)


def test_the_curve_meets_unsorted_uneven_samples_and_ends_with_them():
    times, values = np.array([5, 0, 0.25, 2, 60, 10]), np.array([1, 0, 3, -1, NAN, 2])
    assert_allclose(reconstruct(times, values, times), values, atol=1e-9)
