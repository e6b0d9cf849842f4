import sys
from pathlib import Path

# In a clone the library lies beside the scripts; in an installed package it is on the path already.
scripts = Path(str(workflow.current_basedir)).parent / "scripts"
sys.path.insert(0, str(scripts))

from pepweave import __version__, result_tables
from pepweave.planning import console
from pepweave.planning import resources as costs
from pepweave.planning.fingerprint import fingerprint
from pepweave.planning.library import share_with_jobs
from pepweave.planning.locks import free_stale_locks
from pepweave.planning.lookups import Lookups, one_of
from pepweave.planning.sample_pages import SamplePages

share_with_jobs(scripts)
layout = console.layout_or_exit(config, workflow.configfiles)
results, look, pages = layout.results, Lookups(layout), SamplePages(layout)
if workflow.is_main_process:
    free_stale_locks(results, layout.analyses)


wildcard_constraints:
    step="[^/]+",
    dataset="[^/]+",
    sample="[^/]+",
    analysis=one_of(layout.analyses),
    outcome=one_of(layout.outcomes),


onstart:
    for line in console.opening_words(layout):
        logger.info(line)


onsuccess:
    print(*console.closing_words(layout), sep="\n", file=sys.stderr)


onerror:
    print(*console.errors_of_this_run(layout), sep="\n", file=sys.stderr)
