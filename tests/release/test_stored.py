"""What a release stored opens whole. The expected values are read from the files without the library."""

import io
import json
import shutil
import warnings
from collections import defaultdict
from operator import attrgetter

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.release.running import read_json

# These are the release's import paths, and stay so when a module moves.
with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
    from pepweave.metaprotein.application import apply_model
    from pepweave.metaprotein.chains import fit_metaproteins
    from pepweave.storage.fits import read_fit
    from pepweave.storage.matrices import read_matrix
    from pepweave.storage.models import read_model
    from pepweave.storage.posteriors import Checkpoints, read_posterior
    from pepweave.storage.predictors import read_trained
    from pepweave.storage.references import read_reference
    from pepweave.storage.trials import read_trial

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


@pytest.fixture
def stored(release):
    return release / "stored"


def header_of(path):
    return json.loads(pq.read_schema(path).metadata[b"pepweave"])


def arrays_of(path):
    layouts, streams = header_of(path)["arrays"], defaultdict(bytes)
    for row in pq.read_table(path).to_pylist():
        streams[row["name"]] += row["bytes"]
    return {
        name: np.frombuffer(stream, layouts[name][0]).reshape(layouts[name][1])
        if name in layouts
        else pd.read_parquet(io.BytesIO(stream))
        for name, stream in streams.items()
    }


def assert_same(found, expected):
    """A table may have gained columns."""
    if isinstance(expected, pd.DataFrame):
        pd.testing.assert_frame_equal(found[list(expected)], expected, check_exact=True, check_dtype=False)
    else:
        assert np.shape(found) == np.shape(expected)
        assert_array_equal(found, expected)


def assert_records(found, header, *names):
    for name in names:
        assert header[name]
        for record, expected in zip(getattr(found, name), header[name], strict=True):
            assert {key: getattr(record, key) for key in expected} == expected


def assert_is_fit(fit, path):
    table, header = pd.read_parquet(path), header_of(path)
    draws = table.filter(like="draws:")
    assert_same(fit.table, table.drop(columns=draws.columns))
    assert set(fit.draws) == {name.removeprefix("draws:") for name in draws}
    for name, cells in draws.items():
        assert_same(fit.draws[name.removeprefix("draws:")], np.stack(cells))
    assert fit.has_tests == header["has_tests"]
    assert_records(fit, header, "removals", "messages")


def test_every_kind_of_stored_file_is_pinned(stored):
    kinds = {header_of(path)["kind"] for path in stored.rglob("*.parquet")}
    assert kinds >= {"matrix", "fit", "posterior", "predictor", "trial", "sample reference", "checkpoint", "model"}


@pytest.mark.parametrize(
    ("name", "layers", "workings"),
    [
        ("read", [], []),
        ("cohort", [], []),
        ("labelled", ["light", "heavy", "heavy/light", "signal_to_noise"], []),
        ("rolled_up", ["n_observed", "precision"], []),
        ("imputed", [], ["slopes", "convergence", "reference_correlations"]),
    ],
)
def test_a_matrix_opens_whole(stored, name, layers, workings):
    path = stored / f"matrix_{name}.parquet"
    matrix, table, header = read_matrix(path), pd.read_parquet(path), header_of(path)

    def cells(layer):
        return table[[f"{layer}:{sample}" for sample in header["samples"]["sample"]]].to_numpy()

    assert_same(matrix.values, cells("log2"))
    assert_same(matrix.observed, cells("observed") if name == "imputed" else ~np.isnan(cells("log2")))
    assert_same(matrix.features, table[header["feature_columns"]])
    assert_same(matrix.samples, pd.DataFrame(header["samples"]))
    for layer in layers:
        assert_same(matrix.layers[layer], cells(layer))
    for working in workings:
        assert_same(matrix.workings[working], pd.DataFrame(header["workings"][working]))
    assert_records(matrix, header, "removals", "messages")


def test_a_matrix_has_the_logarithms_of_the_export(release, stored):
    matrix = read_matrix(stored / "matrix_read.parquet")
    export = pd.read_csv(release / "data/later_cohort/features.tsv", sep="\t", index_col="feature")
    assert len(matrix.features) == len(export)
    assert_allclose(matrix.values, np.log2(export.loc[matrix.features["feature"], matrix.sample_names]))


def test_imputed_cells_are_those_that_the_export_lacks(release, stored):
    matrix = read_matrix(stored / "matrix_imputed.parquet")
    export = pd.read_csv(release / "data/time_course/features.tsv", sep="\t", index_col="feature")
    assert_same(matrix.observed, export.loc[matrix.features["feature"], matrix.sample_names].notna().to_numpy())
    assert np.isfinite(matrix.values[~matrix.observed]).any()


