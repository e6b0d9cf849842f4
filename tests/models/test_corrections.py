"""The comparison with R's p.adjust and qvalue is in linear/test_against_limma.py."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import ndtr

from pepweave.errors import InputError
from pepweave.models.corrections import METHODS, adjust, null_share

P = np.array([0.04, np.nan, 0.01, 0.03, 0.5])


@pytest.mark.parametrize(
    ("method", "expected"),
    [("none", P), ("bonferroni", [0.16, np.nan, 0.04, 0.12, 1]), ("bh", [0.16 / 3, np.nan, 0.04, 0.16 / 3, 0.5])],
)
def test_worked_example(method, expected):
    assert_allclose(adjust(P, method), expected)


@pytest.mark.parametrize("method", METHODS)
def test_no_tests(method):
    assert adjust(np.array([]), method).size == 0
    assert np.isnan(adjust(np.full(3, np.nan), method)).all()


def test_planted_effects_give_the_promised_false_discovery_rate():
    changed = np.arange(50_000) < 15_000
    p = 2 * ndtr(-np.abs(np.random.default_rng(0).normal(4 * changed)))
    assert null_share(p) == pytest.approx(0.7, abs=0.03)
    assert (~changed[adjust(p, "qvalue") <= 0.05]).mean() == pytest.approx(0.05, abs=0.006)
    assert (~changed[adjust(p, "bh") <= 0.05]).mean() == pytest.approx(0.035, abs=0.006)


@pytest.mark.parametrize("method", ["bh", "qvalue", "bonferroni"])
def test_studies_with_no_effect_rarely_have_a_call(method):
    studies = np.random.default_rng(0).random((2000, 1000))
    assert np.mean([adjust(p, method).min() <= 0.05 for p in studies]) == pytest.approx(0.05, abs=0.015)


@pytest.mark.parametrize("p", [np.linspace(0, 1, 50) ** 4, np.linspace(0, 0.9, 1000), np.zeros(1000), np.ones(1000)])
def test_few_or_truncated_p_values_fall_back_to_bh(p):
    assert null_share(p) == 1
    assert_array_equal(adjust(p, "qvalue"), adjust(p, "bh"))


def test_an_unknown_method_is_refused():
    with pytest.raises(InputError, match='closest is "bonferroni"'):
        adjust(P, "bonferoni")
