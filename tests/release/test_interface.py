"""Every name that a release offered is still there. New ones are welcome."""

import subprocess
import sys
import warnings

import pytest
import yaml

from tests.release.keys import config_keys
from tests.release.names import losses, takes_the_same_calls
from tests.release.running import HERE, copy_study, read_json, rule_names

with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
    from pepweave.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def test_every_config_key_value_method_option_and_preset_remains(release):
    assert sorted(set(read_json(release / "keys.json")) - set(config_keys())) == []


def test_every_rule_remains(release, tmp_path):
    assert sorted(set(read_json(release / "rules.json")) - set(rule_names(copy_study(release, tmp_path)))) == []


def test_every_module_name_and_parameter_remains(release):
    command = [sys.executable, "-m", "tests.release.names", release / "names.json"]
    done = subprocess.run(command, cwd=HERE.parents[1], text=True, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert not done.stdout, done.stdout


def test_init_still_starts_a_study(release, tmp_path):
    main(["init", str(release / "data/label_free/features.tsv"), str(tmp_path), "--set", "scale=linear"])
    config = yaml.safe_load((tmp_path / "config/config.yaml").read_text(encoding="utf-8"))
    assert [dataset["scale"] for dataset in config["datasets"].values()] == ["linear"]
    assert (tmp_path / "config/samples.tsv").is_file()


def test_the_command_still_tells_its_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out.startswith("pepweave ")


def test_a_lost_module_name_or_parameter_is_noticed():
    pinned = {"pepweave.gone": {}, "pepweave.cli": {"gone": None, "main": "gone="}}
    assert [loss.split()[0] for loss in losses(pinned)] == ["pepweave.gone", "pepweave.cli.gone", "pepweave.cli.main"]


@pytest.mark.parametrize(
    ("now", "allowed"),
    [
        ("a, b=, *, c, **rest", True),
        ("a, b=, new=, *, c=, other=, **options", True),
        ("a=, b=, c=, **rest", True),
        ("b=, a=, *, c, **rest", False),
        ("a, b, *, c, **rest", False),
        ("a, *, b=, c, **rest", False),
        ("a, b=, *, renamed=, **rest", False),
        ("a, b=, *, c, new, **rest", False),
        ("a, b=, *, c", False),
    ],
)
def test_parameters_may_change_only_if_every_earlier_call_works(now, allowed):
    assert takes_the_same_calls("a, b=, *, c, **rest", now) == allowed
