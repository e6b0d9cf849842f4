"""Imports run one way, as docs/architecture.md says. Those inside functions count too, but not those only for types."""

import ast
import re
import subprocess
import sys
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module

import pytest

from pepweave.analyses import TYPES, type_folders
from tests.helpers import ROOT

SOURCE = ROOT / "scripts"
ANALYSES = [f"analyses.{folder.name}" for folder in type_folders()]
# From the bottom up. A module belongs to the longest name that its path begins with.
LAYERS = [
    [
        "",
        "aliases",
        "arrays",
        "errors",
        "lazy",
        "matrix",
        "messages",
        "paths",
        "protein_names",
        "sites",
        "typedefs",
        "plan.execution",
        "plan.step_kind",
    ],
    ["io"],
    ["preprocessing", "models"],
    ["analyses"],
    ["assessment"],
    ["output"],
    ["plan", "simulate"],
    ANALYSES,
    ["api", "runtime"],
    ["cli", "__main__", "retired"],
]
LEVELS = {name: level for level, names in enumerate(LAYERS) for name in names}


@cache
def sources():
    return {
        ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__"): ast.parse(path.read_bytes())
        for path in SOURCE.glob("pepweave/**/*.py")
    }


@cache
def imports():
    """For each module of the library, the modules that it imports."""
    return {module: set(imported_in(tree)) - {module} for module, tree in sources().items()}


def imported_in(node):
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        assert node.level == 0, "the fingerprints follow only absolute imports"
        yield from (
            name if (name := f"{node.module}.{alias.name}") in sources() else node.module for alias in node.names
        )
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imported_in(child)


def part(module):
    path = module.removeprefix("pepweave").lstrip(".")
    return max((name for name in LEVELS if f"{path}.".startswith(f"{name}.")), key=len)


def own_imports():
    return [(module, each) for module, used in imports().items() for each in used if each.split(".")[0] == "pepweave"]


def test_a_layer_imports_only_from_itself_and_those_below():
    assert [(module, used) for module, used in own_imports() if LEVELS[part(used)] > LEVELS[part(module)]] == []
    assert [used for _, used in own_imports() if used not in sources()] == []  # such as a path of the first release


def test_only_an_analysis_imports_its_own_folder():
    crossing = [
        (module, used) for module, used in own_imports() if part(used) in ANALYSES and part(module) != part(used)
    ]
    assert [pair for pair in crossing if part(pair[0]) != "retired"] == []


@pytest.mark.parametrize(
    ("libraries", "allowed"),
    [
        ({"snakemake"}, r"pepweave\.(runtime|cli)\b"),
        ({"matplotlib", "plotly", "jinja2"}, r"pepweave\.(output|plan\.starter|analyses\.\w+\.figures)\b"),
    ],
)
def test_numbers_know_nothing_of_snakemake_or_plots(libraries, allowed):
    users = [module for module, used in imports().items() if libraries & {each.split(".")[0] for each in used}]
    assert users
    assert [module for module in users if not re.match(allowed, module)] == []


def test_no_modules_import_each_other_in_a_circle():
    order = list(TopologicalSorter(imports()).static_order())  # raises CycleError, which names the circle
    assert order.index("pepweave.matrix") < order.index("pepweave.io.storage.matrices")


def names_a_type(node):
    return any(isinstance(each, ast.Constant) and each.value in TYPES for each in [node, *getattr(node, "elts", ())])


def test_no_shared_module_or_template_compares_a_types_name():
    shared = {name: tree for name, tree in sources().items() if part(name) not in (*ANALYSES, "analyses")}
    found = [
        (module, node.lineno)
        for module, tree in shared.items()
        for node in ast.walk(tree)
        if (isinstance(node, ast.Compare) and any(map(names_a_type, [node.left, *node.comparators])))
        or (isinstance(node, ast.MatchValue) and names_a_type(node.value))
        or (isinstance(node, ast.Dict) and sum(map(names_a_type, node.keys)) > 1)
    ]
    comparison = re.compile(rf"""[=!]= *["']({"|".join(TYPES)})["']""")
    templates = [path for folder in ("report", "methods") for path in (ROOT / "resources" / folder).rglob("*.*")]
    assert [*found, *(path for path in templates if comparison.search(path.read_text(encoding="utf-8")))] == []


def test_planning_starts_without_the_heavy_libraries():
    """Every run plans, and on a cluster so does every job."""
    plan = "import sys, pepweave.runtime.console as console\nconsole.layout_or_exit({}, [])\n"
    check = plan + "print({'matplotlib', 'scipy.stats', 'sklearn'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", check], cwd=ROOT, text=True).strip() == "set()"


def test_an_old_path_warns_where_its_names_are_now(monkeypatch):
    monkeypatch.delitem(sys.modules, "pepweave.corrections", raising=False)
    with pytest.warns(DeprecationWarning, match=r"has moved to pepweave\.models\.corrections") as caught:
        from pepweave.corrections import adjust
    assert caught[0].filename == __file__
    assert adjust is import_module("pepweave.models.corrections").adjust


def test_an_old_path_still_runs_as_a_command():
    page = subprocess.check_output([sys.executable, "-m", "pepweave.config.reference"], text=True, encoding="utf-8")
    assert page.startswith("# Config reference")
