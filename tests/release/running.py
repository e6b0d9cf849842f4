"""Running a pinned study. Nothing here imports the library, so it serves any checkout that is on the path."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
RELEASES = sorted(path.parent for path in HERE.glob("*/names.json"))
# Each config's results folder has its name. `all` would add a job for each of the presets' many samples.
TARGETS = {"defaults": "all", "presets": "tables"}
_INNER_FOLDERS = ("steps", "logs")


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


def run(folder, *arguments):
    """All that `pepweave run` prints in a folder."""
    command = [sys.executable, "-m", "pepweave", "run", *map(str, arguments), "--cores", "2"]
    done = subprocess.run(command, cwd=folder, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == 0, done.stdout
    return done.stdout


def copy_study(release, folder):
    return shutil.copytree(release, folder, dirs_exist_ok=True)


def run_configs(folder, run=run):
    for config, target in TARGETS.items():
        run(folder, target, "--configfile", f"{config}.yaml")


def result_files(results):
    """Each file that is meant for the user, with its header if it is a table."""
    files = {path.relative_to(results): path for path in sorted(results.rglob("*")) if path.is_file()}
    return {
        name.as_posix(): _header(path) if path.suffix == ".tsv" else []
        for name, path in files.items()
        if name.parts[0] not in _INNER_FOLDERS and not name.name.startswith(".")
    }


def rule_names(folder):
    listing = run(folder, "--list-rules", "--configfile", "defaults.yaml")
    return sorted(re.findall(r"^(\w+)(?: \(|$)", listing, re.MULTILINE))


def _header(table):
    return table.read_text(encoding="utf-8").partition("\n")[0].split("\t")
