"""The default's standing on real and simulated data. CI fails when it falls."""

import pytest

from tests.benchmarks.accuracy import cohort_splits, designs, few_patients, on_off_changes, simulations, spike_ins

pytestmark = pytest.mark.slow


def test_it_leads_the_rivals_on_the_spike_ins_and_keeps_its_error_rate():
    table = spike_ins()
    lead = table["average_precision"] - table["its_precision"]
    assert lead.min() >= 0 and lead.mean() >= 0.04
    assert table["false_share"].max() <= 0.09 and table["false_share"].mean() <= 0.05
    contested = table.dropna(subset="most_rival_calls")  # on one set, every rival makes over 12% false calls
    assert len(contested) == 6 and (contested["true_calls"] >= 0.9 * contested["most_rival_calls"]).all()


def test_with_few_patients_it_finds_more_than_limma_and_keeps_its_error_rate():
    table = few_patients()
    ours, trend = (table.xs(method, level="method") for method in ("default", "moderated_t with a trend"))
    assert (ours["false_share"] <= 0.06).all() and (ours["true_calls"] > trend["true_calls"]).all(), table


def test_real_on_off_proteins_get_about_their_true_change():
    assert 1 <= on_off_changes()["log2_fc"].median() <= 3


def test_it_finds_nothing_in_random_splits_of_real_patients():
    table = cohort_splits().xs("default", level="method")
    assert (table["p_below_5_percent"] <= 0.065).all()
    assert (table["splits_with_a_call"] <= 10).all()


def test_on_simulations_its_errors_and_intervals_hold_and_it_has_more_power():
    table = simulations()
    for column in ("design", "replicates", "changed"):
        means = table.groupby(column).mean(numeric_only=True)
        assert (means["false_share"] <= 0.06).all()
        assert means["coverage"].between(0.93, 0.97).all()
        assert (means["power"] >= means["classic_power"]).all()


def test_its_error_rates_hold_in_the_designs_that_people_run():
    table = designs()
    assert table["below_5_percent"].between(0.035, 0.065).all(), table
    assert (table["below_1_per_mille"] <= 0.003).all(), table
    assert (table["false_share"] <= 0.07).all(), table
