from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pepweave import prepare
from pepweave.errors import InputError
from pepweave.io.storage.files import read_tsv
from pepweave.matrix import Matrix
from pepweave.simulate.cell_cycle import simulate_cell_cycle
from tests.benchmarks.similarity_accuracy import METHODS, cell_cycle, organelles
from tests.workflow.running import run, write_config, write_matrix_as_study

ONE = {"references": ["SIM00001"], "resamples": 0}
each_method = pytest.mark.parametrize("name", ["default", "preset", "pcp"])


def screened(matrix, **keys):
    return prepare(matrix, **{"type": "similarity"} | keys).tables


def study(seed=0, **options):
    return simulate_cell_cycle(np.random.default_rng(seed), **{"proteins": 300} | options)


@each_method
def test_rescaled_and_shuffled_spectra_change_nothing(name):
    rng, matrix = np.random.default_rng(1), study().matrix
    matrix = matrix.with_values(np.where(rng.random(matrix.values.shape) < 0.02, np.nan, matrix.values))
    changed = matrix.with_values(matrix.values + rng.normal(0, 8, (len(matrix.values), 1)))
    changed = changed.take_features(rng.permutation(len(matrix.values)))
    keys = METHODS[name] | ONE | {"resamples": 20}
    pd.testing.assert_frame_equal(*(screened(each, **keys)["similarity"] for each in (matrix, changed)), rtol=1e-9)


def test_the_default_beats_both_others_on_planted_programs():
    scores = {name: cell_cycle(studies=1, **METHODS[name]) for name in ("default", "preset", "pcp")}
    assert scores["default"] > max(scores["preset"], scores["pcp"]) + 0.05


def test_the_default_finds_organelles_better_than_correlation_profiling():
    assert organelles() >= 0.88


@pytest.mark.slow
def test_correlation_profiling_has_its_known_score_on_organelles():
    assert organelles(distance="pcp", gaps="drop") == pytest.approx(0.854, abs=0.001)


def test_with_no_effect_nothing_is_enriched_no_rank_is_stable_and_no_protein_splits():
    flat = study(proteins=1000, amplitude=0, protein_sd=0, split=0)
    tables = screened(flat.matrix, references=["SIM00001"])
    ranked = tables["similarity"].merge(flat.truth).query("rank > 0")
    assert 350 < ranked.query("program == 'degraded_in_mitosis'")["rank"].mean() < 650
    assert ranked.query("shortlisted")["shortlist_share"].mean() < 0.3
    assert len(tables["split_proteins"]) <= 2


def test_a_pooled_set_finds_the_rest_of_its_program_with_stable_ranks():
    planted = study(amplitude=1.5, regulated=0.16)
    markers = ["SIM00001", "SIM00005", "SIM00009"]
    table = screened(planted.matrix, marker_sets={"set": markers}, quantile=0.025)["similarity"].merge(planted.truth)
    assert sorted(table.query("rank == 0")["protein"]) == markers
    listed = table.query("shortlisted and rank > 0")
    assert listed["program"].tolist() == ["degraded_in_mitosis"] * 7
    assert listed["rank_high"].median() < 12


def test_proteins_with_two_forms_are_listed():
    planted = study(proteins=1000, split=0.03, noise=0.15)
    listed, true = set(screened(planted.matrix, **ONE)["split_proteins"]["protein"]), planted.truth.query("split")
    assert len(listed & set(true["protein"])) >= 0.7 * len(true)
    assert len(listed - set(true["protein"])) <= 3


def test_references_are_found_by_gene_or_by_a_member_of_a_group():
    matrix = study().matrix
    proteins = matrix.features["protein"].replace({"SIM00001": "sp|P14635|CCNB1_HUMAN;Q1"})
    named = matrix.features.assign(protein=proteins, gene=np.where(proteins == "SIM00002", "Plk1", ""))
    table = screened(replace(matrix, features=named), references=["P14635", "Q1", "PLK1"], resamples=0)["similarity"]
    assert table.query("rank == 0")["protein"].tolist() == [proteins[0], proteins[0], "SIM00002"]


def test_an_absent_reference_and_a_filtered_one_get_different_errors():
    matrix = study().matrix
    with pytest.raises(InputError, match=r'"SIM0001" is not in the data.*nearest.*"SIM00'):
        screened(matrix, references=["SIM0001"])["similarity"]
    with pytest.raises(InputError, match=r"was filtered out.*nearest"):
        screened(matrix, references=[matrix.features["protein"].value_counts().idxmin()], min_profiles=3)["similarity"]


@each_method
def test_two_plexes_give_the_mean_of_their_distances(name):
    parts = [study(seed).matrix for seed in (0, 1)]
    values = np.full((2 * len(parts[0].values), 8), np.nan)
    values[: len(values) // 2, :4], values[len(values) // 2 :, 4:] = (each.values for each in parts)
    features = pd.concat(
        [each.features.assign(feature=each.features["feature"] + tag) for each, tag in zip(parts, "ab", strict=True)]
    )
    both = Matrix.of(values, features, pd.DataFrame({"sample": list("abcdefgh"), "plex": list("11112222")}))
    together, *apart = (
        screened(each, **METHODS[name], **ONE)["similarity"].set_index("protein")["distance"] for each in (both, *parts)
    )
    pd.testing.assert_series_equal(together.sort_index(), (sum(apart) / 2).sort_index())


@each_method
def test_fractions_with_many_gaps_and_one_row_for_each_protein(name):
    rng, peaks = np.random.default_rng(4), np.repeat([2, 6, 9], 30)[:, None]
    values = 20 - (np.arange(12) - peaks) ** 2 / 2 + rng.normal(0, 0.3, (90, 12))
    names = [f"SIM{number:05d}" for number in range(1, 91)]
    sheet = pd.DataFrame({"sample": [f"fraction{number}" for number in range(12)]})
    matrix = Matrix.of(np.where(values > 16, values, np.nan), pd.DataFrame({"feature": names, "protein": names}), sheet)
    table = screened(matrix, **METHODS[name], references=names[:1], gaps="replace")["similarity"]
    assert set(table["protein"][:30]) == set(names[:30])
    assert table["rank_low"].isna().all()


def test_the_workflow_writes_scores_and_the_full_matrix(tmp_path):
    matrix = study(proteins=100, regulated=0.2, amplitude=1.5).matrix
    write_matrix_as_study(matrix, tmp_path)
    keys = {"type": "similarity", "positives": ["SIM00005", "SIM00009"], "full_matrix": True}
    write_config(tmp_path, {"screen": keys | ONE})
    run(tmp_path, "tables")
    found = {
        name: read_tsv(tmp_path / f"results/screen/{name}.tsv") for name in ("similarity", "distances", "recovery")
    }
    row = found["distances"].set_index("protein").loc["SIM00001"]
    assert row[found["similarity"]["protein"]].tolist() == pytest.approx(found["similarity"]["distance"].tolist())
    assert found["recovery"]["method"].tolist() == ["whitened", "pcp"]
    assert found["recovery"]["average_precision"].min() > 0.3
