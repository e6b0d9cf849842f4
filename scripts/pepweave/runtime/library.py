"""One copy of the library for the plan and its jobs, where a clone is run beside an installed pepweave."""

import os
import sys
from pathlib import Path

from pepweave.paths import PACKAGE, WORKFLOW, wrong_copy


def share_with_jobs(scripts: Path) -> None:
    """Make the jobs import the same copy of the library as the plan.

    Snakemake puts a script's own folder last on the path, behind a copy that may be older than the clone.
    """
    if problem := wrong_copy(scripts):
        sys.exit(f"Error: {problem}")
    if PACKAGE.is_relative_to(WORKFLOW):  # a clone
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
