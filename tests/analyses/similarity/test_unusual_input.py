import numpy as np
import pandas as pd
import pytest

from pepweave import prepare
from pepweave.analyses.similarity.clustering import cluster_profiles
from pepweave.analyses.similarity.profiles import make_profiles, plexes_of
from pepweave.analyses.similarity.references import find_positives
from pepweave.analyses.similarity.screening import screen
from pepweave.matrix import Matrix
from tests.analyses.similarity.test_screen import METHODS, ONE, each_method, study


def two_plexes():
    first, second = (study(seed, proteins=60).matrix for seed in (0, 1))
    values = np.full((len(first.values) + len(second.values), 8), np.nan)
    values[: len(first.values), :4], values[len(first.values) :, 4:] = first.values, second.values
    features = pd.concat([first.features, second.features.assign(feature=second.features["feature"] + "b")])
    return Matrix.of(values, features, pd.DataFrame({"sample": list("abcdefgh"), "plex": list("11112222")}))


def test_imputation_invents_no_profile_in_another_plex():
    matrix = two_plexes()
    filled = matrix.with_values(np.nan_to_num(matrix.values, nan=10))
    sizes = [[len(plex.rows) for plex in plexes_of(make_profiles(each))] for each in (matrix, filled)]
    assert sizes[0] == sizes[1]


def test_proteins_that_share_no_plex_with_the_reference_are_counted():
    matrix = two_plexes()
    second = matrix.features["feature"].str.endswith("b")
    matrix = matrix.take_features((~second | (matrix.features["protein"] != "SIM00001")).to_numpy())
    matrix.features.loc[matrix.features["feature"].str.endswith("b"), "protein"] += "x"
    keys = {"marker_sets": {}, "positives": [], "quantile": 0.01, "cutoff": "empirical", "seed": 0}
    profiles = cluster_profiles(make_profiles(matrix, min_profiles=1))
    _, messages = screen(profiles, matrix.features, distance={"method": "whitened"}, **keys, **ONE)
    assert "59 of 119 proteins share no plex" in messages[-1].text


def test_a_positive_that_names_several_proteins_is_reported():
    found, (message,) = find_positives(pd.DataFrame({"protein": ["A", "B"], "gene": "G"}), ["g"])
    assert found == {"A", "B"}
    assert "several" in message.text


@each_method
@pytest.mark.parametrize(("proteins", "channels"), [(4, 4), (4, 2), (100, 2)])
def test_tiny_tables_and_two_channels_rank_every_protein_once(name, proteins, channels):
    matrix = study(proteins=proteins).matrix.take_samples(np.arange(channels))
    keys = METHODS[name] | {"references": ["SIM00001", "SIM00001"], "min_profiles": 1, "resamples": 5}
    assert prepare(matrix, type="similarity", **keys).tables["similarity"]["rank"].tolist() == list(range(proteins))


def test_proteins_that_resampling_cannot_move_are_counted():
    matrix = study(proteins=60).matrix
    proteins = matrix.features["protein"]
    matrix = matrix.take_features(~(proteins.duplicated() & (proteins > "SIM00050")).to_numpy())
    result = prepare(matrix, type="similarity", references=["SIM00001"], min_profiles=1, resamples=5)
    single = (matrix.features["protein"].value_counts() == 1).sum()
    assert result.tables["messages"]["text"].iloc[-1].startswith(f"{single} proteins have one profile")
