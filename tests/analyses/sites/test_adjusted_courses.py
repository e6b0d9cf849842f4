"""`adjust_for` in a time course."""

from dataclasses import replace

import numpy as np
import pytest

from pepweave.api.analysis import prepare
from pepweave.errors import InputError
from pepweave.simulate.sites import simulate_sites
from tests.benchmarks.site_accuracy import rates

COURSE = (0, 0.6, 1, 0.8)


def study(**options):
    return simulate_sites(np.random.default_rng(0), **{"proteins": 250, "course": COURSE, "effect": 1.5} | options)


def with_sheets(made, **columns):
    sites, proteome = (replace(each, samples=each.samples.assign(**columns)) for each in (made.sites, made.proteome))
    return replace(made, sites=sites, proteome=proteome)


def analysed(made, **keys):
    return prepare(made.sites, adjust_for=made.proteome, type="timecourse", **keys)


@pytest.mark.parametrize("shared", [4, 3, 0])
@pytest.mark.parametrize("keys", [{}, {"design": "~ (1 | subject)"}, {"replicate": "subject"}], ids=str)
def test_only_a_sites_own_course_is_called(keys, shared):
    made = study(shared=shared, missing=0.1, unmeasured=0.1, subject_sd=0.3 * bool(keys))
    tables = analysed(made, **keys).tables
    table = tables["timecourse"].merge(made.truth, on="id")
    found = rates(table)
    assert 0.01 < found["null"] < 0.085
    assert found["protein only"] < 0.12 < 0.5 < found["power"]
    assert (table.loc[table["protein_effect"] != 0, "site_q_value"] <= 0.05).mean() > 0.5
    changes = tables["time_changes"].merge(made.truth, on="id").query("adjusted and time == 2").dropna(subset="ci_low")
    assert changes["site_effect"].between(changes["ci_low"], changes["ci_high"]).mean() > 0.9


@pytest.mark.slow
@pytest.mark.parametrize("shared", [4, 0])
@pytest.mark.parametrize("keys", [{}, {"replicate": "subject"}, {"design": "~ (1 | subject)"}], ids=str)
def test_groups_are_compared_beyond_their_proteins(keys, shared):
    made = study(course=(0, 0, 0, 0, 1, 1), shared=shared, subject_sd=0.2 * bool(keys))
    subjects = [f"{group}{at}" for group in "aaabbb" for at in range(4)]
    made = with_sheets(made, time=np.repeat(list("012012"), 4), group=np.repeat(list("ab"), 12), subject=subjects)
    table = analysed(made, group="group", **keys).tables["timecourse"].query("test == 'b_vs_a'")
    found = rates(table.merge(made.truth, on="id"))
    assert 0.02 < found["null"] < 0.085
    assert found["protein only"] < 0.12 < 0.4 < found["power"]


def test_the_proteome_may_count_time_in_another_unit_but_needs_every_time():
    made = study(proteins=60, shared=0)
    minutes = with_sheets(made, time=np.repeat(["0 min", "60 min", "120 min", "180 min"], 4))
    hours = with_sheets(made, time=np.repeat(["0 h", "1 h", "2 h", "3 h"], 4))
    result = analysed(replace(minutes, proteome=hours.proteome))
    assert np.allclose(result.tables["timecourse"]["p_value"], analysed(minutes).tables["timecourse"]["p_value"])
    assert {"site_vs_protein_time", "sequence_time"} <= set(result.figures)
    with pytest.raises(InputError, match='not measured at "180 min"'):
        analysed(replace(minutes, proteome=hours.proteome.take_samples(np.arange(12))))
    with pytest.raises(InputError, match="`edge` needs the same samples"):
        analysed(made, statistics="edge")
