import sys
from pathlib import Path

# In a clone the library lies beside the scripts; in an installed package it is on the path already.
sys.path.insert(0, str(Path(str(workflow.current_basedir)).parent / "scripts"))

from pepweave import __version__
from pepweave.planning import console
from pepweave.planning import resources as costs
from pepweave.planning.fingerprint import fingerprint
from pepweave.planning.layout import one_of
from pepweave.planning.locks import free_stale_locks
from pepweave.storage import leftovers

layout = console.layout_or_exit(config, workflow.configfiles)
results = layout.results
if workflow.is_main_process:
    free_stale_locks(results)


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
