from dataclasses import replace

import numpy as np
import pytest

from pepweave import prepare
from pepweave.matrix import Matrix
from pepweave.simulate.label_free import simulate_study
from tests.helpers import small_matrix

CLASSIC = {"rollup": "maxlfq", "statistics": "moderated_t"}


def analyse(matrix, **keys):
    return prepare(matrix, **keys).tables["differential"]


def study(seed=0, **options):
    return simulate_study(np.random.default_rng(seed), **options)


def changing(matrix, protein, change):
    """The matrix with `change(values of that protein's features)` in their place."""
    values, rows = matrix.values.copy(), (matrix.features["protein"] == protein).to_numpy()
    values[rows] = change(values[rows])
    return matrix.with_values(values)


def largest_complete(matrix):
    complete = matrix.features.assign(whole=matrix.observed.all(axis=1)).groupby("protein")["whole"]
    return complete.size()[complete.all()].idxmax()


def told(matrix, **keys):
    return " ".join(each.text for each in prepare(matrix, **keys).steps["fit"].messages)


def test_with_one_complete_row_for_each_protein_it_is_close_to_the_moderated_test():
    matrix = study(mean_peptides=1, missing=0, outliers=0).matrix
    ours = analyse(matrix).set_index("id")
    trend = analyse(matrix, statistics={"method": "moderated_t", "trend": True}).set_index("id").loc[ours.index]
    assert (ours["log2_fc"] - trend["log2_fc"]).abs().max() < 0.08
    assert np.corrcoef(np.log(ours["p_value"]), np.log(trend["p_value"]))[0, 1] > 0.99
    assert "there are no gaps" in told(matrix) and "each row stands alone" in told(matrix)


@pytest.mark.parametrize(
    ("shape", "keys"),
    [
        ({}, {}),
        ({"missing": 0.4}, {}),
        ({}, {"level": "feature"}),
        ({}, {"rollup": "maxlfq"}),
        ({"paired": True}, {"design": "~ condition + subject"}),
        ({"paired": True}, {"block": "subject"}),
        ({"technical_replicates": 2}, {"block": "subject"}),
        ({"batches": 2, "batch_sd": 1.5}, {"design": "~ condition + batch"}),
        ({"batches": 2}, {"design": "~ condition + batch"}),
        ({"conditions": "abc"}, {"contrasts": {"any": {"factor": "condition"}}}),
    ],
    ids=str,
)
def test_without_an_effect_the_test_holds_its_size(shape, keys):
    tables = [analyse(study(seed, proteins=1500, changed=0, **shape).matrix, **keys) for seed in range(3)]
    assert 0.03 <= np.mean([(table["p_value"].dropna() < 0.05).mean() for table in tables]) <= 0.06
    assert sum(table["significant"].sum() for table in tables) <= 3


def test_a_design_with_contrasts_both_within_and_between_subjects_holds_its_size():
    matrix = study(proteins=3000, changed=0, paired=True, replicates=8).matrix
    matrix = replace(matrix, samples=matrix.samples.assign(strain=list("aaaabbbb") * 2))
    contrasts = {"within": {"factor": "condition"}, "between": {"factor": "strain"}}
    table = analyse(matrix, contrasts=contrasts, block="subject").dropna(subset="p_value")
    assert (table["p_value"] < 0.05).groupby(table["contrast"]).mean().between(0.03, 0.065).all()


def test_incomplete_pairs_give_no_calls_without_an_effect():
    studies = (study(seed, changed=0, paired=True, replicates=6, subject_sd=0.6).matrix for seed in range(18))
    tables = [analyse(matrix.take_samples(np.arange(1, 11)), block="subject") for matrix in studies]
    assert sum(table["significant"].any() for table in tables) <= 3


def test_small_tables_of_proteins_with_gaps_give_few_calls_without_an_effect():
    studies = (study(seed, changed=0, proteins=40, mean_peptides=1, replicates=3, missing=0.4) for seed in range(40))
    assert sum(analyse(each.matrix, normalization="none")["significant"].any() for each in studies) <= 5


def test_an_unnormalized_pull_down_keeps_the_proteins_that_its_control_lacks():
    matrix = study(changed=0.8, share_up=1, effect=7, missing=0.45, shift_sd=0.1).matrix
    lacking = analyse(matrix, normalization="none").query("n_denominator == 0 and n_numerator == 4")
    assert len(lacking) > 50
    assert lacking["significant"].mean() > 0.8 and (lacking["statistic"] > 0).all()


def test_planted_changes_are_found_more_often_than_by_the_classic_pipeline():
    studies = [study(seed, proteins=3000, missing=0.3) for seed in range(3)]
    ours, classic = (
        np.hstack(
            [
                analyse(each.matrix, **keys).merge(each.truth, on="protein").query("significant")["changed"]
                for each in studies
            ]
        )
        for keys in ({}, CLASSIC)
    )
    assert ours.sum() > classic.sum() > 300
    assert ours.mean() > 0.92


