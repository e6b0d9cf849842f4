"""A metaprotein fit as one file, and the checkpoints from which a killed fit carries on."""

import logging
import shutil
import sys
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pepweave.analyses.metaprotein.chains import Chain, fit_metaproteins
from pepweave.analyses.metaprotein.model import State
from pepweave.analyses.metaprotein.posterior import Draws, Posterior
from pepweave.errors import InputError
from pepweave.io.storage.arrays import read_arrays, write_arrays
from pepweave.matrix import Matrix, Message, Removal

_DETAILS = ("chains", "factors", "named", "dense_names", "known")

log = logging.getLogger("pepweave")


def write_posterior(posterior: Posterior, path: str | Path) -> None:
    details = {name: getattr(posterior, name) for name in _DETAILS}
    details |= {name: [asdict(each) for each in getattr(posterior, name)] for name in ("removals", "messages")}
    contents = vars(posterior.draws) | {"features": posterior.features, "samples": posterior.samples}
    write_arrays(contents, path, kind="posterior", details=details)


def read_posterior(path: str | Path) -> Posterior:
    contents, details = read_arrays(path, kind="posterior")
    return Posterior(
        features=contents.pop("features"),
        samples=contents.pop("samples"),
        draws=Draws(**contents),
        removals=tuple(Removal(**each) for each in details["removals"]),
        messages=tuple(Message(**each) for each in details["messages"]),
        **{name: details[name] for name in _DETAILS},
    )


class Checkpoints:
    """Saves each chain halfway and now and then, beside `result`, whose name changes with all that the fit rests on."""

    def __init__(self, result: str | Path, *, sweeps: int, seconds: float = 5) -> None:
        self.folder, self.sweeps, self.seconds = Path(result).with_suffix(".checkpoints"), sweeps, seconds
        self.due: dict[int, float] = {}

    def resume(self, chain: Chain) -> Chain:
        self.due[chain.number] = time.monotonic() + self.seconds
        try:
            contents, details = read_arrays(self._path(chain), kind="checkpoint")
        except InputError:  # there is none, or none to trust
            return chain
        chain.rng.bit_generator.state = details["rng"]
        state = State(**{name: contents.pop(name) for name in vars(chain.state)})
        kept = [{name: contents[f"{number}:{name}"] for name in details["kept"]} for number in range(details["draws"])]
        log.info(f"Chain {chain.number} carries on from sweep {details['sweeps']}.")
        return Chain(chain.number, state, chain.rng, details["sweeps"], kept)

    def after_sweep(self, chain: Chain) -> None:
        if chain.sweeps * 10 // self.sweeps > (chain.sweeps - 1) * 10 // self.sweeps:
            log.info(progress := f"Chain {chain.number}: {chain.sweeps:,} of {self.sweeps:,} sweeps")
            if sys.stderr.isatty():
                print(progress, file=sys.stderr, flush=True)
        if (now := time.monotonic()) >= self.due[chain.number] or chain.sweeps == self.sweeps // 2:
            self.save(chain)
            # Saving takes at most a twentieth of the time, however many draws there are.
            self.due[chain.number] = now + max(self.seconds, 20 * (time.monotonic() - now))

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def save(self, chain: Chain) -> None:
        kept = {f"{number}:{name}": array for number, draw in enumerate(chain.kept) for name, array in draw.items()}
        details = {"rng": chain.rng.bit_generator.state, "sweeps": chain.sweeps, "draws": len(chain.kept)}
        details["kept"] = list(chain.kept[0]) if chain.kept else []
        write_arrays(vars(chain.state) | kept, self._path(chain), kind="checkpoint", details=details)

    def _path(self, chain: Chain) -> Path:
        return self.folder / f"chain{chain.number}.parquet"


def fit_resumably(matrix: Matrix, *, output: str | None = None, threads: int = 1, **settings: Any) -> Posterior | None:
    """Sample the factor model. With `output`, store it there instead of returning it, and resume a killed run."""
    if output is None:
        return fit_metaproteins(matrix, **settings, threads=threads)
    saved = Checkpoints(output, sweeps=settings["sweeps"])
    hooks: dict[str, Any] = {"resume": saved.resume, "after_sweep": saved.after_sweep}
    posterior = fit_metaproteins(matrix, **settings, threads=threads, **hooks)
    write_posterior(posterior, output)
    saved.remove()
    return None
