import numpy as np
import pandas as pd
import pytest

from pepweave.analyses.timecourse.shapes import describe_shapes
from pepweave.simulate.time_course import simulate_time_course

CURVES = {"a": [0, -1, -2, -3], "b": [0, 1, 2, 2.5], "c": [0, 2, np.nan, 0]}


def long(wide):
    table = wide.rename_axis(index="id", columns="time").melt(ignore_index=False).reset_index()
    return table.assign(protein=table["id"], gene="", group="")


def small():
    return long(pd.DataFrame(CURVES, index=[0.0, 1, 2, 6]).T)


def test_shapes_go_up_early_then_late_then_down():
    found = describe_shapes(small(), shapes=3)
    expected = [["c", 1, 1, 2], ["b", 2, 6, 2.5], ["a", 3, 6, -3]]
    assert found[["id", "shape", "peak_time", "amplitude"]].to_numpy().tolist() == expected


@pytest.mark.parametrize("shapes", [None, 5])
@pytest.mark.parametrize("ids", [[], ["a"], ["a", "b"]])
def test_few_patterns(ids, shapes):
    found = describe_shapes(small().loc[lambda table: table["id"].isin(ids)], shapes=shapes)
    assert list(found) == ["id", "protein", "gene", "group", "shape", "peak_time", "amplitude"]
    assert found["shape"].tolist() == [1, 2][: len(ids)]


@pytest.mark.parametrize("planted", [["rise"], ["rise", "fall", "pulse", "dip"]])
def test_planted_shapes_are_found_in_any_row_order(planted):
    rng = np.random.default_rng(0)
    study = simulate_time_course(rng, proteins=200, changed=1)
    truth = study.truth.set_index("protein")["shape"].loc[lambda shape: shape.isin(planted)]
    patterns = long((study.curves + rng.normal(0, 0.05, study.curves.shape)).loc[truth.index])
    found = describe_shapes(patterns, shapes=None)
    assert found["id"].map(truth).groupby(found["shape"]).nunique().max() == 1
    # Planted peaks lie between 3 and 6 h, so early and late ones may be told apart.
    assert found["shape"].nunique() <= 1.5 * len(planted)
    shuffled = describe_shapes(patterns.sample(frac=1, random_state=0), shapes=None)
    pd.testing.assert_frame_equal(found, shuffled)