def test_many_features_do_not_stand_in_for_replicates():
    matrix = study(changed=0, mean_peptides=12, missing=0).matrix
    protein = largest_complete(matrix)
    matrix = changing(matrix, protein, lambda values: values + np.array([0, 1.5, -1.5, 0, 2, -1, 0.5, 0.5]))
    row = analyse(matrix).set_index("id").loc[protein]
    assert row["n_features"] > 40
    assert row["p_value"] > 0.1


def test_one_feature_that_follows_another_protein_makes_no_call():
    matrix = study(mean_peptides=3, replicates=10, missing=0, changed=0.2).matrix
    truth = study(mean_peptides=3, replicates=10, missing=0, changed=0.2).truth.set_index("protein")
    sizes = matrix.features["protein"].value_counts()
    victims = sizes.index[(sizes == 3) & ~truth["changed"][sizes.index]][:20]
    stray = np.outer([1, 0, 0], np.repeat([0, 1.5], 10))
    for protein in victims:
        matrix = changing(matrix, protein, lambda values: values + stray)
    ours, mean = (analyse(matrix, **keys).set_index("id") for keys in ({}, CLASSIC | {"rollup": "mean"}))
    assert mean.loc[victims, "significant"].sum() >= 18
    assert ours.loc[victims, "significant"].sum() <= 3


@pytest.mark.parametrize(("gone", "sign"), [(slice(0, 4), 1), (slice(4, 8), -1)])
def test_a_protein_that_one_condition_lacks_is_tested_and_bounded(gone, sign):
    matrix = study().matrix
    protein = largest_complete(matrix)

    def remove(values):
        values[:, gone] = np.nan
        return values

    table = analyse(changing(matrix, protein, remove), min_log2_fc=1).set_index("id")
    row = table.loc[protein]
    assert (row["is_bound"], row["evidence"], row["note"], row["significant"]) == (True, "detection", "", True)
    near, far = (row["ci_low"], row["ci_high"])[::sign]
    assert 0 < sign * near < sign * row["log2_fc"] < sign * far == np.inf and sign * row["log2_fc"] > 2
    assert table["is_bound"].equals((table["n_numerator"] == 0) | (table["n_denominator"] == 0))
    assert table["p_value"].notna().all()


def test_gaps_are_no_evidence_for_a_whole_plex_or_after_an_imputation():
    matrix, whole = study().matrix, study(missing=0).matrix
    lacking = np.random.default_rng(0).integers(4, size=(len(whole.values), 1)) == np.tile([0, 0, 1, 1], 2)
    plexed = Matrix.of(
        np.where(lacking, np.nan, whole.values), whole.features, whole.samples.assign(plex=list("AABBAABB"))
    )
    for data, keys, reason in ((plexed, {}, "whole plex"), (matrix, {"imputation": "downshift"}, "were imputed")):
        assert set(analyse(data, **keys)["evidence"]) <= {"intensity", ""}
        assert reason in told(data, **keys)


def test_an_f_test_does_not_depend_on_which_level_is_first():
    matrix = study(conditions="abc", misidentified=0.05).matrix
    first, second = (
        analyse(each, contrasts={"any": {"factor": "condition"}}).set_index("id")["p_value"].sort_index()
        for each in (matrix, matrix.take_samples(np.roll(np.arange(12), 4)))
    )
    np.testing.assert_allclose(first, second, rtol=1e-6)
    assert (first < 1e-4).sum() > 30


