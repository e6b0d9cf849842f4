"""Files that must stay in step with each other."""

import re
import tomllib
from inspect import Parameter, signature

import pytest
import yaml

from pepweave.analyses.ratio import normalization as ratio_normalization
from pepweave.analyses.timecourse import significance
from pepweave.models import statistics
from pepweave.plan.config.reference import reference_page
from pepweave.plan.config.schema import methods
from pepweave.preprocessing import imputation, normalization, rollup
from pepweave.runtime.graphs import graph_page
from tests.helpers import ROOT

STAGES = {"normalization": normalization, "imputation": imputation, "rollup": rollup, "statistics": statistics}
STAGES |= {"ratio_normalization": ratio_normalization, "time_statistics": significance}


def test_the_config_reference_is_current():
    assert (ROOT / "config/README.md").read_text(encoding="utf-8") == reference_page(), "run `make reference`"


def test_the_rule_graphs_are_current(monkeypatch):
    monkeypatch.chdir(ROOT)
    assert (ROOT / "docs/rules.md").read_text(encoding="utf-8") == graph_page(), "run `make reference`"


@pytest.mark.parametrize("stage", STAGES)
def test_each_method_has_the_options_and_defaults_of_its_schema(stage):
    assert set(STAGES[stage].METHODS) == set(methods(stage))
    for name, entry in methods(stage).items():
        parameters = signature(STAGES[stage].METHODS[name]).parameters.values()
        options = {each.name: each.default for each in parameters if each.kind == Parameter.KEYWORD_ONLY}
        needs = {"rng" if need == "seed" else need for need in entry.get("needs", [])}
        assert set(options) == set(entry.get("options", {})) | needs, name
        for option, rules in entry.get("options", {}).items():
            default = list(options[option]) if isinstance(options[option], tuple) else options[option]
            assert default == rules.get("default", Parameter.empty), (name, option)


def test_the_requirements_the_conda_environment_and_the_package_agree():
    pins = (ROOT / "envs/requirements.txt").read_text().split()
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert {re.split("[>=]", each)[0] for each in wanted} <= {pin.split("==")[0] for pin in pins}
    frozen = (ROOT / "envs/constraints.txt").read_text().split()
    assert set(pins) <= {each.lower() for each in frozen}, "run `make constraints`"
    assert yaml.safe_load((ROOT / "envs/environment.yaml").read_text())["dependencies"][-1]["pip"] == frozen


def test_links_in_the_docs_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
