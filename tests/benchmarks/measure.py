"""Timing for the benchmarks. Each `bench_*.py` has a `run()` that yields `Figure`s."""

import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

from tests.workflow.running import write_config, write_matrix_as_study


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    @property
    def met(self):
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )


def best_time(work, repeats=3):
    """The shortest of several timings, in seconds."""
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return min(timings)


def speed_ratio(name, *, ours, theirs, at_least, peer="R"):
    return Figure(name, theirs / ours, f"x {peer}", at_least=at_least, detail=f"{ours:.3g} s against {theirs:.3g} s")


def watch(command, **popen):
    """Run a command; return its wall time in seconds and the peak memory of all its processes together in GB."""
    start = time.perf_counter()
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **popen)
    peak = 0
    while process.poll() is None:
        try:
            peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.03)
    if process.returncode:
        raise RuntimeError(f"{command} failed")
    return time.perf_counter() - start, peak / 1e9


def to_tables(matrix, analysis):
    """`watch` the whole command on a matrix that is saved as a wide table."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_matrix_as_study(matrix, folder)
        write_config(folder, {"timed": analysis})
        return watch([sys.executable, "-m", "pepweave", "run", "tables", "--cores", "2"], cwd=folder)
