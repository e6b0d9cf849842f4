"""The package, installed outside the checkout. Its dependencies are borrowed from this environment."""

import subprocess
import sys
import sysconfig
import venv

import pytest

from pepweave.io.storage.files import read_tsv
from tests.helpers import ROOT, shared
from tests.workflow.running import write_config

pytestmark = pytest.mark.slow


def wheel(folder):
    subprocess.run([sys.executable, "-m", "build", "--wheel", "-o", folder, ROOT], check=True, capture_output=True)
    return next(folder.glob("*.whl"))


def git_url(_):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_package_analyses_a_real_study_from_any_folder(source, tmp_path):
    data = shared("data", "ionstar")
    venv.create(tmp_path / "env", with_pip=True)
    install = [tmp_path / "env/bin/python", "-m", "pip", "install", "--no-deps", source(tmp_path)]
    subprocess.run(install, check=True, capture_output=True)
    site = next((tmp_path / "env").glob("lib/*/site-packages"))
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    study = tmp_path / "study"
    write_config(study, datasets={"ion": {"path": str(data / "features.tsv.gz"), "samples": str(data / "samples.tsv")}})
    command = [tmp_path / "env/bin/pepweave", "run", "--profile", "laptop"]
    done = subprocess.run(command, cwd=study, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert str(ROOT / "Snakefile") not in done.stdout + done.stderr
    table = read_tsv(study / "results/differential/differential.tsv")
    assert list(table["contrast"].unique()) == ["b_vs_a", "c_vs_a", "d_vs_a", "e_vs_a"]
    assert table.query("contrast == 'e_vs_a'")["significant"].sum() > 500
    assert (study / "results/report.html").stat().st_size > 10_000
