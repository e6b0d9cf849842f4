"""What every rule's script does around its work: keep a log, and turn bad input into one clear message."""

import gc
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pepweave.errors import InputError
from pepweave.paths import wrong_copy

ORIGINS = "_origins"  # the key of the config under which each job's log file maps to the config entry behind it

log = logging.getLogger("pepweave")


@contextmanager
def job(snakemake: Any) -> Iterator[None]:
    """Run a script's body. An error that names no file is put down to the config entry behind the job."""
    gc.freeze()  # or Python searches the imported libraries for garbage at its exit, a quarter of a small job's time
    path = Path(snakemake.log[0])
    path.parent.mkdir(parents=True, exist_ok=True)
    logging.basicConfig(filename=path, filemode="w", encoding="utf-8", format="%(levelname)s: %(message)s")
    logging.captureWarnings(True)
    log.setLevel(logging.INFO)
    if problem := wrong_copy(snakemake.scriptdir):  # as in a conda environment, which ignores PYTHONPATH
        log.error(problem)
        sys.exit(1)
    try:
        yield
    except InputError as error:
        file, place = snakemake.config.get(ORIGINS, {}).get(snakemake.log[0], (None, None))
        log.error(error.located(file=file, place=place))
        sys.exit(1)
    except OSError as error:
        problem = f"{error.filename or snakemake.output[0]}: {error.strerror or error}. Mend that and run again."
        print(f"Error: {problem}", file=sys.stderr)  # a full disk takes no log either
        logging.raiseExceptions = False
        log.error(problem)
        sys.exit(1)
    except Exception:
        log.exception("pepweave failed in a way that it should not. Please report this log.")
        raise