@pytest.mark.parametrize(("name", "has_draws"), [("fit", False), ("fit_with_draws", True)])
def test_a_fit_opens_whole(stored, name, has_draws):
    fit = read_fit(stored / f"{name}.parquet")
    assert bool(fit.draws) == has_draws
    assert_is_fit(fit, stored / f"{name}.parquet")


def test_a_trial_opens_whole(stored):
    trial, header = read_trial(stored / "trial"), header_of(stored / "trial/truth.parquet")
    assert_same(trial.truth, pd.read_parquet(stored / "trial/truth.parquet"))
    for name in ("replicate_df", "learnt", "units", "masked_error", "failures"):
        np.testing.assert_equal(getattr(trial, name), header[name])
    for copy in ("null", "planted"):
        assert list(getattr(trial, copy)) == ["joint", "moderated_t"]
        for number, fit in enumerate(getattr(trial, copy).values(), 1):
            assert_is_fit(fit, stored / f"trial/{copy}_{number}.parquet")


def test_a_sample_reference_opens_whole(stored):
    path = stored / "sample_reference.parquet"
    reference, table, header = read_reference(path), pd.read_parquet(path), header_of(path)
    for stage in ("read", "normalized"):
        columns = {name: table[f"{stage}_{name}"].to_numpy() for name in ("total", "count")}
        for name, expected in (header[stage] | columns).items():
            assert_same(attrgetter(f"{stage}.{name}")(reference), expected)
    assert_same(reference.read_rows, table.query("normalized_row >= 0").sort_values("normalized_row").index)
    assert_same(reference.conditions, pd.DataFrame(header["conditions"]))
    assert_same(reference.correlations, header["correlations"])


def test_a_posterior_opens_whole(stored):
    path = stored / "posterior.parquet"
    posterior, header = read_posterior(path), header_of(path)
    for name, expected in arrays_of(path).items():
        assert_same(getattr(posterior.draws if name in header["arrays"] else posterior, name), expected)
    for name in ("chains", "factors", "named", "dense_names", "known"):
        assert getattr(posterior, name) == header[name]
    assert_records(posterior, header, "removals", "messages")


def test_a_predictor_opens_whole(stored):
    path = stored / "predictor.parquet"
    trained, header = read_trained(path), header_of(path)
    for name, expected in arrays_of(path).items():
        assert_same(getattr(trained.predictor, name) if name in header["arrays"] else trained.tables[name], expected)
    assert_records(trained, header, "messages")


def test_a_checkpoint_resumes_with_its_state_and_its_draws(stored, tmp_path):
    path = shutil.copytree(stored / "posterior.checkpoints", tmp_path / "posterior.checkpoints") / "chain1.parquet"
    settings, header, arrays = read_json(stored / "posterior_settings.json"), header_of(path), arrays_of(path)
    checkpoints, swept = Checkpoints(tmp_path / "posterior.parquet", sweeps=settings["sweeps"]), []

    def resume(new_chain):
        chain = checkpoints.resume(new_chain)
        assert chain.rng.bit_generator.state == header["rng"]
        for name, expected in arrays.items():
            draw, _, array = name.rpartition(":")
            assert_same(chain.kept[int(draw)][array] if draw else getattr(chain.state, array), expected)
        return chain

    matrix = read_matrix(stored / "matrix_cohort.parquet")
    resumed = fit_metaproteins(matrix, **settings, resume=resume, after_sweep=lambda chain: swept.append(chain.sweeps))
    assert swept == list(range(header["sweeps"] + 1, settings["sweeps"] + 1))
    # A chain magnifies another processor's rounding, so only the draws before the checkpoint are the release's.
    whole, kept = arrays_of(stored / "posterior.parquet"), header["draws"]
    assert 0 < kept < len(resumed.draws) == len(whole["means"])
    assert_same(resumed.draws.means[:kept], whole["means"][:kept])
    assert np.isfinite(resumed.draws.means).all()


def test_a_saved_model_opens_whole(stored):
    path = stored / "model.parquet"
    model, header = read_model(path), header_of(path)
    for name, expected in arrays_of(path).items():
        assert_same(attrgetter(name.replace(":", "."))(model), expected)
    for name in ("factors", "outcome", "normalization", "gaps", "learnt_from"):
        assert getattr(model, name) == header[name]


def test_a_saved_model_gives_the_predictions_and_scores_of_its_release(release, stored):
    settings = read_json(release / "presets.provenance.json")["config"]["analyses"]["saved"]
    tables, _ = apply_model(
        read_model(stored / "model.parquet"),
        {"later_cohort": read_matrix(stored / "matrix_read.parquet")},
        alignment=settings["alignment"],
        normalization=settings["normalization"][0],
    )
    for name in ("predictions", "scores"):
        expected = pd.read_csv(stored / f"model_{name}.tsv", sep="\t").dropna(axis="columns", how="all")
        pd.testing.assert_frame_equal(tables[name][list(expected)], expected, check_dtype=False, atol=1e-4)
