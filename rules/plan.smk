import os
import sys
from pathlib import Path

# In a clone the library lies beside the scripts; in an installed package it is on the path already.
scripts = Path(str(workflow.current_basedir)).parent / "scripts"
sys.path.insert(0, str(scripts))

from pepweave.analyses import type_folders
from pepweave.paths import ENVIRONMENT, STEP_SCRIPT
from pepweave.runtime import console
from pepweave.runtime import resources as costs
from pepweave.runtime.library import share_with_jobs
from pepweave.runtime.locks import free_stale_locks
from pepweave.runtime.planned import Planned, one_of
from pepweave.runtime.publishing import Publishing
from pepweave.runtime.sample_pages import SamplePages

share_with_jobs(scripts)
layout = console.layout_or_exit(config, workflow.configfiles)
results, planned = layout.results, Planned(layout)
publishing, pages = Publishing(layout), SamplePages(layout)
if workflow.is_main_process:
    console.begin_or_exit(planned, config, workflow.configfiles)
    free_stale_locks(results, layout.analyses)


wildcard_constraints:
    step="[^/]+",
    dataset="[^/]+",
    sample="[^/]+",
    analysis=one_of(layout.analyses),


onstart:
    for line in console.opening_words(layout):
        logger.info(line)


onsuccess:
    print(*console.closing_words(layout), sep="\n", file=sys.stderr)


onerror:
    print(*console.errors_of_this_run(layout), sep="\n", file=sys.stderr)
