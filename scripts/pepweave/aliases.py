"""The import paths of the first release, which still resolve but warn. Nothing in the library uses them."""

import sys
import warnings
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any

_TYPES = ("differential", "ratio", "timecourse", "similarity", "metaprotein")
_GROUPS = {  # packages and modules that moved into a folder and kept their names
    "io": "readers replicates sheets storage tables",
    "preprocessing": "filtering imputation normalization rollup",
    "models": "corrections design joint linear statistics",
    "analyses": " ".join(_TYPES),
    "assessment": "comparison enrichment qc summary",
    "output": "figures publishing report",
    "plan": "config starter",
    "runtime": "handover job provenance",
}
_RUNTIME = "console layout library locks publishing repeating resources sample_pages"

# An old path, and the modules that now hold its names. The longest match counts, and the rest of a path is kept.
MOVED = {
    **{name: f"{group}.{name}" for group, names in _GROUPS.items() for name in names.split()},
    **{f"planning.{name}": f"runtime.{name}" for name in _RUNTIME.split()},
    **{f"planning.{name}": f"analyses.{name}.plan" for name in _TYPES},
    **{f"report.{name}": f"analyses.{name}.report" for name in _TYPES},
    **{f"differential.{name}": f"models.{name}" for name in ("calls", "fit", "vote")},
    **{f"storage.{name}": f"analyses.metaprotein.stored.{name}" for name in ("models", "posteriors", "predictors")},
    "joint.bounds": "retired.bounds",
    "planning": "plan",
    "planning.differential": "plan.conditions",
    "planning.enrichment": "plan.result_jobs",
    "planning.evaluation": "retired",
    "planning.lookups": "runtime.planned",
    "planning.quality": "plan.result_jobs",
    "planning.report": "runtime.run_jobs",
    "comparison.runner": "plan.execution",
    "differential.evaluation": "assessment.evaluation",
    "figures.differential": "output.figures.contrasts",
    "figures.metaprotein": "analyses.metaprotein.figures.factors",
    "figures.metaprotein_maps": "analyses.metaprotein.figures.maps",
    "figures.metaprotein_predictions": "analyses.metaprotein.figures.predictions",
    "figures.ratio_results": "analyses.ratio.figures.results",
    "figures.ratio_runs": "analyses.ratio.figures.runs",
    "figures.similarity": "analyses.similarity.figures.screens",
    "figures.similarity_profiles": "analyses.similarity.figures.profiles",
    "figures.timecourse": "analyses.timecourse.figures.results",
    "figures.timecourse_axes": "analyses.timecourse.figures.axes",
    "figures.timecourse_steps": "analyses.timecourse.figures.steps",
    "report.differential": "output.report.contrasts",
    "report.ratio_sample": "analyses.ratio.run_page",
    "result_tables": "retired",
    "storage.fits": "models.stored",
    "storage.leftovers": "retired",
    "storage.references": "assessment.qc.stored",
    "storage.trials": "assessment.comparison.stored",
}


def new_path(old: str) -> str | None:
    """Where the module of that path in the first release is now. None for any other."""
    package, *parts = old.split(".")
    for length in range(len(parts) if package == "pepweave" else 0, 0, -1):
        if moved := MOVED.get(".".join(parts[:length])):
            return ".".join([package, moved, *parts[length:]])
    return None


class _OldPaths:
    """A finder and loader for Python's import system."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if (new := new_path(name)) is None or (found := _find(new)) is None:
            return None
        loader: Any = self
        return ModuleSpec(name, loader, origin=found.origin, is_package=found.submodule_search_locations is not None)

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        old, new = module.__name__, str(new_path(module.__name__))
        advice = "will get no new features" if new == "pepweave.retired" else f"has moved to {new}"
        warnings.warn(f"{old} {advice}.", DeprecationWarning, stacklevel=2)
        for name, value in vars(import_module(new)).items():
            # A package's own modules are left out, so that their old paths are asked for here too.
            is_own_module = isinstance(value, ModuleType) and value.__name__ == f"{new}.{name}"
            if name in ("__all__", "__doc__") or not (name.startswith("__") or is_own_module):
                setattr(module, name, value)
        vars(module).update(import_module("pepweave.retired").names_of(old))

    def get_code(self, name: str) -> CodeType:
        """For `python -m`."""
        new = str(new_path(name))
        found: Any = _find(new)
        return found.loader.get_code(new)


def _find(name: str) -> ModuleSpec | None:
    from importlib.util import find_spec

    try:
        return find_spec(name)
    except ModuleNotFoundError:
        return None


def serve_old_paths() -> None:
    finder: Any = _OldPaths()
    sys.meta_path.insert(0, finder)  # first, since a clone may still have an old folder with only `__pycache__` in it
