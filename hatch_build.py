"""Build hook: put the whole workflow inside the wheel, as `pepweave/workflow`."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

WORKFLOW_PARTS = ("Snakefile", "rules", "resources", "envs", "profiles")


class WorkflowHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # an editable install finds the workflow in the clone
            return
        root = Path(self.root)
        for path in [*(root / part for part in WORKFLOW_PARTS), *root.glob("scripts/*.py")]:
            if path.exists():
                build_data["force_include"][str(path)] = f"pepweave/workflow/{path.relative_to(root).as_posix()}"
