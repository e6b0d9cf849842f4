"""A trial as a folder: the planted truth, and two fits for each variant."""

from pathlib import Path

import pyarrow as pa

from pepweave.assessment.comparison.trials import Trial
from pepweave.io.storage.parquet import open_stored, write_stored
from pepweave.models.stored import read_fit, write_fit

_PLAIN = ("replicate_df", "learnt", "units", "masked_error", "failures")
_FITS = ("null", "planted")


def write_trial(trial: Trial, folder: str | Path) -> None:
    for kind in _FITS:
        for number, fit in enumerate(getattr(trial, kind).values(), 1):
            write_fit(fit, Path(folder, f"{kind}_{number}.parquet"))
    details = {name: getattr(trial, name) for name in _PLAIN} | {kind: list(getattr(trial, kind)) for kind in _FITS}
    truth = pa.Table.from_pandas(trial.truth, preserve_index=False)
    write_stored(truth, Path(folder, "truth.parquet"), kind="trial", details=details)


def read_trial(folder: str | Path) -> Trial:
    file, details = open_stored(Path(folder, "truth.parquet"), kind="trial")
    with file:
        truth = file.read().to_pandas()
    for kind in _FITS:
        names = enumerate(details[kind], 1)
        details[kind] = {name: read_fit(Path(folder, f"{kind}_{number}.parquet")) for number, name in names}
    return Trial(truth=truth, **{name: details[name] for name in _PLAIN + _FITS})
