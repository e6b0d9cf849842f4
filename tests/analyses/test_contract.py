"""What shared code relies on in every type of analysis. A new type needs only an example in `EXAMPLES`."""

import re
from dataclasses import fields
from inspect import signature
from pathlib import Path

import pytest
import yaml

from pepweave.analyses import TYPES, analysis_type, resource, type_folders
from pepweave.assessment.qc import QC_TABLES
from pepweave.lazy import Lazy, load
from pepweave.output.publishing.captions import table_caption
from pepweave.paths import PACKAGE, RESOURCES
from pepweave.plan.config.schema import analysis_types
from pepweave.plan.execution import MAIN_INPUT
from pepweave.plan.fingerprint import code_files
from pepweave.plan.jobs import Job
from pepweave.plan.plan import make_plan
from pepweave.plan.step_table import STEPS
from pepweave.runtime.layout import Layout
from pepweave.runtime.publishing import published_tables
from pepweave.runtime.run_jobs import add_run_jobs
from tests.helpers import ROOT, rule_texts

SETS = {"gene_sets": "README.md"}  # planning only asks whether such a file exists
MARKERS = {"compartments": "README.md"}
EXAMPLES = {
    "differential": ("berg2019", SETS),
    "pulldown": ("pulldown", SETS | {"statistics": ["joint", "counts"]}),
    "ratio": ("ting2009", SETS | {"truth": "README.md"}),
    "timecourse": ("du2008", SETS | {"normalization": ["regression", "median"]}),
    "similarity": ("kirchner2010", SETS | {"full_matrix": True, "positives": ["SIM00005"], **MARKERS}),
    "compartments": ("kirchner2010", SETS | {"references": [], "marker_sets": {}, **MARKERS}),
    "metaprotein": ("lucas2012", SETS),
    "saved_model": ("lucas2012", {"model": "README.md"}),
}
pytestmark = pytest.mark.parametrize("kind", TYPES)


@pytest.fixture
def layout(kind, monkeypatch):
    monkeypatch.chdir(ROOT)
    example, keys = EXAMPLES[kind]
    config = yaml.safe_load((ROOT / f"config/examples/{example}.yaml").read_text(encoding="utf-8"))
    config["analyses"] = {"a": next(iter(config["analyses"].values())) | keys}
    add_run_jobs(planned := Layout(make_plan(config)))
    assert planned.analyses["a"].kind == kind
    return planned


def test_its_record_names_code_and_files_that_exist(kind):
    record = analysis_type(kind)
    traits = [getattr(record, field.name) for field in fields(record)]
    assert all(trait.load() for trait in traits if isinstance(trait, Lazy))
    assert all(
        callable(load(name))
        for each in record.steps.values()
        for name in (each.function, each.form.read, each.form.write)
    )
    assert kind in analysis_types() or any(kind in analysis_type(other).switches.values() for other in TYPES)
    page = resource("report", record.report.load().template).read_text(encoding="utf-8")
    assert "results" in re.findall(r"macro (\w+)\(", page)
    assert record.report.load().finding.__name__ != "_no_finding"
    assert resource("methods", f"{kind}.txt").is_file()
    assert all(table_caption(table).endswith(".") for table in published_tables(kind))


def test_its_rules_are_its_own(kind):
    others = {rule for other in TYPES if other != kind for rule in analysis_type(other).steps}
    for rule, step in analysis_type(kind).steps.items():
        assert STEPS[rule] is step and rule not in others
        assert f"rule {rule}:" in (type_folders((kind,))[0] / "rules.smk").read_text(encoding="utf-8")


def test_its_jobs_make_every_table_that_shared_code_reads(kind, layout):
    analysis, record = layout.analyses["a"], analysis_type(kind)
    assert {"read", "filtered", "normalized", "tested", record.evidence} <= set(analysis.steps)
    assert {"filtered", "messages", *record.listings, *record.report.load().tables} <= set(analysis.tables)
    assert {*analysis.tables, *QC_TABLES} <= set(layout.made["a"])
    assert all(set(record.listings) <= set(made) for made in layout.made.values())
    paths = [path for job in layout.jobs.values() for path in job.outputs.values()]
    assert len(paths) == len(set(paths))


def test_each_table_can_be_recognised_in_a_folder_without_receipts(kind, layout):
    known = yaml.safe_load((RESOURCES / "first_columns.yaml").read_text(encoding="utf-8"))
    paths = [Path(path) for job in layout.jobs.values() for path in job.outputs.values()]
    assert {path.stem for path in paths if path.suffix == ".tsv" and path.parts[0] != "steps"} <= set(known)


def test_each_rule_names_all_inputs_of_its_jobs_and_each_function_takes_them(kind, layout):
    rules = rule_texts()
    for task in (*layout.steps.values(), *layout.jobs.values()):
        named = set(re.findall(rf'(\w+)=planned\.input\("{task.rule}", "\1"\)', rules[task.rule]))
        assert {*task.inputs, *(task.opens if isinstance(task, Job) else ())} <= named, task.rule
        keywords = dict.fromkeys([*task.inputs.keys() - {MAIN_INPUT}, *task.settings])
        signature(load(STEPS[task.rule].function)).bind_partial(*[None] * (MAIN_INPUT in task.inputs), **keywords)


def test_no_stored_step_rests_on_a_record_a_figure_or_another_type(kind, layout):
    foreign = set(type_folders()) - set(type_folders((kind,)))
    for rule in {rule for rule, _ in layout.steps}:
        files = code_files(rule)
        assert not [path for path in files if foreign & set(path.parents) or PACKAGE / "output" in path.parents], rule
        assert not [path for path in files if path.name == "record.py" or "figures" in path.parts[-2:]], rule
