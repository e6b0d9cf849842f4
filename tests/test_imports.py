"""Imports run one way, as docs/architecture.md says. Those inside functions count too."""

import ast
import subprocess
import sys
from collections import defaultdict
from functools import cache
from graphlib import TopologicalSorter

import pytest

from tests.helpers import ROOT

SOURCE = ROOT / "scripts"
STATISTICS = {
    *("comparison", "corrections", "design", "differential", "enrichment", "filtering", "imputation", "joint"),
    *("linear", "metaprotein", "normalization", "qc", "ratio", "rollup", "similarity", "statistics", "summary"),
    "timecourse",
}
SHARED = {"arrays", "errors", "execution", "lazy", "matrix", "paths", "replicates", "result_tables"}
INPUT = {"config", "readers", "sheets", "tables"}
OUTPUT = {"figures", "publishing", "report", "storage"}
WORKFLOW = {"__main__", "cli", "handover", "job", "planning", "provenance", "simulate", "starter"}
OUTER_LIBRARIES = {"snakemake", "matplotlib", "plotly", "jinja2"}


@cache
def imports():
    """For each module of the library, the modules that it imports."""
    files = {
        ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__"): path
        for path in SOURCE.glob("pepweave/**/*.py")
    }
    return {module: set(imported_by(path, files)) - {module} for module, path in files.items()}


def imported_by(path, modules):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            for alias in node.names:
                yield name if (name := f"{node.module}.{alias.name}") in modules else node.module


def package(module):
    """Our package, or the other library, that a module belongs to."""
    return module.removeprefix("pepweave.").split(".")[0]


@pytest.mark.parametrize(
    ("importers", "forbidden"),
    [
        pytest.param(STATISTICS | SHARED, OUTPUT | WORKFLOW | OUTER_LIBRARIES, id="numbers know no files or plots"),
        pytest.param(INPUT | SHARED, STATISTICS | OUTPUT | WORKFLOW, id="readers know no statistics"),
        pytest.param(OUTPUT, WORKFLOW | {"snakemake"}, id="output knows no workflow"),
    ],
)
def test_imports_run_one_way(importers, forbidden):
    assert importers <= set(map(package, imports()))
    wrong = [
        (module, target)
        for module, targets in imports().items()
        for target in targets
        if package(module) in importers
        and package(target) in forbidden
        and (target.startswith("pepweave.") or target.split(".")[0] in OUTER_LIBRARIES)
    ]
    assert wrong == []


def test_every_folder_of_the_library_has_a_layer():
    folders = {path.parent.name for path in SOURCE.glob("pepweave/*/__init__.py")}
    assert folders <= STATISTICS | INPUT | OUTPUT | WORKFLOW


def test_no_packages_import_each_other_in_a_circle():
    packages = defaultdict(set)
    for module, targets in imports().items():
        packages[package(module)] |= {package(each) for each in targets if each.startswith("pepweave.")}
    order = list(TopologicalSorter({name: used - {name} for name, used in packages.items()}).static_order())
    assert order.index("readers") < order.index("sheets") < order.index("design")


def test_no_modules_import_each_other_in_a_circle():
    order = list(TopologicalSorter(imports()).static_order())  # raises CycleError, which names the circle
    assert order.index("pepweave.matrix") < order.index("pepweave.io.storage.matrices")


def test_planning_starts_without_the_heavy_libraries():
    """Every run plans, and on a cluster so does every job."""
    check = "import sys, pepweave.runtime.layout\nprint({'scipy', 'matplotlib', 'formulaic'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", check], cwd=SOURCE, text=True).strip() == "set()"
