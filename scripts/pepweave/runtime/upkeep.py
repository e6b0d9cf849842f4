"""The results folder set against the plan: what is current, outdated, earlier, or not ours to touch."""

import os
import time
from collections import defaultdict
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from pepweave.errors import InputError, quoted
from pepweave.lazy import load
from pepweave.plan.analysis import Analysis
from pepweave.plan.jobs import Job, Output
from pepweave.plan.step_table import STEPS
from pepweave.runtime.adoption import adoptable
from pepweave.runtime.layout import Layout
from pepweave.runtime.receipts import Clearing, Receipt, all_receipts
from pepweave.runtime.repeating import user_files

STARTED = ".snakemake/pepweave.started"  # written anew by every run, so it is newer than any result
_LOG_LINES = (b"INFO: ", b"WARNING: ", b"ERROR: ")


class Upkeep:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.results = layout, Path(layout.results)
        self.receipts = all_receipts(self.results)
        self.adopted = {} if self.receipts else adoptable(self.results)
        self.receipts |= self.adopted
        self.inputs = user_files(layout)  # to which `begin` adds the configs
        self._retried: dict[str, bool] = {}

    def begin(self, config_files: list[str]) -> None:
        """Refuse a run that would destroy a file, and else prepare for it. No result is changed yet."""
        self._check_inputs()
        self._check_outputs()
        self.inputs += config_files
        for receipt in self.adopted.values():
            receipt.save()
        now = time.time()
        for path in (
            self.results / name
            for job in self.layout.jobs.values()
            if self.must_run(job)
            for name in job.outputs.values()
        ):
            with suppress(FileNotFoundError):
                if path.stat().st_mtime > now - 5:  # from a machine whose clock is ahead, or too new to tell apart
                    os.utime(path, (now - 5, now - 5))
        Path(STARTED).parent.mkdir(exist_ok=True)
        Path(STARTED).write_text(f"{time.time_ns()}\n")

    def is_current(self, job: Job) -> bool:
        return job.key in self.receipts and self.receipts[job.key].stamp == job.stamp

    def must_run(self, job: Job) -> bool:
        if not self.is_current(job) or job.key in self._clearers or self._is_retried(job):
            return True
        return not all((self.results / name).exists() for name in self.receipts[job.key].files)

    def _is_retried(self, job: Job) -> bool:
        """Whether it, or a job that it rests on, went without something that may be there now, such as a download."""
        if job.key not in self._retried:
            lacking, earlier = STEPS[job.rule].lacking, (each for each in job.every_input() if isinstance(each, Output))
            own = bool(lacking) and any(load(lacking)(self.results / name) for name in job.outputs.values())
            self._retried[job.key] = own or any(self._is_retried(each.job) for each in earlier)
        return self._retried[job.key]

    def clearing(self, analysis: Analysis) -> Clearing:
        """An analysis's `settings` job clears its own outdated files, and those that are about the whole run."""
        keys = [*self._outdated[analysis.folder], *self._outdated[None]]
        read = set(map(os.path.realpath, self.inputs))
        names = (name for key in keys for name in self.receipts[key].files)
        return {
            "results": self.layout.results,
            "planned": [key for key in keys if key in self.layout.jobs],
            "dropped": [key for key in keys if key not in self.layout.jobs],
            "inputs": [name for name in names if os.path.realpath(self.results / name) in read],
        }

    def earlier_folders(self) -> list[str]:
        """Those with results of analyses that the config no longer has."""
        found = {
            folder
            for key, receipt in self.receipts.items()
            if (folder := self._folder_of(key)) and folder not in self.layout.analyses
            if any(name.startswith(f"{folder}/") and receipt.holds(name) for name in receipt.files)
        }
        return [f"{self.layout.results}/{folder}" for folder in sorted(found)]

    def _folder_of(self, key: str) -> str | None:
        """The analysis that a job belongs to, or belonged to. None for the whole run, and for pages that are gone."""
        if owner := self.layout.owners.get(key):
            return owner.folder
        rule, _, place = key.partition("/")
        return None if rule == "sample_page" else place.partition("/")[0] or None

    @cached_property
    def _outdated(self) -> defaultdict[str | None, list[str]]:
        """The keys of receipts whose files do not follow the plan, by `_folder_of`."""
        outdated = defaultdict(list)
        for key, receipt in self.receipts.items():
            job = self.layout.jobs.get(key)
            if not job or (not self.is_current(job) and any((self.results / name).exists() for name in receipt.files)):
                outdated[self._folder_of(key)].append(key)
        return outdated

    @cached_property
    def _clearers(self) -> set[str]:
        """The `settings` jobs that have something to clear. If only the whole run has, the first one does it."""
        folders = [folder for folder in self.layout.analyses if self._outdated[folder]]
        return {f"settings/{folder}" for folder in folders or list(self.layout.analyses)[: bool(self._outdated[None])]}

    def _check_inputs(self) -> None:
        """A current result may be the input of another analysis, since this run does not change it."""
        read = {_identity(Path(name)): name for name in self.inputs}
        for job in self.layout.jobs.values():
            for path in [*(self.results / name for name in job.outputs.values()), Path(self.layout.log(job))]:
                if (name := read.get(_identity(path))) and not self.is_current(job):
                    problem = (
                        "this is an input, and the run would write a result in its place. Nothing was changed. "
                        "Name another `results` folder, or move the file and correct its path in the config."
                    )
                    raise InputError(problem, file=name)

    def _check_outputs(self) -> None:
        holders: defaultdict[str, list[tuple[Receipt, str]]] = defaultdict(list)
        for receipt in self.receipts.values():
            for name in receipt.files:
                holders[name.casefold()].append((receipt, name))  # many file systems do not tell letter cases apart
        changed: list[Path] = []
        foreign, folders = [], set()
        for job in self.layout.jobs.values():
            log = Path(self.layout.log(job))
            if job.key not in self.receipts and not _is_absent_or_log(log):
                foreign.append(log)
            folders |= set(log.parents)
            for name in job.outputs.values():
                path, known = self.results / name, holders[name.casefold()]
                folders |= set(path.parents)
                if os.path.lexists(path) and not any(_is_file_of(*each, path) for each in known):
                    (changed if known else foreign).append(path)
        folders |= {self.results / name / rule for rule, _ in self.layout.steps for name in ("steps", "logs")}
        foreign += sorted(folder for folder in folders if os.path.lexists(folder) and not folder.is_dir())
        problems = [f"pepweave did not write {quoted(foreign)}"] * bool(foreign)
        problems += [f"{quoted(changed)} changed after pepweave wrote {_it(changed)}"] * bool(changed)
        if problems:
            them = _it([*foreign, *changed])
            raise InputError(
                f"{', and '.join(problems)}, and the run would replace {them}. Nothing was changed. "
                f"Move, rename or delete {them}, or name another `results` folder."
            )


def _it(paths: list[Path]) -> str:
    return "it" if len(paths) == 1 else "them"


def _identity(path: Path) -> tuple[int, int] | None:
    """The same for every way to spell a file's path, links included."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino


def _is_file_of(receipt: Receipt, name: str, path: Path) -> bool:
    return receipt.holds(name) and path.exists() and path.samefile(receipt.results / name)


def _is_absent_or_log(path: Path) -> bool:
    """A job that fails before it has a receipt still leaves its log."""
    if not path.is_file():
        return not os.path.lexists(path)
    with path.open("rb") as file:
        start = file.read(16)
    return not start or start.startswith(_LOG_LINES)
