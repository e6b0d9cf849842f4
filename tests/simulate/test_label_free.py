import numpy as np
import pytest

from pepweave.simulate.label_free import simulate_study


def test_the_planted_truth_is_in_the_values():
    study = simulate_study(np.random.default_rng(0), replicates=30, changed=0.2, share_up=1)
    values = study.complete - study.sample_shifts
    planted = study.matrix.features["protein"].map(study.truth.set_index("protein")["log2_fc"])
    assert np.abs(values[:, 30:].mean(axis=1) - values[:, :30].mean(axis=1) - planted).mean() < 0.1
    assert (study.truth["log2_fc"] > 0).mean() == study.truth["changed"].mean() == 0.2


def test_gaps_fall_on_faint_values():
    study = simulate_study(np.random.default_rng(0), missing=0.3)
    gaps = np.isnan(study.matrix.values)
    assert gaps.mean() == pytest.approx(0.3, abs=0.001)
    assert study.complete[gaps].mean() < study.complete[~gaps].mean() - 2


@pytest.mark.parametrize(("options", "column"), [({"batches": 2}, "batch"), ({"paired": True}, "subject")])
def test_samples_that_share_a_batch_or_a_subject_are_more_alike(options, column):
    study = simulate_study(np.random.default_rng(0), changed=0, **options)
    alike = np.corrcoef((study.complete - study.complete.mean(axis=1, keepdims=True)).T)
    codes = study.matrix.group_codes([column])
    same = (codes[:, None] == codes) & ~np.eye(len(codes), dtype=bool)
    assert alike[same].min() > alike[codes[:, None] != codes].max()
