"""Data in which nothing varies get one message that says so, from every type of analysis."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from pepweave import prepare
from pepweave.analyses.metaprotein.application import apply_model
from pepweave.analyses.metaprotein.saved import Model
from pepweave.errors import InputError
from pepweave.preprocessing.filtering.selection import select
from tests.analyses.ratio.studies import labelled
from tests.helpers import ROOT, small_matrix

RNG = np.random.default_rng(0)
PROTEINS = [f"P{row // 3}" for row in range(60)]
SHEET = {"condition": "a" * 8 + "b" * 8, "time": "0123" * 4, "replicate": "".join(each * 4 for each in "wxyz")}
LEVELS, SHIFTS, NOISE = RNG.normal(20, 2, (60, 1)), RNG.normal(0, 0.5, 16), RNG.normal(0, 0.3, (60, 16))
GAPS = np.where(RNG.random((60, 16)) < 0.05, np.nan, 0)
FLAT = {
    "equal": (np.full((60, 16), 20.0), "every measured value is the same"),
    "rows": (LEVELS + np.zeros(16), "each feature has the same value"),
    "shifted": (LEVELS + SHIFTS, "copies of one another"),
    "rounded": (np.log2(np.exp2(LEVELS + SHIFTS).round()), "copies of one another"),
}
COURSE = {"type": "timecourse", "time": "time", "replicate": "replicate"}
SCREEN = {"type": "similarity", "references": ["P0"], "resamples": 5}
COHORT = {"type": "metaprotein", "sweeps": 200, "draws": 25}
ANALYSES = {
    "differential": {},
    "berg2019": {"preset": "berg2019"},
    "ratio": {"type": "ratio"},
    "ting2009": {"preset": "ting2009"},
    "timecourse": COURSE,
    "du2008": COURSE | {"preset": "du2008"},
    "similarity": SCREEN,
    "kirchner2010": SCREEN | {"preset": "kirchner2010"},
    "metaprotein": COHORT,
    "lucas2012": COHORT | {"preset": "lucas2012"},
}
SAVED = str(ROOT / "tests/release/7c0b098/stored/model.parquet")  # planning asks only that it exists
each_flat = pytest.mark.parametrize("kind", FLAT)


def study(values):
    return small_matrix(values, proteins=PROTEINS, **SHEET)


def run(name, values, **keys):
    matrix = study(values)
    if name in ("ratio", "ting2009"):
        layers = {"light": LEVELS + NOISE, "heavy": LEVELS + NOISE + values - 20}
        matrix = labelled(layers, proteins=PROTEINS, light="ab" * 8, heavy="ba" * 8)
    result = prepare(matrix, **ANALYSES[name], **keys)
    return result.tables[result.analysis.traits.listings[0]]


@each_flat
@pytest.mark.parametrize("gaps", [0, GAPS], ids=["complete", "gaps"])
@pytest.mark.parametrize("name", ANALYSES)
def test_every_analysis_says_that_nothing_varies(name, kind, gaps):
    values, words = FLAT[kind]
    with pytest.raises(InputError, match=f"nothing varies.*{words}"):
        run(name, values + gaps)


@pytest.mark.parametrize("name", ["differential", "timecourse", "similarity", "metaprotein"])
def test_a_normalization_that_leaves_nothing_is_named(name):
    with pytest.raises(InputError, match=r"nothing varies.*`normalization`"):
        run(name, LEVELS * (1 + SHIFTS / 10), normalization="quantile")


def test_a_cohort_of_one_constant_feature_is_not_told_to_drop_its_samples():
    with pytest.raises(InputError, match="nothing varies"):
        prepare(small_matrix(np.ones((1, 16))), type="metaprotein", normalization="none").steps["fit"]


def test_copies_are_found_in_plexes_that_share_no_feature():
    values = LEVELS + SHIFTS
    values[:30, :8] = values[30:, 8:] = np.nan
    with pytest.raises(InputError, match="copies of one another"):
        select(study(values), groups=[])
    values[-1, 0] += 0.1
    assert len(select(study(values), groups=[]).values) == 60


def test_one_varying_feature_among_thousands_is_enough():
    values = np.full((3000, 4), 20.0)
    values[-1, -1] = 20.1
    assert len(select(small_matrix(values), groups=[]).values) == 3000


def test_features_that_are_each_seen_once_are_not_called_constant():
    values = np.where(np.arange(60)[:, None] % 16 == np.arange(16), LEVELS, np.nan)
    assert len(select(study(values), groups=[]).values) == 60


@cache
def model():
    matrix = study(LEVELS + NOISE)
    posterior = prepare(matrix, type="metaprotein", normalization="none", sweeps=20, draws=10).steps["fit"]
    return Model.of(posterior, None, values=matrix.values, outcome=None, normalization={"method": "none"}, gaps="low")


def apply_to(cohort, normalization="mode"):
    cohorts = {"new": prepare(cohort, type="metaprotein", model=SAVED, normalization=normalization).steps["tested"]}
    return apply_model(model(), cohorts, alignment={}, normalization={"method": normalization})[0]


@each_flat
@pytest.mark.parametrize("normalization", ["mode", "none"])
def test_a_new_cohort_says_that_nothing_varies(kind, normalization):
    with pytest.raises(InputError, match="nothing varies"):
        apply_to(study(FLAT[kind][0]), normalization)


def test_a_new_cohort_must_vary_in_the_features_of_the_model():
    cohort = small_matrix(np.vstack([LEVELS + np.zeros(16), 20 + NOISE]), proteins=PROTEINS + ["other"] * 60)
    with pytest.raises(InputError, match=r'"new": nothing varies.*the model'):
        apply_to(cohort, "none")


def test_one_new_sample_is_scored_unless_all_its_values_are_equal():
    sample = study(LEVELS + NOISE).take_samples(np.array([0]))
    assert len(apply_to(sample, "none")["scores"])
    with pytest.raises(InputError, match="nothing varies"):
        apply_to(replace(sample, values=np.full((60, 1), 20.0)), "none")
