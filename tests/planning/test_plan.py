import re

import pytest

from pepweave.errors import InputError
from pepweave.paths import PACKAGE, WORKFLOW, folder_name
from pepweave.planning.fingerprint import _reachable
from pepweave.planning.layout import Layout
from pepweave.planning.plan import make_plan
from tests.helpers import ROOT

EXAMPLE = ROOT / "resources/example/label_free"


def plan(analyses, path=EXAMPLE / "features.tsv"):
    dataset = {"path": str(path), "samples": str(EXAMPLE / "samples.tsv")}
    return make_plan({"datasets": {"d": dataset}, "analyses": analyses})


def test_analyses_and_variants_share_their_common_steps():
    grid = {"normalization": ["median", "quantile"], "rollup": "maxlfq", "statistics": ["welch_t", "moderated_t"]}
    layout = Layout(plan({"a": grid, "b": grid | {"normalization": "median", "statistics": "welch_t", "alpha": 0.1}}))
    rules = sorted(rule for rule, _ in layout.steps)
    assert rules == ["filter", *["fit"] * 4, *["normalize"] * 2, "read", *["rollup"] * 2]
    assert "a/variants/quantile-welch_t" in layout.outcomes
    assert layout.outcomes["a"] == layout.outcomes["a/variants/median-welch_t"]


@pytest.mark.parametrize("analyses", [{"samples": {}}, {"Steps": {}}, {"a": {}, "A": {}}, {"": {}}])
def test_an_analysis_cannot_take_another_folders_name(analyses):
    with pytest.raises(InputError, match=r"taken|letter case"):
        plan(analyses)


def test_a_missing_file_is_named_with_its_nearest_neighbour():
    with pytest.raises(InputError, match=r'no file .*feature.tsv.* The closest is ".*features.tsv"'):
        plan({}, EXAMPLE / "feature.tsv")


def test_a_fingerprint_covers_the_modules_that_a_script_runs_and_no_other_stage():
    modules = _reachable(WORKFLOW / "scripts/normalize.py")
    assert {PACKAGE / "normalization/quantile.py", PACKAGE / "arrays.py"} <= modules
    assert not [path for path in modules if path.parent.name in ("report", "formats")]


def test_new_code_renames_the_record_that_the_tables_rest_on(monkeypatch):
    layout = Layout(plan({"a": {}}))
    before = layout.record(layout.analyses["a"], "core")
    monkeypatch.setattr("pepweave.planning.layout.__version__", "99")
    assert layout.record(layout.analyses["a"], "core") != before


def test_every_rule_reruns_with_new_code():
    """A step's name holds the hash of its code. Any other rule has that hash among its params."""
    for file in ROOT.glob("rules/*.smk"):
        for rule in re.split(r"(?m)^rule ", file.read_text())[1:]:
            assert "{{step}}" in rule or f'code=fingerprint("{rule.partition(":")[0]}")' in rule


def test_folder_names_are_safe_and_distinct():
    names = ["..", ".", "a/b", "a%2Fb", "a\\b", " a", "a.", "-a", "{a}", "x" * 300, "x" * 301, "é" * 200]
    folders = [folder_name(name) for name in names]
    assert len(set(folders)) == len(names)
    assert not any(set(each) & set("/\\{}") or each[0] in ".- " or len(each.encode()) > 100 for each in folders)
    assert folder_name("WT 1.5-é_2") == "WT 1.5-é_2"
