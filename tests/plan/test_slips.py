"""Slips in a config's paths and a sheet's levels."""

import numpy as np
import pytest

from pepweave import prepare
from pepweave.errors import InputError
from pepweave.plan.plan import make_plan
from tests.helpers import ROOT, small_matrix

EXAMPLE = ROOT / "resources/example/label_free"


def plan(path=EXAMPLE / "features.tsv", **keys):
    return make_plan({"datasets": {"d": {"path": str(path), "samples": str(EXAMPLE / "samples.tsv")}}, **keys})


@pytest.mark.parametrize(
    ("path", "remedy"),
    [
        (EXAMPLE, r'is a folder.* it holds "features.tsv"'),
        (EXAMPLE / "*.tsv", "list the files"),
        ("data\\features.tsv", 'separated by "/"'),
        ("x" * 300, "Check the path|no file"),
    ],
)
def test_a_path_that_names_no_file_gets_its_remedy(path, remedy):
    with pytest.raises(InputError, match=remedy):
        plan(path)


def test_a_tilde_is_the_home_folder(monkeypatch):
    monkeypatch.setenv("HOME", str(EXAMPLE))
    made = plan("~/features.tsv", results="~/out", analyses={"a": {"truth": "~/truth.tsv"}})
    assert made.settings["results"] == str(EXAMPLE / "out")
    assert made.datasets["d"].read.settings["path"] == [str(EXAMPLE / "features.tsv")]
    assert made.analyses["a"].own_files == [str(EXAMPLE / "truth.tsv")]


@pytest.mark.parametrize("results", [EXAMPLE / "truth.tsv", EXAMPLE / "truth.tsv/inside"])
def test_a_file_cannot_hold_the_results(results):
    with pytest.raises(InputError, match="need a folder"):
        plan(results=str(results))


@pytest.mark.parametrize(("lone", "warned"), [("contorl", True), ("vehicle", False), ("treated2", False)])
def test_a_misspelled_condition_is_pointed_out(lone, warned):
    matrix = small_matrix(np.ones((3, 6)), condition=["control", "control", lone, *["treated1"] * 3])
    told = " ".join(message.text for message in prepare(matrix).analysis.messages)
    assert ("was meant" in told) == ('If "control" was meant' in told) == warned
