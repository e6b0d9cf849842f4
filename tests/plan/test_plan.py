import pytest

from pepweave.errors import InputError
from pepweave.paths import PACKAGE, folder_name
from pepweave.plan.fingerprint import code_files
from pepweave.plan.plan import make_plan
from pepweave.plan.step_table import STEPS
from pepweave.runtime.layout import Layout
from tests.helpers import ROOT, rule_texts

EXAMPLE = ROOT / "resources/example/label_free"


def plan(analyses, path=EXAMPLE / "features.tsv"):
    dataset = {"path": str(path), "samples": str(EXAMPLE / "samples.tsv")}
    return make_plan({"datasets": {"d": dataset}, "analyses": analyses})


def test_analyses_and_variants_share_their_common_steps():
    grid = {"normalization": ["median", "quantile"], "rollup": "maxlfq", "statistics": ["welch_t", "moderated_t"]}
    layout = Layout(plan({"a": grid, "b": grid | {"normalization": "median", "statistics": "welch_t", "alpha": 0.1}}))
    rules = sorted(rule for rule, _ in layout.steps)
    assert rules == [*["compare_round"] * 6, "filter", *["fit"] * 4, *["normalize"] * 2, "read", *["rollup"] * 2]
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
    modules = set(code_files("normalize"))
    assert {PACKAGE / "preprocessing/normalization/quantile.py", PACKAGE / "arrays.py"} <= modules
    assert not [path for path in modules if path.parent.name in ("report", "formats")]


def test_a_new_version_changes_the_stamp_of_the_tables(monkeypatch):
    before = Layout(plan({"a": {}})).jobs["call/a"].stamp
    assert Layout(plan({"a": {}})).jobs["call/a"].stamp == before
    monkeypatch.setattr("pepweave.plan.jobs.__version__", "99")
    assert Layout(plan({"a": {}})).jobs["call/a"].stamp != before


def test_every_rule_follows_the_plan():
    """A step's name holds the hash of its settings and code. Any other rule is told when its stamp has changed."""
    assert set(rule_texts()) == set(STEPS)
    for name, rule in rule_texts().items():
        assert "{{step}}" in rule or f'upkeep=planned.upkeep("{name}")' in rule


def test_folder_names_are_safe_and_distinct():
    names = ["..", ".", "a/b", "a%2Fb", "a\\b", " a", "a.", "-a", "{a}", "x" * 300, "x" * 301, "é" * 200]
    folders = [folder_name(name) for name in names]
    assert len(set(folders)) == len(names)
    assert not any(set(each) & set("/\\{}") or each[0] in ".- " or len(each.encode()) > 100 for each in folders)
    assert folder_name("WT 1.5-é_2") == "WT 1.5-é_2"