def test_a_slope_scales_with_its_unit():
    matrix = study(conditions="abcd", replicates=2, effect=0.5).matrix
    keys = {"numeric": "dose", "contrasts": {"slope": {"factor": "dose"}}}
    small, large = (
        analyse(replace(matrix, samples=matrix.samples.assign(dose=(np.arange(8) // 2 * unit).astype(str))), **keys)
        for unit in (1, 1000)
    )
    np.testing.assert_allclose(small["p_value"], large["p_value"], rtol=1e-5)
    np.testing.assert_allclose(small["log2_fc"], large["log2_fc"] * 1000, rtol=1e-5)


def test_a_threshold_can_be_tested_against():
    planted = study(proteins=2000, replicates=8, changed=0.3)
    size = planted.truth.set_index("protein")["log2_fc"].abs()
    filtered, tested = (analyse(planted.matrix, min_log2_fc=1, test_min_log2_fc=flag) for flag in (False, True))
    below = [(size[table.query("significant")["protein"]] < 1).mean() for table in (filtered, tested)]
    assert below[0] > 0.05 > below[1]
    assert tested["significant"].sum() > 20
    np.testing.assert_allclose(*(analyse(planted.matrix, test_min_log2_fc=flag)["p_value"] for flag in (False, True)))


@pytest.mark.parametrize(
    "values",
    [
        [[20, 20.2, 19.9, 22, 22.1, 21.8]],
        [[20, 20.2, np.nan, 22, 22.1, 21.8], [18, 18.1, 17.9, 20.1, np.nan, 20], [15, 15.2, 15.1, 15, 15.1, 15.3]],
        [[20, 20, 20, 22, 22, 22], [18, 18, 18, 20, 20, 20], [15, 15, 15, 15, 15, 15]],
    ],
    ids=["one row", "three rows", "no noise"],
)
def test_tiny_tables_give_their_fold_change_or_a_note(values):
    matrix = small_matrix(values, proteins="PPQ"[: len(values)], condition="aaabbb")
    row = analyse(matrix, normalization="none").set_index("id").loc["P"]
    assert row["log2_fc"] == pytest.approx(2, abs=0.2) or "none that differ" in row["note"]


def test_it_pools_over_several_imputations():
    planted = study(proteins=200, effect=2, missing=0.05)
    table = analyse(planted.matrix, imputation={"method": "downshift", "draws": 3}).merge(planted.truth, on="protein")
    assert (
        table.loc[table["changed"], "significant"].mean()
        > 0.7
        > 0.03
        > table.loc[~table["changed"], "significant"].mean()
    )


@pytest.mark.parametrize("decision", ["pooled", "vote"])
def test_repeated_imputations_of_a_table_without_gaps_change_no_result(decision):
    matrix = study(proteins=300, replicates=2, effect=3, missing=0, misidentified=0.1).matrix
    once = analyse(matrix, alpha=1e-5).set_index("id")
    repeated = analyse(matrix, alpha=1e-5, imputation={"method": "downshift", "draws": 5}, decision=decision)
    repeated = repeated.set_index("id").loc[once.index]
    assert repeated["significant"].equals(once["significant"])
    np.testing.assert_allclose(repeated[["p_value", "ci_low"]], once[["p_value", "ci_low"]], rtol=1e-6)


def with_sheet(matrix, **columns):
    return replace(matrix, samples=matrix.samples.assign(**{name: list(cells) for name, cells in columns.items()}))


def test_a_single_pair_among_unpaired_samples_leaves_every_protein_tested():
    matrix = with_sheet(study(proteins=200, missing=0).matrix, subject="abcddefg")
    assert analyse(matrix, block="subject")["p_value"].notna().all()


def test_technical_replicates_in_different_batches_are_no_biological_ones():
    studies = (study(seed, changed=0, replicates=2, technical_replicates=2, biological_sd=0.4) for seed in range(5))
    keys = {"design": "~ condition + batch", "block": "subject"}
    tables = [analyse(with_sheet(each.matrix, batch="xy" * 4), **keys) for each in studies]
    assert 0.03 <= np.mean([(table["p_value"].dropna() < 0.05).mean() for table in tables]) <= 0.065


def test_the_order_of_contrasts_within_and_between_blocks_changes_no_result():
    matrix = with_sheet(study(proteins=300, paired=True, replicates=6).matrix, strain="aaabbb" * 2)
    contrasts = [("within", {"factor": "condition"}), ("between", {"factor": "strain"})]
    first, second = (
        analyse(matrix, contrasts=dict(each), block="subject").sort_values(["contrast", "id"])["p_value"]
        for each in (contrasts, contrasts[::-1])
    )
    np.testing.assert_allclose(first, second, rtol=1e-6)


def test_a_dose_in_moles_varies_within_blocks_like_any_other():
    matrix = study(proteins=100, conditions="abc", paired=True).matrix
    keys = {"numeric": "dose", "block": "subject", "contrasts": {"slope": {"factor": "dose"}}}
    plain, molar = (
        analyse(with_sheet(matrix, dose=(np.arange(12) // 4 * unit).astype(str)), **keys) for unit in (1, 1e-9)
    )
    np.testing.assert_allclose(molar["p_value"], plain["p_value"], rtol=1e-4)


def test_a_protein_that_one_group_lacks_has_no_difference_of_slopes():
    matrix = with_sheet(study(proteins=200).matrix, age="1357" * 2)
    protein = largest_complete(matrix)
    matrix = changing(matrix, protein, lambda values: values + np.repeat([np.nan, 0], 4))
    slopes = {"interaction": [{"factor": "age"}, {"numerator": "treated", "denominator": "control"}]}
    table = analyse(matrix, numeric="age", contrasts={"slopes": slopes}).set_index("id")
    assert not table["is_bound"].any()
    assert table.loc[protein, "note"] == "not observed in the denominator"


def test_features_of_different_plexes_do_not_pass_for_no_change():
    matrix = with_sheet(study(proteins=200, missing=0).matrix, plex="AAAABBBB")
    protein = largest_complete(matrix)

    def apart(values):
        values[::2, :4] = values[1::2, 4:] = np.nan
        return values

    table = analyse(changing(matrix, protein, apart)).set_index("id")
    assert table.index[table["log2_fc"].isna()].tolist() == [protein]
    assert "plex" in table.loc[protein, "note"]


def test_the_order_of_rows_and_samples_changes_nothing_where_a_protein_has_half_a_degree_of_freedom():
    rng = np.random.default_rng(13)
    matrix = simulate_study(rng, proteins=150, replicates=3, missing=0.35).matrix
    shuffled = matrix.take_features(rng.permutation(len(matrix.values))).take_samples(rng.permutation(6))
    contrasts = {"c": {"numerator": "treated", "denominator": "control"}}
    first, second = (analyse(each, contrasts=contrasts).set_index("id")["p_value"] for each in (matrix, shuffled))
    np.testing.assert_allclose(second[first.index], first, atol=1e-8)
