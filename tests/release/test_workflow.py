"""A release's configs still run and lose no file or column, and its records still repeat."""

import pandas as pd
import pytest

from tests.release.running import TARGETS, copy_study, read_json, result_files, run

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("release")]


def key_paths(record, above=""):
    if isinstance(record, dict):
        for key, value in record.items():
            yield f"{above}/{key}"
            yield from key_paths(value, f"{above}/{key}")


@pytest.mark.parametrize("config", TARGETS)
def test_every_result_file_and_column_remains(release, study, config):
    pinned, now = read_json(release / "results.json")[config], result_files(study / config)
    assert [file for file in pinned if file not in now] == []
    assert [(file, column) for file, header in pinned.items() for column in header if column not in now[file]] == []


@pytest.mark.parametrize("config", TARGETS)
def test_the_provenance_records_all_that_it_did(release, study, config):
    pinned, now = read_json(release / f"{config}.provenance.json"), read_json(study / config / "provenance.json")
    del pinned["versions"]  # of whichever libraries are installed
    assert sorted(set(key_paths(pinned)) - set(key_paths(now))) == []
    assert now["inputs"] == pinned["inputs"]
    assert "pepweave" in now["versions"]


def test_a_config_with_the_saved_model_gives_the_predictions_of_its_release(release, study):
    expected = pd.read_csv(release / "stored/model_predictions.tsv", sep="\t")
    found = pd.read_csv(study / "presets/saved/predictions.tsv", sep="\t")
    pd.testing.assert_frame_equal(found[list(expected)], expected, atol=1e-4)


@pytest.mark.parametrize("config", TARGETS)
def test_a_provenance_repeats_its_run(release, tmp_path, config):
    arguments = ["--dry-run", "--configfile", f"{config}.provenance.json", "--config", "results=repeated"]
    planned = run(copy_study(release, tmp_path), *arguments)
    assert "is not the file that the recorded run read" not in planned
    tables = [file for file, header in read_json(release / "results.json")[config].items() if header]
    assert [file for file in tables if f"repeated/{file}" not in planned] == []
