"""What `pepweave run` hands to Snakemake, judged by Snakemake's own parser."""

import pytest
from snakemake.cli import available_cpu_count, parse_args

from pepweave.cli import snakemake_command
from pepweave.errors import InputError

ALL = available_cpu_count()
FEW = ALL + 1  # any number but that of `all`


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)
    profiles = {"cores": f"cores: {FEW}", "jobs": f"jobs: {FEW}", "neither": "keep-going: true"}
    profiles |= {"cluster": "executor: slurm\njobs: 50", "broken": "cores: [", "wrong": "cores: many"}
    for name, text in profiles.items():
        (tmp_path / "profiles" / name).mkdir(parents=True)
        (tmp_path / "profiles" / name / "config.yaml").write_text(text)
    return tmp_path


def command(line):
    return snakemake_command(["--configfile", "study.yaml", "--rerun-incomplete", *line.split()])[3:]


def cores(line=""):
    """Without `--cores`, a local run takes `--jobs` for it."""
    parsed = parse_args(command(line))[1]
    return parsed.cores or (parsed.jobs if parsed.executor in (None, "local") else None)


@pytest.mark.parametrize(
    "line",
    [
        *("--cores {}", "--cores={}", "-c {}", "-c{}", "-kc{}", "--core {}"),
        *("--jobs {}", "--jobs={}", "-j {}", "-j{}", "-kj{}", "-j{} -- tables", "--executor local -j{}"),
        *("--profile cores", "--profile jobs", "--profile cores --profile neither", "--profile neither -j{}"),
        *("--workflow-profile cores", "--workflow-profile profiles/jobs", "--profile laptop -c{}"),
    ],
)
def test_cores_that_the_user_sets_are_kept(line):
    assert cores(line.format(FEW)) == FEW


@pytest.mark.parametrize(
    "line",
    ["", "tables", "-- tables", "-c", "--profile neither", "--profile none", "--workflow-profile neither", "-n"],
)
def test_all_cores_are_used_where_nothing_sets_them(line):
    assert cores(line) == ALL


def test_the_profile_of_the_environment_counts_unless_another_is_given(monkeypatch):
    monkeypatch.setenv("SNAKEMAKE_PROFILE", "profiles/cores")
    assert (cores(), cores("--profile neither"), cores("--profile none")) == (FEW, ALL, ALL)
    monkeypatch.setenv("SNAKEMAKE_PROFILE", "profiles/neither")
    assert cores() == ALL


def test_the_users_default_profile_counts_unless_it_is_switched_off(study):
    (study / "profiles/cores").rename(study / "profiles/default")
    assert (cores(), cores("--workflow-profile none")) == (FEW, ALL)


@pytest.mark.parametrize("line", ["--profile cluster", "--executor slurm --jobs 50", "--executor slurm"])
def test_a_cluster_is_not_held_to_the_cores_of_this_computer(line):
    assert "--cores" not in command(line)


@pytest.mark.parametrize("line", ["--help", "--no-such-option", "--profile absent", "--profile broken", ""])
def test_what_there_is_to_say_is_left_to_snakemake(line, capsys):
    assert command(line)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("line", ["-j many", "-c many", "--profile wrong"])
def test_a_number_of_cores_that_is_none_is_not_overridden(line):
    assert "all" not in command(line)


def test_a_missing_config_is_one_message():
    with pytest.raises(InputError, match="pepweave init"):
        snakemake_command([])
